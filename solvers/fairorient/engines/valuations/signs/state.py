"""The state of the search over signs.

The real unknowns, or *columns*, fall into *blocks*, and a form has the columns of one block. A variable is an *atom*,
which says that its form is above 0, or is a plain truth value. Literal 2v is variable v, and 2v + 1 its negation.
The search is *generic* if no form is ever 0, so that a false atom says that its form is below 0.

Every array is flat, and nothing but the kernel's entry uses an intrinsic. So the same functions run as plain Python
on arrays of Python's integers, which is how a search goes on whose numbers outgrow 64 bits.
"""

from typing import NamedTuple

from fairorient.runtime.jit import Flags, Floats, Ids, Ints, inline
from fairorient.runtime.records import Record
from fairorient.runtime.refs import Ref

NONE = -1
TRUE = 1
FALSE = -1
UNSET = 0

#: A clause in the arena: these fields, and then its literals. The first two literals are watched.
SIZE = 0
NUMBER = 1
GLUE = 2  # how many levels it spanned when it was learnt; 0 for a clause that is kept for good
IS_USED = 3
IS_LEMMA = 4  # whether it holds by arithmetic alone
HEADER = 5

#: An entry of the proof log is its kind, its number, its size, its literals, and a counted list of evidence.
BY_MULTIPLIERS = 0
BY_PROPAGATION = 1
FOR_GOOD = 2  # a literal of level 0


class Counters(Record):
    variables: int
    blocks: int
    is_generic: bool
    #: An entry of an inverse up to this size cannot make a pivot overflow.
    widest: int
    is_too_wide: bool
    is_refuted: bool
    logs: bool

    arena_top: int
    pool_top: int
    log_top: int
    next_number: int
    trail_size: int
    propagated: int
    level: int
    heap_size: int
    clause_size: int
    stamp: int

    cube_size: int
    #: Once there have been so many conflicts, the search stops to name an atom on which to split the cube.
    split_at: int
    split_atom: int

    work: int
    conflicts: int
    next_restart: int
    next_reduction: int
    reductions: int
    increment: float
    recent_glue: float
    usual_glue: float


class State(NamedTuple):
    at: Counters

    # By variable.
    block: Ids  # NONE unless it is an atom
    first_term: Ids  # and one more
    level: Ids
    position: Ids  # on the trail
    reason: Ids  # a clause, or NONE
    phase: Flags  # the sign bit of its latest literal
    mark: Flags  # all 0 between conflicts
    activity: Floats
    heap_place: Ids
    earlier_bound: Ids  # of a bound: the one before it in its block, or NONE

    # By literal.
    value: Flags
    first_watch: Ids
    watches: Ids  # how many words of the pool it uses
    watch_room: Ids

    # With a place for each variable.
    heap: Ids
    trail: Ids
    level_start: Ids
    level_stamp: Ints
    clause: Ids  # the one being made
    marked: Ids
    stack: Ids
    cube: Ids

    # By term of a form.
    column: Ids  # within its block
    coefficient: Ints

    # By block, as `simplex` describes them.
    first_column: Ids  # and one more
    first_entry: Ints
    determinant: Ints
    latest_bound: Ids
    verified: Ids  # the bounds before this place on the trail hold at the point

    # By column.
    point: Ints
    basis: Ids
    slope: Ints
    multiplier: Ints  # of the literals in `clause`, if that is a lemma

    inverse: Ints
    arena: Ids
    pool: Ids  # pairs of a clause and another literal of it
    log: Ints


@inline
def variable_of(literal: int) -> int:
    return literal >> 1


@inline
def negation(literal: int) -> int:
    return literal ^ 1


@inline
def is_negative(literal: int) -> bool:
    return literal & 1 == 1


@inline
def literal_of(variable: int, negative: int) -> int:
    return 2 * variable + negative


@inline
def write_log(s: Ref[State], word: int) -> None:
    s.log[s.at.log_top] = word
    s.at.log_top += 1


@inline
def log_clause(s: Ref[State], kind: int) -> None:
    """Begin the entry of the clause being made, under the next number."""
    write_log(s, kind)
    write_log(s, s.at.next_number)
    write_log(s, s.at.clause_size)
    for i in range(s.at.clause_size):
        write_log(s, s.clause[i])
