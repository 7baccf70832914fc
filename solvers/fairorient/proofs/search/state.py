"""What the search keeps.

The *guide* satisfies every clause and every promise that is held. What follows from those promises by propagation are
the *facts*, which stay assigned between searches. A search supposes more promises, and decides only variables of
clauses that it has turned away from the guide. So it costs the same in a large formula as in a small one.

A literal is 2x for variable x, and 2x + 1 for its negation. Clause 0 does not exist, and clause c of the checker is
c + 1. The lemmas of the current search follow the formula's clauses, each with its hints after its literals.
"""

from typing import NamedTuple

from fairorient.runtime.jit import Flags, Ids, inline
from fairorient.runtime.records import Int8, Int32, Record, Records

#: Reasons that are no clause.
DECIDED = 0
HELD = -1


class Variable(Record):
    activity: float
    level: Int32
    reason: Int32
    place: Int32  # in the heap, from 1; or 0
    end: Int32  # 1 + the end that it gives a good to; 0 if it is defined by clauses
    guide: Int8
    phase: Int8
    in_scope: Int8
    seen: Int8


class Clause(Record):
    start: Int32  # in the arena
    size: Int32
    hints: Int32  # how many; a hint is a clause, or minus a variable of level 0
    lives: Int32  # how many more reductions a lemma outlasts unused; at 0 it is no longer watched
    glue: Int32


class Occurrence(Record):
    clause: Int32
    following: Int32


class Counts(Record):
    variables: int
    formula: int  # the first clause that is a lemma
    clauses: int
    arena: int
    trail: int
    propagated: int
    level: int
    heap: int
    scope: int
    conflict: int  # the clause that ended a refutation
    conflicts: int
    next_restart: int
    restarts: int
    next_reduction: int
    work: int
    bump: float


class Search(NamedTuple):
    counts: Counts
    variables: Records[Variable]
    clauses: Records[Clause]
    occurrences: Records[Occurrence]  # by place in the arena, for the formula's clauses
    arena: Ids
    truth: Flags  # by literal: 1, -1, or 0 while unassigned
    first_occurrence: Ids  # by literal
    first_watch: Ids  # by literal: 2c or 2c + 1, for the first or second literal of lemma c
    next_watch: Ids  # by such a watch
    trail: Ids
    level_start: Ids
    heap: Ids
    scope: Ids
    stack: Ids
    cursor: Ids  # by place in `stack`
    marked: Ids  # variables whose `seen` must be cleared


VARIABLE = Variable.dtype
CLAUSE = Clause.dtype
OCCURRENCE = Occurrence.dtype
COUNTS = Counts.dtype


@inline
def variable_of(literal: int) -> int:
    return literal >> 1


@inline
def negation(literal: int) -> int:
    return literal ^ 1


@inline
def literal_of(variable: int, value: int) -> int:
    """The literal that is true if the variable has this value, 1 or 0."""
    return 2 * variable + 1 - value


@inline
def value_of(literal: int) -> int:
    """The value of its variable that makes a literal true."""
    return 1 - (literal & 1)
