"""A question as independent parts, each a `Problem` with bounds of its own."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from fairorient.kernels.jit import Flags
from fairorient.kernels.problem import CHARITY, Problem, gather, lift, unarranged
from fairorient.methods.mending import donate_envied
from fairorient.question import Question

# About what a problem takes, or a draft of it.
BYTES_PER_GOOD = 64


def whole_problem(question: Question) -> Problem:
    packed = question.instance.packed
    question.budget.reserve(2 * BYTES_PER_GOOD * len(packed.goods))
    base = np.zeros(packed.n, np.int64) if packed.allowance is None else packed.allowance
    loose = unarranged(packed.goods, packed.n, base)
    question.budget.poll()
    return gather(loose, np.ones(loose.m, np.int8))


class Part:
    """`lower` is proven. `upper` is the charity of `sides`; without those, it is that of donating everything."""

    __slots__ = ("lower", "problem", "question", "sides", "upper")

    def __init__(self, question: Question, problem: Problem) -> None:
        self.question, self.problem = question, problem
        self.lower, self.upper = 0, problem.m
        self.sides: Flags | None = None

    @classmethod
    @contextmanager
    def whole(cls, question: Question) -> Iterator["Part"]:
        with Ledger(question) as ledger:
            part = cls(question, whole_problem(question))
            ledger.parts.add(part)
            yield part

    @property
    def settled(self) -> bool:
        return self.lower >= self.upper or (self.question.complete and self.lower > 0)

    def prove(self, lower: int) -> None:
        self.lower = max(self.lower, lower)

    def offer(self, sides: Flags) -> None:
        charity = int(np.count_nonzero(sides == CHARITY))
        if charity <= self.upper:
            self.sides, self.upper = sides.copy(), charity


class Ledger:
    """Adds up what is known of the parts and hands it to the question, however their solving ends."""

    def __init__(self, question: Question) -> None:
        self._question = question
        self.sides = np.full(question.instance.m, CHARITY, np.int8)  # of the goods that are in no part
        self.donated = 0  # how many of those are donated
        self.parts: set[Part] = set()

    @property
    def lower(self) -> int:
        return self.donated + sum(part.lower for part in self.parts)

    def __enter__(self) -> "Ledger":
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        question = self._question
        if kind is KeyboardInterrupt:
            return
        question.prove(self.lower)
        if question.complete and question.lower_bound:
            return
        for part in self.parts:
            if part.sides is not None:
                lift(part.problem.origin, part.sides, self.sides)
        if question.complete and CHARITY in self.sides:
            return
        if not question.offer(self.sides, rounded=True) and not question.complete:
            question.offer(donate_envied(question, self.sides))
