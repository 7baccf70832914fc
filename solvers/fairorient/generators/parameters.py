"""What all generators ask of their parameters."""

import numbers
import random
import reprlib
from collections.abc import Collection, Hashable

from fairorient.errors import InputError


def integer(what: str, given: object) -> int:
    if isinstance(given, bool) or not isinstance(given, numbers.Integral):
        raise InputError(f"{what} is {reprlib.repr(given)}; it must be a whole number")
    return int(given)


def whole(what: str, given: object, least: int = 0) -> int:
    if isinstance(given, bool) or not isinstance(given, numbers.Integral) or int(given) < least:
        raise InputError(f"{what} is {reprlib.repr(given)}; it must be a whole number, {least} or more")
    return int(given)


def generator_for(seed: int, *place: object) -> random.Random:
    """A stream of its own for each instance, so that an instance is the same however many others are made."""
    return random.Random(":".join(map(str, (seed, *place))))


def fresh_name(name: str, taken: Collection[Hashable]) -> str:
    while name in taken:
        name += "'"
    return name
