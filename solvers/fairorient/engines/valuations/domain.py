"""The values that a question ranges over, in the whole numbers that the engines work with."""

import functools
import math
from fractions import Fraction
from typing import NamedTuple

from fairorient.core.rules import RULES
from fairorient.errors import MethodError
from fairorient.model.packed import AGENT_BITS
from fairorient.model.question import Question
from fairorient.model.values import MAX_DIGITS, Value

_TOO_LONG = 10**MAX_DIGITS


class Domain(NamedTuple):
    """The values of a question, all scaled by one factor, which no notion minds."""

    question: Question
    #: Ascending. None allows every real number from 0 up.
    values: tuple[int, ...] | None
    #: What the user wrote for each of `values`.
    given: dict[int, Value]

    @property
    def rule(self) -> int:
        """Of a plain notion of envy."""
        return RULES[self.question.fairness]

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

    def as_given(self, value: int) -> Value:
        return value if self.values is None else self.given[value]


@functools.lru_cache(maxsize=64)
def domain_of(question: Question) -> Domain:
    """Raises MethodError if the scaled values are too long for a valuation to be solved as an instance."""
    if question.values is None:
        return Domain(question=question, values=None, given={})
    ratios = [Fraction(value) for value in question.values]
    denominator = math.lcm(*(ratio.denominator for ratio in ratios))
    numerator = math.gcd(*(ratio.numerator for ratio in ratios)) or 1
    values = tuple(int(ratio * denominator / numerator) for ratio in ratios)
    if max(map(abs, values)) >= _TOO_LONG:
        raise MethodError(
            f"goal {question.goal} needs values that are whole multiples of one unit, "
            f"with at most {MAX_DIGITS} digits each; take values that are nearer to each other"
        )
    return Domain(question=question, values=values, given=dict(zip(values, question.values, strict=True)))
