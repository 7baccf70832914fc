"""Assigning, propagating and backtracking. The formula is read through occurrences, and lemmas through watches."""

from fairorient.proofs.search.heap import enter_scope
from fairorient.proofs.search.state import HELD, Search, negation, value_of, variable_of
from fairorient.runtime.jit import CHECKED, hot, inline
from fairorient.runtime.refs import Ref


@inline
def true_in_guide(s: Ref[Search], literal: int) -> bool:
    return s.variables[variable_of(literal)].guide == value_of(literal)


@inline
def assign(s: Ref[Search], literal: int, reason: int) -> None:
    if CHECKED:
        assert reason == HELD or s.truth[literal] == 0, "only a promise may be assigned over a fact"
    s.truth[literal] = 1
    s.truth[negation(literal)] = -1
    variable = s.variables[variable_of(literal)]
    variable.level = s.counts.level
    variable.reason = reason
    s.trail[s.counts.trail] = literal
    s.counts.trail += 1


@inline
def unassign(s: Ref[Search], literal: int) -> None:
    s.truth[literal] = 0
    s.truth[negation(literal)] = 0


@inline
def visit(s: Ref[Search], c: int) -> bool:
    """Propagate a clause of the formula, or bring it into scope if the guide no longer satisfies it. False if false."""
    start = s.clauses[c].start
    stop = start + s.clauses[c].size
    free = 0
    last = 0
    for at in range(start, stop):
        literal = s.arena[at]
        if s.truth[literal] > 0:
            return True
        if s.truth[literal] == 0:
            free += 1
            last = literal
    if free == 1:
        assign(s, last, c)
    if free <= 1:
        return free == 1
    for at in range(start, stop):
        if s.truth[s.arena[at]] == 0 and true_in_guide(s, s.arena[at]):
            return True
    for at in range(start, stop):
        if s.truth[s.arena[at]] == 0:
            enter_scope(s, variable_of(s.arena[at]))
    return True


@inline
def watch(s: Ref[Search], c: int, slot: int) -> None:
    literal = s.arena[s.clauses[c].start + slot]
    s.next_watch[2 * c + slot] = s.first_watch[literal]
    s.first_watch[literal] = 2 * c + slot


@inline
def _rewatched(s: Ref[Search], c: int, slot: int) -> bool:
    start = s.clauses[c].start
    for at in range(start + 2, start + s.clauses[c].size):
        literal = s.arena[at]
        if s.truth[literal] >= 0:
            s.arena[at] = s.arena[start + slot]
            s.arena[start + slot] = literal
            watch(s, c, slot)
            return True
    return False


@hot
def _propagate_lemmas(s: Ref[Search], false: int) -> int:
    conflict = 0
    following = s.first_watch[false]
    s.first_watch[false] = 0
    while following:
        c = following >> 1
        slot = following & 1
        following = s.next_watch[following]
        s.counts.work += 1
        if s.clauses[c].lives == 0:
            continue
        if CHECKED:
            assert s.arena[s.clauses[c].start + slot] == false, "a lemma is watched at its first two literals"
        other = s.arena[s.clauses[c].start + 1 - slot]
        if not conflict and s.truth[other] <= 0:
            if _rewatched(s, c, slot):
                continue
            if s.truth[other] == 0:
                assign(s, other, c)
            else:
                conflict = c
        watch(s, c, slot)
    return conflict


@hot
def propagate(s: Ref[Search]) -> int:
    """A clause that has become false, or 0."""
    while s.counts.propagated < s.counts.trail:
        false = negation(s.trail[s.counts.propagated])
        s.counts.propagated += 1
        at = s.first_occurrence[false]
        while at:
            s.counts.work += 1
            if not visit(s, s.occurrences[at].clause):
                return s.occurrences[at].clause
            at = s.occurrences[at].following
        conflict = _propagate_lemmas(s, false)
        if conflict:
            return conflict
    return 0


@hot
def backtrack(s: Ref[Search], level: int) -> None:
    if s.counts.level <= level:
        return
    start = s.level_start[level + 1]
    for i in range(start, s.counts.trail):
        literal = s.trail[i]
        unassign(s, literal)
        if s.variables[variable_of(literal)].in_scope:
            s.variables[variable_of(literal)].phase = value_of(literal)
            enter_scope(s, variable_of(literal))
    s.counts.trail = start
    s.counts.propagated = start
    s.counts.level = level
