"""Deleting learnt clauses that have not been used for a while."""

from fairorient.engines.general.search.conflicts import LASTING_GLUE
from fairorient.engines.general.search.program import watch
from fairorient.engines.general.search.state import NONE, Search
from fairorient.runtime.jit import hot, inline
from fairorient.runtime.refs import Ref

# A clause of more glue loses its lives twice as fast.
_MIDDLING_GLUE = 6


@inline
def _age(s: Ref[Search], number: int) -> bool:
    """Returns whether the clause stays."""
    clause = s.clauses[number]
    if clause.glue <= LASTING_GLUE:
        return True
    stays = clause.lives > int(clause.glue > _MIDDLING_GLUE)
    clause.lives -= 1
    return stays


@hot
def reduce_clauses(s: Ref[Search]) -> None:
    """A clause keeps its number, and its literals their order."""
    counts = s.counts
    for at in range(counts.events):
        if s.events[at].reason >= 0 and s.events[at].level > 0:
            s.clauses[s.events[at].reason].lives = 2
    for side in range(2 * counts.variables):
        s.sides[side].watches = NONE
    kept = 0
    at = 0
    while at < counts.literals:
        number = s.literals[at].clause + 0
        clause = s.clauses[number]
        size = clause.size + 0
        if _age(s, number):
            clause.start = kept
            for i in range(size):
                s.literals[kept + i].side = s.literals[at + i].side
                s.literals[kept + i].bound = s.literals[at + i].bound
                s.literals[kept + i].clause = number
            watch(s, kept)
            watch(s, kept + 1)
            kept += size
        else:
            clause.size = 0
            clause.start = counts.deleted_clause
            counts.deleted_clause = number
        at += size
    counts.ticks += counts.literals + counts.variables
    counts.literals = kept
