"""Checks of the words and limits that a user gives, the same in Python, on the command line and over HTTP."""

import math
import numbers
import re
from collections.abc import Collection

from fairorient.errors import InputError

_SIZE = re.compile(r"\s*([0-9]+\.?[0-9]*|\.[0-9]+)\s*(?:([kmgt])i?b?|(b))?\s*", re.IGNORECASE)
_MEGABYTES = {"b": 2**-20, "k": 2**-10, "m": 1, "g": 2**10, "t": 2**20}


def choice(what: str, given: object, allowed: Collection[str]) -> str:
    """One of the allowed words, in any letter case."""
    if isinstance(given, str) and given.lower() in allowed:
        return given.lower()
    raise InputError(f"{what} {given!r} is unknown; choose from {', '.join(allowed)}")


def seconds(limit: float | None) -> float | None:
    """A time limit, or None if there is none."""
    if limit is None or limit == math.inf:
        return None
    if not (isinstance(limit, (float, int, numbers.Real)) and limit >= 0):
        raise InputError(f"time limit {limit!r} is not a number of seconds")
    return float(limit)


def megabytes(limit: float | str) -> float:
    """A memory limit in MB of 2**20 bytes: a bare number, or text with a unit, such as "512M" or "4GB"."""
    size: float = math.nan
    if isinstance(limit, numbers.Real):
        size = float(limit)
    elif isinstance(limit, str) and (match := _SIZE.fullmatch(limit)):
        size = float(match[1]) * _MEGABYTES[(match[2] or match[3] or "m").lower()]
    if not 0 < size < math.inf:
        raise InputError(f"memory limit {limit!r} is not a size; write megabytes, or a unit as in 512M or 4G")
    return size
