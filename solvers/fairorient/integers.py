"""Integers of any length, to and from text. Python refuses both beyond 4,300 digits, and a count can have more."""

import decimal
import re
from decimal import Decimal

# Python can be set to refuse anything above 640 digits, and no lower.
_PLAIN_DIGITS = 600
_PLAIN_BITS = 1990
_UNROUNDED = decimal.Context(prec=decimal.MAX_PREC, Emax=decimal.MAX_EMAX, traps=[decimal.Inexact])
_SIX_DIGITS = decimal.Context(prec=6, Emax=decimal.MAX_EMAX, Emin=decimal.MIN_EMIN)
#: A decimal or a fraction, of more digits than anybody reads.
LONG_NUMBER = re.compile(r"(?<![\w./])(?=[0-9./]{31})[0-9]+(?:\.[0-9]+|/[0-9]*[1-9][0-9]*)?(?![\w/])")


class LongInteger(int):
    """An `int` that prints however long it is."""

    __slots__ = ()

    def __repr__(self) -> str:
        return str(as_decimal(self))

    def __format__(self, specification: str) -> str:
        if specification.endswith(("b", "o", "x", "X")):
            return int.__format__(self, specification)
        return format(as_decimal(self), specification.removesuffix("d"))


def printable_integer(number: int) -> int:
    """The same number, as a `LongInteger` if Python might refuse to print it."""
    return number if number.bit_length() <= _PLAIN_BITS else LongInteger(number)


def as_decimal(number: int) -> Decimal:
    """`Decimal(number)`, by halves, since that takes quadratic time."""
    if number.bit_length() <= _PLAIN_BITS:
        return Decimal(number)
    half = number.bit_length() // 2
    high, low = number >> half, number & ((1 << half) - 1)
    return _UNROUNDED.fma(as_decimal(high), _UNROUNDED.power(2, half), as_decimal(low))


def parse_integer(digits: str) -> int:
    """`int(digits)` for decimal digits with an optional minus sign, as a number that prints."""
    if len(digits) <= _PLAIN_DIGITS:
        return int(digits)
    if digits.startswith("-"):
        return LongInteger(-parse_integer(digits[1:]))
    half = len(digits) // 2
    return LongInteger(parse_integer(digits[:-half]) * 10**half + parse_integer(digits[-half:]))


def approximate(number: str) -> str:
    """A decimal or a fraction to six digits, however many it has."""
    numerator, _, denominator = number.partition("/")
    return f"{_SIX_DIGITS.divide(Decimal(numerator), Decimal(denominator or 1)):g}"


def abridged(text: str) -> str:
    """With each `LONG_NUMBER` rounded, and marked as such."""
    return LONG_NUMBER.sub(lambda match: f"~{approximate(match[0])}", text)
