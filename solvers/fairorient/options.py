"""The words and limits that a question is asked with, the same in Python, on the command line and over HTTP."""

import math
import numbers
import re

from fairorient.errors import InputError

FAIRNESS = ("ef", "efx")
GOALS = ("charity", "exists")
METHODS = ("auto", "binary", "heavy", "treewidth", "sat", "cpsat")

_SIZE = re.compile(r"\s*([0-9]+\.?[0-9]*|\.[0-9]+)\s*(?:([kmgt])i?b?|(b))?\s*", re.IGNORECASE)
_MEGABYTES = {"b": 2**-20, "k": 2**-10, "m": 1, "g": 2**10, "t": 2**20}


def choice(what: str, given: object, allowed: tuple[str, ...]) -> str:
    """One of the allowed words, in any letter case."""
    if isinstance(given, str) and given.lower() in allowed:
        return given.lower()
    raise InputError(f"{what} {given!r} is unknown; choose from {', '.join(allowed)}")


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
