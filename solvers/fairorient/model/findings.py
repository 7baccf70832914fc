"""What is known about one question: the part of a result that a goal's row judges and merges."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, NamedTuple, cast

NO_DETAILS: Mapping[str, Any] = MappingProxyType({})

_LETTERS = bytes.maketrans(b"\0\1\2", b"uv-")
_SIDES = bytes.maketrans(b"uv-", b"\0\1\2")


class Findings(NamedTuple):
    #: The minimum charity is proven to be at least this. Unless the goal donates, it is 0 or 1.
    lower_bound: int = 0
    #: The best assignment, in the short form of `Instance.owners`.
    sides: str | None = None
    #: The goal's own keys, as `jsontext` can write them.
    details: Mapping[str, Any] = NO_DETAILS

    @property
    def charity(self) -> int | None:
        return None if self.sides is None else self.sides.count("-")

    @property
    def exists(self) -> bool | None:
        """Whether a complete fair orientation exists; None while unknown."""
        if self.lower_bound > 0:
            return False
        # A goal whose orientation need not be fair by itself, as with payments, says so in its details.
        if "exists" in self.details:
            return cast(bool | None, self.details["exists"])
        return True if self.charity == 0 else None


def letters(sides: Any) -> str:
    """The short form of an orientation, from the engines' array of sides."""
    return str(sides.tobytes().translate(_LETTERS), "ascii")


def side_bytes(short: str) -> bytes:
    """The inverse of `letters`: the bytes of an array of sides."""
    return short.encode().translate(_SIDES)
