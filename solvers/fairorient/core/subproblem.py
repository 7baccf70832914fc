"""An attempt at `charity` or `exists` as independent subproblems, each a `Problem` with bounds of its own."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Self

import numpy as np

from fairorient.core.attempt import Attempt
from fairorient.core.edge_ends import CHARITY
from fairorient.core.exact_repair import donate_envied
from fairorient.core.problem import Problem, gather, lift, unarranged
from fairorient.runtime.jit import Flags

# About what a problem takes, or a draft of it.
BYTES_PER_GOOD = 64


def whole_problem(attempt: Attempt) -> Problem:
    packed = attempt.instance.packed
    attempt.budget.reserve(2 * BYTES_PER_GOOD * len(packed.goods))
    base = np.zeros(packed.n, np.int64) if packed.allowance is None else packed.allowance
    loose = unarranged(packed.goods, packed.n, base)
    attempt.budget.poll()
    return gather(loose, np.ones(loose.m, np.int8))


class Subproblem:
    """`lower` is proven. `upper` is the charity of `sides`; without those, it is that of donating everything."""

    __slots__ = ("attempt", "lower", "problem", "sides", "upper")

    def __init__(self, attempt: Attempt, problem: Problem) -> None:
        self.attempt = attempt
        self.problem = problem
        self.lower = 0
        self.upper = problem.m
        self.sides: Flags | None = None

    @classmethod
    @contextmanager
    def whole(cls, attempt: Attempt) -> Iterator[Self]:
        with Assembly(attempt) as assembly:
            subproblem = cls(attempt, whole_problem(attempt))
            assembly.subproblems.append(subproblem)
            yield subproblem

    @property
    def settled(self) -> bool:
        return self.lower >= self.upper or (self.lower > 0 and self.attempt.complete)

    @property
    def outsiders(self) -> int:
        """How many of the instance's agents are not in it. With chores, their bundles may be envied too."""
        return self.attempt.instance.n - self.problem.n

    def raise_bound(self, lower: int) -> None:
        self.lower = max(self.lower, lower)

    def propose(self, sides: Flags) -> None:
        """The orientation must be fair for the problem. It meets the verifier when it is assembled."""
        charity = int(np.count_nonzero(sides == CHARITY))
        if charity <= self.upper:
            self.sides = sides.copy()
            self.upper = charity


class Assembly:
    """Adds up what is known of the subproblems and hands it to the attempt, however their solving ends."""

    def __init__(self, attempt: Attempt) -> None:
        self._attempt = attempt
        #: Of the goods that are in no subproblem: their sides, and how many of them are donated.
        self.sides = np.full(attempt.instance.m, CHARITY, np.int8)
        self.donated = 0
        self.subproblems: list[Subproblem] = []

    @property
    def lower(self) -> int:
        return self.donated + sum(subproblem.lower for subproblem in self.subproblems)

    def publish(self) -> None:
        attempt = self._attempt
        attempt.raise_bound(self.lower)
        if attempt.complete and attempt.findings.lower_bound:
            return
        for subproblem in self.subproblems:
            if subproblem.sides is not None:
                lift(subproblem.problem.origin, subproblem.sides, self.sides)
        if attempt.complete and CHARITY in self.sides:
            return
        if not attempt.propose(self.sides, rounded=True) and not attempt.complete:
            attempt.propose(donate_envied(attempt, self.sides))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        if kind is not KeyboardInterrupt:
            self.publish()
