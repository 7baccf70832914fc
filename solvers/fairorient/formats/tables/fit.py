"""What a layout says of a table: how it would read it, and how well that fits."""

import enum
from collections.abc import Callable, Iterable
from typing import NamedTuple

from fairorient.errors import InputError
from fairorient.model.instance import Instance

Items = Iterable[Instance | InputError]

#: A reading is taken only if its fit is so far ahead of every other.
LEAD = 2


class Fit(enum.IntEnum):
    NO = 0
    #: Nothing speaks for it, or it cannot be read without flags.
    BARELY = 1
    #: Its shape hints at it, as zeros do at a matrix.
    POORLY = 2
    #: Its shape suits it. So does that of an edge list with a loop, or with a gap in its numbers.
    FAIRLY = 3
    #: It is an everyday table of its kind.
    WELL = 4
    #: Its labels speak for it.
    CLEARLY = 6
    #: Its labels allow nothing else.
    SURELY = 8


class Reading(NamedTuple):
    fit: Fit
    name: str
    #: Those that choose it, and leave no other reading.
    flags: str
    #: None if it is never taken without its flags.
    read: Callable[[], Items] | None = None
    #: What a refusal should say of the table, and of which line.
    why: str = ""
    line: int | None = None
