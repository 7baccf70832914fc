"""Exact values: a decimal is what its text says, and a float what its `repr` says."""

import functools
import numbers
import re
import reprlib
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from fairorient.errors import InputError

Value = int | Decimal | Fraction

# Python refuses to print integers beyond 4,300 digits, and "1e999999999" would take gigabytes to write out.
MAX_DIGITS = 1000
_TOO_LARGE = 10**MAX_DIGITS
_RATIO = re.compile(rf"-?[0-9]{{1,{MAX_DIGITS}}}/[1-9][0-9]{{0,{MAX_DIGITS - 1}}}")
# By what NumPy, pandas, Arrow and polars call them.
_SHORT_FLOATS = {"float32": np.float32, "float": np.float32, "float16": np.float16, "halffloat": np.float16}


def exact_value(value: object, signed: bool = False) -> Value:
    """The one form of a value: an int if whole, else a Decimal if it has a finite expansion, else a Fraction.

    It may be negative only if `signed`.
    """
    if type(value) is int and 0 <= value < _TOO_LARGE:
        return value
    number = _number(value)
    if number < 0 and not signed:
        raise InputError(
            f"value {number} is negative; goods must be worth 0 or more, and chores need --signed (signed=True)"
        )
    return number


def portable(value: Any) -> Any:
    """Any value, list or dict in the types that `json` and networkx can write.

    A decimal becomes the float whose `repr` says the same. If there is none, it becomes a ratio as text, as a
    fraction does. Both read back as the same value.
    """
    if isinstance(value, dict):
        return {key: portable(each) for key, each in value.items()}
    if isinstance(value, list):
        return [each if type(each) in (int, str) else portable(each) for each in value]
    if isinstance(value, Decimal) and (not value.is_finite() or Decimal(repr(float(value))) == value):
        return float(value)
    if isinstance(value, (Decimal, Fraction)):
        return str(Fraction(value)) if value != int(value) else int(value)
    return portable(as_list(value)) if hasattr(value, "tolist") else value


def as_list(array: Any) -> Any:
    """As `array.tolist()`, but that each float keeps its `repr`."""
    kind = getattr(array, "dtype", None)
    if names := getattr(kind, "names", None):
        fields = [as_list(array[name]) for name in names]
        return list(zip(*fields, strict=True)) if array.ndim else tuple(fields)
    return widened(array.tolist(), kind)


def widened(cells: Any, kind: object) -> Any:
    """Python's floats that were short ones of this type. A float32 of 0.1 becomes 0.1, and not 0.10000000149."""
    short = _short_float(kind)

    def widen(cell: Any) -> Any:
        if isinstance(cell, list):
            return list(map(widen, cell))
        return float(str(short(cell))) if isinstance(cell, float) else cell

    return cells if short is None else widen(cells)


@functools.lru_cache(maxsize=64)
def _short_float(kind: object) -> Any:
    return _SHORT_FLOATS.get(str(kind).lower().removesuffix("[pyarrow]"))


def _number(value: object) -> Value:
    if value is None:
        raise InputError("a value is missing; write 0 for a worthless good")
    if isinstance(value, Decimal):
        return _from_decimal(value)
    if isinstance(value, str) and _RATIO.fullmatch(value):
        return _from_ratio(Fraction(value))
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise InputError(f"value {reprlib.repr(value)} is not a number")
    if isinstance(value, numbers.Rational):
        return _from_ratio(Fraction(int(value.numerator), int(value.denominator)))
    return _from_decimal(Decimal(str(value)))


def _from_decimal(value: Decimal) -> Value:
    if not value.is_finite():
        raise InputError(f"value {value} is not a finite number")
    if not value:
        return 0
    sign, digits, exponent = value.as_tuple()
    assert isinstance(exponent, int)
    if len(digits) + exponent > MAX_DIGITS or exponent < -MAX_DIGITS:
        raise InputError(f"a value has more than {MAX_DIGITS} digits before or after the point")
    while exponent < 0 and digits[-1] == 0:
        digits = digits[:-1]
        exponent += 1
    return int(value) if exponent >= 0 else Decimal((sign, digits, exponent))


def _from_ratio(value: Fraction) -> Value:
    if max(abs(value.numerator), value.denominator) >= _TOO_LARGE:
        raise InputError(f"a value has more than {MAX_DIGITS} digits")
    if value.denominator == 1:
        return value.numerator
    places = min(value.denominator.bit_length(), MAX_DIGITS)
    shifted, rest = divmod(value.numerator * 10**places, value.denominator)
    return value if rest else _from_decimal(Decimal(f"{shifted}e-{places}"))


def plain_value(value: Value) -> Value:
    """In the one form of a value, unless it is a sum with more digits than a value may have."""
    try:
        return exact_value(value, signed=True)
    except InputError:
        return value.numerator if isinstance(value, Fraction) and value.denominator == 1 else value
