"""Numbers and lists in the sentences of `explain`."""

from collections.abc import Sequence
from fractions import Fraction

from fairorient.integers import printable_integer
from fairorient.model.values import Value, plain_value


def in_digits(number: Value) -> str:
    """A sum of fractions can have more digits than Python prints."""
    value = plain_value(number)
    if isinstance(value, Fraction):
        return f"{printable_integer(value.numerator)}/{printable_integer(value.denominator)}"
    return str(value)


def listed(words: Sequence[str]) -> str:
    """As in "a, b and c"."""
    if len(words) < 2:
        return "".join(words)
    return f"{', '.join(words[:-1])} and {words[-1]}"


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"
