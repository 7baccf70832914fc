"""Learning a clause from a conflict, as MiniSat does, logging how it follows, and forgetting clauses again."""

from fairorient.engines.valuations.signs.state import (
    BY_MULTIPLIERS,
    BY_PROPAGATION,
    GLUE,
    HEADER,
    IS_LEMMA,
    IS_USED,
    NONE,
    NUMBER,
    SIZE,
    TRUE,
    State,
    log_clause,
    negation,
    variable_of,
    write_log,
)
from fairorient.engines.valuations.signs.trail import assign, attach, backtrack, sift_up, store_clause
from fairorient.runtime.jit import hot, inline
from fairorient.runtime.refs import Ref

_DECAY = 0.95
_MOST_ACTIVITY = 1e100
_GLUE_KEPT = 2
_LEMMA_SIZE_KEPT = 3


@inline
def _bump(s: Ref[State], variable: int) -> None:
    s.activity[variable] += s.at.increment
    if s.heap_place[variable] != NONE:
        sift_up(s, variable)


@inline
def _decay(s: Ref[State]) -> None:
    s.at.increment /= _DECAY
    if s.at.increment > _MOST_ACTIVITY:
        for variable in range(s.at.variables):
            s.activity[variable] /= _MOST_ACTIVITY
        s.at.increment /= _MOST_ACTIVITY


@hot
def _move_latest_to(s: Ref[State], place: int) -> None:
    """Of the literals of `clause` from this place on."""
    for i in range(place + 1, s.at.clause_size):
        literal = s.clause[i]
        if s.position[variable_of(literal)] > s.position[variable_of(s.clause[place])]:
            s.clause[i] = s.clause[place]
            s.clause[place] = literal


@hot
def _glue(s: Ref[State]) -> int:
    """The levels of `clause` keep the stamp."""
    s.at.stamp += 1
    glue = 0
    for i in range(s.at.clause_size):
        level = s.level[variable_of(s.clause[i])]
        if s.level_stamp[level] != s.at.stamp:
            s.level_stamp[level] = s.at.stamp
            glue += 1
    return glue


@hot
def store_lemma(s: Ref[State]) -> int:
    """The lemma that the simplex has left in `clause`, without the literals that are false for good."""
    if s.at.logs:
        log_clause(s, BY_MULTIPLIERS)
        write_log(s, s.at.clause_size)
        for i in range(s.at.clause_size):
            write_log(s, s.multiplier[i])
    size = 0
    for i in range(s.at.clause_size):
        if s.level[variable_of(s.clause[i])] > 0:
            s.clause[size] = s.clause[i]
            size += 1
    s.at.clause_size = size
    _move_latest_to(s, 0)
    _move_latest_to(s, 1)
    return store_clause(s, max(1, _glue(s)), True)


@inline
def _resolve(s: Ref[State], conflict: int) -> None:
    """Up to the first unique implication point, which goes first in `clause`. The other literals stay marked."""
    size = 1
    open_literals = 0
    place = s.at.trail_size
    resolved = NONE
    reason = conflict
    while True:
        s.arena[reason + IS_USED] = 1
        for i in range(reason + HEADER, reason + HEADER + s.arena[reason + SIZE]):
            variable = variable_of(s.arena[i])
            if variable == resolved or s.mark[variable] or s.level[variable] == 0:
                continue
            s.mark[variable] = 1
            _bump(s, variable)
            if s.level[variable] == s.at.level:
                open_literals += 1
            else:
                s.clause[size] = s.arena[i]
                size += 1
        place -= 1
        while not s.mark[variable_of(s.trail[place])]:
            place -= 1
        resolved = variable_of(s.trail[place])
        s.mark[resolved] = 0
        open_literals -= 1
        if open_literals == 0:
            break
        reason = s.reason[resolved]
    s.clause[0] = negation(s.trail[place])
    s.at.clause_size = size


