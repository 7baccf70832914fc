"""JSON that keeps numbers exact: decimals are read as Decimal and written digit for digit."""

from decimal import Decimal
from fractions import Fraction
from typing import Any

import msgspec


def _plain(value: Any) -> Any:
    if isinstance(value, Fraction):
        return str(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"{type(value).__name__} has no JSON form")


dumps = msgspec.json.Encoder(enc_hook=_plain, decimal_format="number").encode
loads = msgspec.json.Decoder(float_hook=Decimal).decode
