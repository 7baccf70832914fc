"""The valuations that a question ranges over, in the whole numbers that the engines work with.

Agents are numbered here. A *valuation* is a row `(u, v, value to u, value to v)` for each good. A *slot* is one
choice of a value: an end has its own, but the two ends of a loop share one, and so do all if values are symmetric.
"""

import functools
import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from fairorient.core.rules import RULES
from fairorient.model.findings import Findings
from fairorient.model.instance import Instance
from fairorient.model.packed import AGENT_BITS
from fairorient.model.question import Question
from fairorient.model.values import Value

Ends = tuple[int, int]
Valuation = list[tuple[int, int, int, int]]
#: Settles `exists` or `charity` for one valuation, exactly and at any size.
Solver = Callable[[Valuation], Findings]


class Domain(NamedTuple):
    """The values of a question, all scaled by one factor, which no notion minds."""

    question: Question
    rule: int
    #: Ascending. None allows every real number from 0 up.
    values: tuple[int, ...] | None
    #: What the user wrote for each of `values`.
    given: dict[int, Value]

    @property
    def symmetric(self) -> bool:
        return self.question.symmetric

    @property
    def has_chores(self) -> bool:
        return self.values is not None and self.values[0] < 0

    def allows(self, value: int) -> bool:
        if self.values is None:
            return value >= 0
        return value in self.given

    def fits_kernels(self, m: int) -> bool:
        """Whether an agent's values for so many goods always add up within the kernels' integers."""
        return self.values is None or (m * max(map(abs, self.values))).bit_length() <= AGENT_BITS

    def has_one_slot(self, u: int, v: int) -> bool:
        return self.question.symmetric or u == v

    def slots(self, graph: Sequence[Ends]) -> list[Ends]:
        """For each good, the slots of its two ends."""
        slots = []
        first = 0
        for u, v in graph:
            second = first + (not self.has_one_slot(u, v))
            slots.append((first, second))
            first = second + 1
        return slots

    def slot_count(self, graph: Sequence[Ends]) -> int:
        return sum(2 - self.has_one_slot(u, v) for u, v in graph)

    def edges(self, instance: Instance, valuation: Valuation) -> list[list[Any]]:
        """A valuation of the instance's goods, with the user's names and values."""
        rows = zip(instance.edges, valuation, strict=True)
        if self.values is None:
            return [[edge[0], edge[1], good[2], good[3]] for edge, good in rows]
        return [[edge[0], edge[1], self.given[good[2]], self.given[good[3]]] for edge, good in rows]


@functools.lru_cache(maxsize=64)
def domain_of(question: Question) -> Domain:
    rule = RULES[question.fairness]
    if question.values is None:
        return Domain(question=question, rule=rule, values=None, given={})
    ratios = [Fraction(value) for value in question.values]
    denominator = math.lcm(*(ratio.denominator for ratio in ratios))
    numerator = math.gcd(*(ratio.numerator for ratio in ratios)) or 1
    values = tuple(int(ratio * denominator / numerator) for ratio in ratios)
    return Domain(question=question, rule=rule, values=values, given=dict(zip(values, question.values, strict=True)))


def graph_of(instance: Instance) -> list[Ends]:
    return [(u, v) for u, v, _, _ in instance.packed.goods.tolist()]


def isolated_agents(instance: Instance) -> int:
    """0 or 1. An agent in debt envies an empty bundle, and more of those change nothing."""
    return min(1, instance.n - instance.packed.n)