@inline
def _mark_if_redundant(s: Ref[State], start: int, marked: int) -> int:
    """Whether the marked variables imply this one. If so, returns how many are `marked` now, and otherwise NONE."""
    count = marked
    s.stack[0] = start
    waiting = 1
    while waiting:
        waiting -= 1
        reason = s.reason[s.stack[waiting]]
        for i in range(reason + HEADER, reason + HEADER + s.arena[reason + SIZE]):
            variable = variable_of(s.arena[i])
            if s.mark[variable] or s.level[variable] == 0:
                continue
            if s.reason[variable] == NONE or s.level_stamp[s.level[variable]] != s.at.stamp:
                for k in range(marked, count):
                    s.mark[s.marked[k]] = 0
                return NONE
            s.mark[variable] = 1
            s.marked[count] = variable
            count += 1
            s.stack[waiting] = variable
            waiting += 1
    return count


@inline
def _minimise(s: Ref[State]) -> None:
    """Drop the literals that the others imply, and clear the marks."""
    _glue(s)
    marked = 0
    for i in range(1, s.at.clause_size):
        s.marked[marked] = variable_of(s.clause[i])
        marked += 1
    size = 1
    for i in range(1, s.at.clause_size):
        variable = variable_of(s.clause[i])
        now_marked = NONE
        if s.reason[variable] != NONE:
            now_marked = _mark_if_redundant(s, variable, marked)
        if now_marked == NONE:
            s.clause[size] = s.clause[i]
            size += 1
        else:
            marked = now_marked
    s.at.clause_size = size
    for i in range(marked):
        s.mark[s.marked[i]] = 0


@hot
def log_derivation(s: Ref[State], conflict: int) -> None:
    """The clauses that lead from the negation of `clause` to the conflict, the last first."""
    log_clause(s, BY_PROPAGATION)
    count_at = s.at.log_top
    write_log(s, 0)
    for i in range(s.at.clause_size):
        s.mark[variable_of(s.clause[i])] = 2
    place = s.at.trail_size
    reason = conflict
    while reason != NONE:
        write_log(s, s.arena[reason + NUMBER])
        for i in range(reason + HEADER, reason + HEADER + s.arena[reason + SIZE]):
            variable = variable_of(s.arena[i])
            if not s.mark[variable] and s.level[variable] > 0 and s.position[variable] < place:
                s.mark[variable] = 1
        reason = NONE
        while reason == NONE and place > 0:
            place -= 1
            variable = variable_of(s.trail[place])
            if s.mark[variable] == 1:
                reason = s.reason[variable]
            s.mark[variable] = 0
    s.log[count_at] = s.at.log_top - count_at - 1


@hot
def learn(s: Ref[State], conflict: int) -> None:
    """From a conflict with a literal of the present level, which is above 0. Jumps back, and asserts the clause."""
    _resolve(s, conflict)
    _minimise(s)
    _move_latest_to(s, 1)
    glue = _glue(s)
    if s.at.logs:
        log_derivation(s, conflict)
    level = 0
    if s.at.clause_size > 1:
        level = s.level[variable_of(s.clause[1])]
    backtrack(s, level)
    assign(s, s.clause[0], store_clause(s, glue, False))
    _decay(s)
    s.at.conflicts += 1
    s.at.work += 20 * s.at.clause_size
    s.at.recent_glue += (glue - s.at.recent_glue) / min(32, s.at.conflicts)
    s.at.usual_glue += (glue - s.at.usual_glue) / min(4096, s.at.conflicts)


@inline
def _is_kept(s: Ref[State], clause: int) -> bool:
    size = s.arena[clause + SIZE]
    for i in range(clause + HEADER, clause + HEADER + size):
        if s.value[s.arena[i]] == TRUE:
            return False
    if s.arena[clause + IS_LEMMA] and size <= _LEMMA_SIZE_KEPT:
        return True
    return s.arena[clause + GLUE] <= _GLUE_KEPT or s.arena[clause + IS_USED] == 1


@hot
def reduce_clauses(s: Ref[State]) -> None:
    """At level 0, after propagation: forget those that are true, or long and unused since the last time."""
    for literal in range(2 * s.at.variables):
        s.watches[literal] = 0
        s.watch_room[literal] = 0
    s.at.pool_top = 0
    top = 0
    clause = 0
    while clause < s.at.arena_top:
        words = HEADER + s.arena[clause + SIZE]
        if _is_kept(s, clause):
            for i in range(words):
                s.arena[top + i] = s.arena[clause + i]
            s.arena[top + IS_USED] = 0
            attach(s, top)
            top += words
        clause += words
    s.at.work += s.at.arena_top // 8
    s.at.arena_top = top
