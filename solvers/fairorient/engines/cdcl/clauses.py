"""Clauses, watched through linked lists in the arena, so that propagation never allocates."""

from fairorient.engines.cdcl.state import ARENA, BY_CLAUSE, GLUE, LEARNED, LINKS, LITERALS, SIZE, WORK, Search
from fairorient.engines.cdcl.trail import imply
from fairorient.runtime.jit import hot, inline
from fairorient.runtime.refs import Ref

_GLUE_KEPT = 2


@inline
def _link(s: Ref[Search], clause: int) -> None:
    for i in range(2):
        literal = s.arena[clause + LITERALS + i]
        s.arena[clause + LINKS + i], s.watch[literal] = s.watch[literal], clause


@hot
def store_learnt(s: Ref[Search], size: int, glue: int) -> int:
    """Store the first literals of `learnt`, at least two, as a clause that watches the first two."""
    clause = s.counts[ARENA]
    s.arena[clause + SIZE], s.arena[clause + GLUE] = size, glue
    for i in range(size):
        s.arena[clause + LITERALS + i] = s.learnt[i]
    s.counts[ARENA] += LITERALS + size
    s.counts[LEARNED] += 1
    _link(s, clause)
    return clause


@hot
def visit_watchers(s: Ref[Search], false: int) -> bool:
    """Find each clause that watches a false literal another to watch, or propagate it. False on a conflict."""
    arena, truth = s.arena, s.truth
    link, clause, visits = -1, s.watch[false], 0
    while clause:
        visits += 1
        mine = arena[clause + LITERALS + 1] == false
        other, following = arena[clause + LITERALS + 1 - mine], arena[clause + LINKS + mine]
        if truth[other] <= 0:
            at, stop = clause + LITERALS + 2, clause + LITERALS + arena[clause + SIZE]
            while at < stop and truth[arena[at]] < 0:
                at += 1
            if at < stop:
                literal = arena[at]
                arena[clause + LITERALS + mine], arena[at] = literal, false
                arena[clause + LINKS + mine], s.watch[literal] = s.watch[literal], clause
                if link < 0:
                    s.watch[false] = following
                else:
                    arena[link] = following
                clause = following
                continue
            if not imply(s, other, BY_CLAUSE, clause, 0):
                return False
        link, clause = clause + LINKS + mine, following
    s.counts[WORK] += visits >> 1
    return True


@hot
def sweep(s: Ref[Search]) -> None:
    """Drop the learnt clauses that were not used since the last sweep. No clause may be a reason."""
    arena = s.arena
    clause = 1
    while clause < s.counts[ARENA]:
        s.watch[arena[clause + LITERALS]] = s.watch[arena[clause + LITERALS + 1]] = 0
        clause += LITERALS + arena[clause + SIZE]
    clause = kept = 1
    while clause < s.counts[ARENA]:
        length, glue = LITERALS + arena[clause + SIZE], arena[clause + GLUE]
        if glue >= -_GLUE_KEPT:
            for i in range(length):
                arena[kept + i] = arena[clause + i]
            arena[kept + GLUE] = -abs(glue)
            _link(s, kept)
            kept += length
        clause += length
    s.counts[ARENA] = kept
