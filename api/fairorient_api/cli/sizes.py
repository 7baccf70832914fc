"""A size on the command line: a number, a range `FIRST:LAST:STEP` with both ends, or a list of those."""

import re
from fractions import Fraction

from fairorient import InputError

_MOST = 100_000
_NUMBER = re.compile(r"[-+]?([0-9]{1,30}\.?[0-9]{0,30}|\.[0-9]{1,30})([eE][-+]?[0-9]{1,3})?")


def sizes(name: str, text: str) -> list[int]:
    numbers = _numbers(name, text)
    if any(number.denominator != 1 for number in numbers):
        raise InputError(f"{name} is {text}; it must be whole numbers")
    return list(map(int, numbers))


def probabilities(name: str, text: str) -> list[float]:
    numbers = _numbers(name, text)
    if not all(0 <= number <= 1 for number in numbers):
        raise InputError(f"{name} is {text}; it is a probability, from 0 to 1")
    return list(map(float, numbers))


def _numbers(name: str, text: str) -> list[Fraction]:
    """Exact, so that 0.1:0.3:0.1 ends at 0.3."""
    numbers = []
    for part in text.split(","):
        words = [word.strip() for word in part.split(":")]
        if len(words) > 3 or not all(map(_NUMBER.fullmatch, words)):
            raise InputError(f"{name} is {text}; give a number, a list as in 10,20,50, or a range as in 15:150:15")
        numbers += _range(f"{name} is {part}", *map(Fraction, words))
    return numbers


def _range(what: str, first: Fraction, last: Fraction | None = None, step: Fraction | int = 1) -> list[Fraction]:
    if last is None:
        return [first]
    if step <= 0 or last < first:
        raise InputError(f"{what}; a range is FIRST:LAST or FIRST:LAST:STEP, and must rise")
    steps, rest = divmod(last - first, step)
    if rest and not steps:
        raise InputError(f"{what}; its step of {float(step):g} is longer than the range, which is FIRST:LAST:STEP")
    if steps >= _MOST:
        raise InputError(f"{what}, which is more than the limit of {_MOST:,} sizes")
    return [first + position * step for position in range(steps + 1)]
