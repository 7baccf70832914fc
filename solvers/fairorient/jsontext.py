"""JSON that keeps numbers exact: decimals are read as Decimal and written digit for digit."""

from decimal import Decimal
from fractions import Fraction
from typing import Any

import msgspec

from fairorient.integers import LongInteger, as_decimal, parse_integer

# Reading an integer takes more than linear time, so text with a longer one stays an error.
_MOST_DIGITS = 5_000_000


def _plain(value: Any) -> Any:
    if isinstance(value, Fraction):
        return str(value)
    if isinstance(value, LongInteger):
        return as_decimal(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"{type(value).__name__} has no JSON form")


dumps = msgspec.json.Encoder(enc_hook=_plain, decimal_format="number").encode
_decode = msgspec.json.Decoder(float_hook=Decimal).decode
_check_syntax = msgspec.json.Decoder(msgspec.Raw).decode


def loads(text: bytes | str) -> Any:
    """Raises msgspec.DecodeError."""
    try:
        return _decode(text)
    except msgspec.ValidationError:  # An integer is too long for msgspec, as a count can be.
        import json

        _check_syntax(text)
        return json.loads(text, parse_float=Decimal, parse_int=_integer)


def _integer(digits: str) -> int:
    if len(digits) > _MOST_DIGITS:
        raise msgspec.ValidationError(f"an integer has more than {_MOST_DIGITS} digits")
    return parse_integer(digits)
