"""A program, and the state of a search on it.

A *program* has integer variables with bounds, and clauses. A variable is *free*, or else it is a *sum* of earlier ones.
Variable x has the two *sides* 2x, which stands for x, and 2x + 1, which stands for -x. So `low` holds both of its
bounds, and a *literal* always says that some side is at least some number. A clause asks for one of its literals.

Sums only ever want to be small: clauses bound them from above, and other sums weigh them positively. So one inequality
for each is enough, its *row*: the terms, less the sum itself, are at most a constant.

The *draft* gives every variable a value, each free one within its bounds. The search works only where the draft breaks
something, and ends when it breaks nothing, however few variables are decided. Invariant: a side on which the draft
breaks a clause, a bound of level 0 or a wish is on the stack of `suspects`.

Level 0 holds facts, level 1 assumptions, and each further level one decision. A *wish* is an assumption that is made
only once the draft goes against it.
"""

from typing import NamedTuple

from fairorient.runtime.jit import Ids, Ints, inline
from fairorient.runtime.records import Int32, Record, Records
from fairorient.runtime.refs import Ref

NONE = -1
FACT_LEVEL = 0
ASSUMPTION_LEVEL = 1

#: A reason is a clause's number, one of these, or what `by_row` gives.
DECIDED = -1
ASSUMED = -2
_FIRST_ROW = -3

#: How a call of the search ends. A `CORE` is a set of assumptions that cannot all hold.
GOES_ON, FOUND, REFUTED, CORE, NEEDS_ROOM = range(5)


class Variable(Record):
    row: Int32  # NONE if it is free
    slot: Int32  # its place in the heap, from 1, or 0
    epoch: Int32  # in which it was last in a conflict
    raises: Int32  # how often rows have moved its bounds
    raised_in: int  # in which wave they did
    activity: float
    is_boolean: bool  # free, and 0 or 1
    is_read: bool  # whether a clause or a sum depends on its lower bound


class Side(Record):
    fact: int  # its lower bound at level 0
    event: Int32  # the latest that raised it, or NONE
    watches: Int32  # the first watched literal that its rise may make false
    uses: Int32  # the first term that has it
    mentions: Int32  # the first given clause that has it
    wish: int
    is_wished: bool
    is_suspect: bool


class Row(Record):
    """Its terms add up to `limit` at most. A sum's own term is the first."""

    limit: int
    slack: int  # the limit, less the terms at their lower bounds
    step: int  # in the log
    start: Int32
    stop: Int32
    variable: Int32  # the sum that it defines, or NONE if it is a combination of rows
    following: Int32  # in the queue
    is_queued: bool


class Term(Record):
    weight: int  # positive
    span: int  # no later term of the row can add more than this to its least
    side: Int32
    row: Int32
    following: Int32  # with the same side


class Literal(Record):
    bound: int
    side: Int32
    clause: Int32
    following: Int32  # if it is one of its clause's first two: on the same list of watches


class Clause(Record):
    step: int  # in the log
    start: Int32  # of a deleted one: the next deleted one
    size: Int32  # 0 once it is deleted
    glue: Int32  # 0 if it is given
    lives: Int32  # how many more reductions it outlasts unless it is used


class Mention(Record):
    clause: Int32
    following: Int32


class Event(Record):
    """A lower bound was raised."""

    before: int
    needed: int  # while it is marked: how much of the rise the conflict rests on
    side: Int32
    previous: Int32  # of the same side
    level: Int32
    reason: Int32
    is_marked: bool


class Level(Record):
    """How much there was of each when it was opened."""

    events: Int32
    rows: Int32
    terms: Int32
    stamp: int


class Item(Record):
    """A literal or a term, in a list that is being put together."""

    number: int
    side: int
    weight: int


class Counts(Record):
    variables: int
    free: int  # the variables before the first sum
    rows: int
    terms: int
    clauses: int
    deleted_clause: int
    literals: int
    mentions: int
    events: int
    propagated: int  # events whose watches were visited
    level: int
    wave: int  # counts the changes of the level
    queue_first: int
    queue_last: int
    suspects: int
    heap: int
    items: int
    constant: int  # of the sum that is being put together
    causes: int
    marked: int
    conflict: int  # the reason that is violated
    core_step: int  # where the log has the last core
    # What `has_room` was last asked for:
    missing_variables: int
    missing_terms: int
    missing_clauses: int
    missing_literals: int
    # Schedules:
    ticks: int  # of about 10 ns
    conflicts: int
    restarts: int
    next_restart: int
    next_reduction: int
    epoch: int
    bump: float
    random: int
    next_undecided: int
    is_refuted: bool
    #: Whether the draft was let off something that only free variables other than Booleans could mend.
    is_lax: bool
    #: Whether it keeps a log of its reasoning.
    logs: bool
    logged: int


class Search(NamedTuple):
    counts: Counts
    low: Ints  # by side
    draft: Ints  # by variable
    variables: Records[Variable]
    sides: Records[Side]
    heap: Ids
    suspects: Ids
    #: The sum or the clause that is being put together.
    items: Records[Item]
    #: The literals from which one literal or a conflict follows.
    causes: Records[Item]
    rows: Records[Row]
    terms: Records[Term]
    #: Changes of the draft that are yet to be passed on to sums.
    changes: Records[Item]
    clauses: Records[Clause]
    literals: Records[Literal]
    mentions: Records[Mention]
    events: Records[Event]
    levels: Records[Level]
    marked: Ids
    log: Records[Item]


@inline
def plus(variable: int) -> int:
    return 2 * variable


@inline
def minus(variable: int) -> int:
    return 2 * variable + 1


@inline
def opposite(side: int) -> int:
    return side ^ 1


@inline
def variable_of(side: int) -> int:
    return side >> 1


@inline
def is_minus(side: int) -> bool:
    return side & 1 == 1


@inline
def by_row(row: int) -> int:
    """The reason for a row's number, and the other way round."""
    return _FIRST_ROW - row


@inline
def high(s: Ref[Search], side: int) -> int:
    return -s.low[opposite(side)]


@inline
def is_true(s: Ref[Search], side: int, bound: int) -> bool:
    return s.low[side] >= bound


@inline
def is_false(s: Ref[Search], side: int, bound: int) -> bool:
    return high(s, side) < bound


@inline
def is_fixed(s: Ref[Search], variable: int) -> bool:
    return s.low[plus(variable)] == high(s, plus(variable))


@inline
def is_sum(s: Ref[Search], variable: int) -> bool:
    return s.variables[variable].row != NONE


@inline
def drafted(s: Ref[Search], side: int) -> int:
    if is_minus(side):
        return -s.draft[variable_of(side)]
    return s.draft[variable_of(side)]


@inline
def has_room(s: Ref[Search], variables: int, terms: int, clauses: int, literals: int) -> bool:
    """For so many more of each, and for a clause that is learnt meanwhile."""
    counts = s.counts
    counts.missing_variables = variables
    counts.missing_terms = terms
    counts.missing_clauses = clauses
    counts.missing_literals = literals
    spare = 2 * counts.variables + 2 * variables
    return (
        counts.variables + variables < len(s.variables)
        and counts.rows + variables + 1 < len(s.rows)
        and counts.terms + terms + variables < len(s.terms)
        and counts.clauses + clauses + 2 < len(s.clauses)
        and counts.literals + literals + spare < len(s.literals)
        and counts.mentions + literals < len(s.mentions)
        and counts.events + clauses + spare + 2 < len(s.events)
        and (not counts.logs or counts.logged + 4 * len(s.events) + 2 * (terms + literals + spare) < len(s.log))
    )
