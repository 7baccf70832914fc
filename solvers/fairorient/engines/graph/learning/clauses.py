"""Clauses with two watched literals. The watch lists are linked through the arena, so propagation never allocates."""

from fairorient.engines.graph.learning.literals import is_false, is_true
from fairorient.engines.graph.learning.state import BY_CLAUSE, FIRST_CLAUSE, GLUE, LINKS, LITERALS, SIZE, Search
from fairorient.engines.graph.learning.trail import imply
from fairorient.runtime.jit import CHECKED, hot, inline
from fairorient.runtime.refs import Ref

_GLUE_KEPT = 2
_LIST_HEAD = -1


@inline
def _watch(s: Ref[Search], clause: int, which: int) -> None:
    """Put a clause on the list of its first (0) or second (1) literal."""
    literal = s.arena[clause + LITERALS + which]
    s.arena[clause + LINKS + which] = s.watch[literal]
    s.watch[literal] = clause


@hot
def store_learnt(s: Ref[Search], size: int, glue: int) -> int:
    """Store the first literals of `learnt`, at least two, as a clause that watches the first two."""
    clause = s.counts.arena
    s.arena[clause + SIZE] = size
    s.arena[clause + GLUE] = glue
    for i in range(size):
        s.arena[clause + LITERALS + i] = s.learnt[i]
    s.counts.arena += LITERALS + size
    _watch(s, clause, 0)
    _watch(s, clause, 1)
    return clause


@hot
def visit_watchers(s: Ref[Search], false: int) -> bool:
    """Find each clause that watches a false literal another to watch, or propagate it. False on a conflict."""
    arena = s.arena
    link = _LIST_HEAD  # the place that points to the clause at hand
    clause = s.watch[false]
    visits = 0
    while clause:
        visits += 1
        mine = int(arena[clause + LITERALS + 1] == false)
        if CHECKED:
            assert arena[clause + LITERALS + mine] == false
        other = arena[clause + LITERALS + 1 - mine]
        following = arena[clause + LINKS + mine]
        if not is_true(s, other):
            at = clause + LITERALS + 2
            stop = clause + LITERALS + arena[clause + SIZE]
            while at < stop and is_false(s, arena[at]):
                at += 1
            if at < stop:
                arena[clause + LITERALS + mine] = arena[at]
                arena[at] = false
                _watch(s, clause, mine)
                if link == _LIST_HEAD:
                    s.watch[false] = following
                else:
                    arena[link] = following
                clause = following
                continue
            if not imply(s, other, BY_CLAUSE, clause, 0):
                return False
        link = clause + LINKS + mine
        clause = following
    s.counts.work += visits >> 1
    return True


@hot
def reduce_database(s: Ref[Search]) -> None:
    """Drop the learnt clauses that were not used since the last reduction. No clause may be a reason."""
    arena = s.arena
    clause = FIRST_CLAUSE
    while clause < s.counts.arena:
        s.watch[arena[clause + LITERALS]] = 0
        s.watch[arena[clause + LITERALS + 1]] = 0
        clause += LITERALS + arena[clause + SIZE]
    clause = FIRST_CLAUSE
    kept = FIRST_CLAUSE
    while clause < s.counts.arena:
        length = LITERALS + arena[clause + SIZE]
        glue = arena[clause + GLUE]
        if glue >= -_GLUE_KEPT:
            for i in range(length):
                arena[kept + i] = arena[clause + i]
            arena[kept + GLUE] = -abs(glue)
            _watch(s, kept, 0)
            _watch(s, kept, 1)
            kept += length
        clause += length
    s.counts.arena = kept
