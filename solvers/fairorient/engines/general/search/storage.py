"""The arrays of a search, which Python makes and lets grow."""

from typing import Any, NamedTuple, TypeVar

import numpy as np

from fairorient.engines.general.search.state import (
    Clause,
    Counts,
    Event,
    Item,
    Level,
    Literal,
    Mention,
    Row,
    Search,
    Side,
    Term,
    Variable,
)
from fairorient.runtime.arithmetic import Arithmetic
from fairorient.runtime.budget import Budget

Arrays = TypeVar("Arrays", bound=tuple[Any, ...])

_BYTES_PER_VARIABLE = 900
_BYTES_PER_TERM = 56
_BYTES_PER_LITERAL = 32


class Room(NamedTuple):
    """How many of each a search can hold."""

    variables: int
    terms: int
    clauses: int
    literals: int
    events: int
    log: int

    @staticmethod
    def of(s: Search) -> "Room":
        return Room(len(s.variables), len(s.terms), len(s.clauses), len(s.literals), len(s.events), len(s.log))


def new_search(arithmetic: Arithmetic, room: Room, budget: Budget) -> Search:
    """`program.begin` must come next."""
    size = _BYTES_PER_VARIABLE * room.variables + _BYTES_PER_TERM * room.terms + _BYTES_PER_LITERAL * room.literals
    budget.reserve(size * (1 if arithmetic.is_compiled else 10))
    records = arithmetic.unset_records
    return Search(
        counts=arithmetic.single(Counts),
        low=arithmetic.unset(2 * room.variables),
        draft=arithmetic.unset(room.variables),
        variables=records(Variable, room.variables),
        sides=records(Side, 2 * room.variables),
        heap=arithmetic.unset(room.variables + 1, np.int32),
        suspects=arithmetic.unset(2 * room.variables, np.int32),
        items=records(Item, room.events),
        causes=records(Item, 2 * room.variables),
        rows=records(Row, room.variables),
        terms=records(Term, room.terms),
        changes=records(Item, room.terms),
        clauses=records(Clause, room.clauses),
        literals=records(Literal, room.literals),
        mentions=records(Mention, room.literals),
        events=records(Event, room.events),
        levels=records(Level, room.events),
        marked=arithmetic.unset(room.events, np.int32),
        log=records(Item, room.log),
    )


def with_room(s: Search, arithmetic: Arithmetic, budget: Budget) -> Search:
    """After a kernel has said NEEDS_ROOM: with what `state.has_room` last missed, and half as much again."""
    counts = arithmetic.fields(s.counts)
    variables = max(counts.variables, counts.rows) + counts.missing_variables + 2
    terms = counts.terms + counts.missing_terms + counts.missing_variables
    literals = counts.literals + counts.missing_literals + 2 * variables
    clauses = counts.clauses + counts.missing_clauses + 3
    events = counts.events + counts.missing_clauses + 2 * variables + 3
    room = Room(*map(_enough, Room.of(s), (variables, terms, clauses, literals, events, 0)))
    if counts.logs:
        log = counts.logged + 4 * room.events + 2 * (counts.missing_terms + counts.missing_literals + 2 * variables)
        room = room._replace(log=_enough(room.log, log))
    return refilled(new_search(arithmetic, room, budget), s)


def _enough(present: int, needed: int) -> int:
    if present > needed + needed // 8:
        return present
    return 2 * needed + 1


def refilled(larger: Arrays, smaller: Arrays) -> Arrays:
    """The larger arrays, beginning with the contents of the smaller ones. A single record is taken over."""
    fields = []
    for new, old in zip(larger, smaller, strict=True):
        if not isinstance(old, (list, np.ndarray)) or getattr(old, "ndim", 1) == 0 or len(old) == len(new):
            fields.append(old)
        else:
            new[: len(old)] = old
            fields.append(new)
    return type(larger)(*fields)
