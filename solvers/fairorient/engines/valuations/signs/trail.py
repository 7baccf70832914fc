"""Assigning and unassigning variables, their order by activity, and unit propagation with two watches a clause."""

from fairorient.engines.valuations.signs.state import (
    FALSE,
    FOR_GOOD,
    GLUE,
    HEADER,
    IS_LEMMA,
    IS_USED,
    NONE,
    NUMBER,
    SIZE,
    TRUE,
    UNSET,
    State,
    negation,
    variable_of,
    write_log,
)
from fairorient.runtime.jit import hot, inline
from fairorient.runtime.refs import Ref


@hot
def sift_up(s: Ref[State], variable: int) -> None:
    place = s.heap_place[variable] + 0
    while place > 0 and s.activity[s.heap[(place - 1) >> 1]] < s.activity[variable]:
        parent = (place - 1) >> 1
        s.heap[place] = s.heap[parent]
        s.heap_place[s.heap[place]] = place
        place = parent
    s.heap[place] = variable
    s.heap_place[variable] = place


@inline
def push_variable(s: Ref[State], variable: int) -> None:
    s.heap_place[variable] = s.at.heap_size
    s.at.heap_size += 1
    sift_up(s, variable)


@hot
def pop_variable(s: Ref[State]) -> int:
    """The most active one."""
    top = s.heap[0]
    s.at.heap_size -= 1
    moved = s.heap[s.at.heap_size]
    place = 0
    while 2 * place + 1 < s.at.heap_size:
        child = 2 * place + 1
        if child + 1 < s.at.heap_size and s.activity[s.heap[child + 1]] > s.activity[s.heap[child]]:
            child += 1
        if s.activity[s.heap[child]] <= s.activity[moved]:
            break
        s.heap[place] = s.heap[child]
        s.heap_place[s.heap[place]] = place
        place = child
    s.heap[place] = moved
    s.heap_place[moved] = place
    s.heap_place[top] = NONE
    return top


@hot
def _log_unit(s: Ref[State], literal: int, reason: int) -> None:
    """A literal of level 0 becomes a clause of the proof, so that no later step need derive it again."""
    write_log(s, FOR_GOOD)
    write_log(s, s.at.next_number)
    write_log(s, 1)
    write_log(s, literal)
    write_log(s, 1)
    write_log(s, s.arena[reason + NUMBER])
    s.at.next_number += 1


@hot
def assign(s: Ref[State], literal: int, reason: int) -> None:
    """A literal that a lemma implies holds wherever the others do, so it is no bound."""
    variable = variable_of(literal)
    s.value[literal] = TRUE
    s.value[negation(literal)] = FALSE
    s.level[variable] = s.at.level
    s.reason[variable] = reason
    s.position[variable] = s.at.trail_size
    s.trail[s.at.trail_size] = literal
    s.at.trail_size += 1
    block = s.block[variable]
    if block != NONE and (reason == NONE or not s.arena[reason + IS_LEMMA]):
        s.earlier_bound[variable] = s.latest_bound[block]
        s.latest_bound[block] = literal
    if s.at.level == 0 and s.at.logs:
        _log_unit(s, literal, reason)


@hot
def backtrack(s: Ref[State], level: int) -> None:
    if s.at.level <= level:
        return
    size = s.level_start[level]
    for place in range(s.at.trail_size - 1, size - 1, -1):
        literal = s.trail[place]
        variable = variable_of(literal)
        s.value[literal] = UNSET
        s.value[negation(literal)] = UNSET
        s.phase[variable] = literal & 1
        if s.heap_place[variable] == NONE:
            push_variable(s, variable)
        block = s.block[variable]
        if block != NONE and s.latest_bound[block] == literal:
            s.latest_bound[block] = s.earlier_bound[variable]
    for block in range(s.at.blocks):
        s.verified[block] = min(s.verified[block], size)
    s.at.trail_size = size
    s.at.propagated = size
    s.at.level = level


@hot
def _move_watches(s: Ref[State], literal: int) -> None:
    """To twice the room. All the rooms that a literal ever has take at most 8 words for each clause that it is in."""
    for i in range(s.watches[literal]):
        s.pool[s.at.pool_top + i] = s.pool[s.first_watch[literal] + i]
    s.first_watch[literal] = s.at.pool_top
    s.watch_room[literal] = max(8, 2 * s.watch_room[literal])
    s.at.pool_top += s.watch_room[literal]


@inline
def _watch(s: Ref[State], literal: int, clause: int, blocker: int) -> None:
    if s.watches[literal] == s.watch_room[literal]:
        _move_watches(s, literal)
    place = s.first_watch[literal] + s.watches[literal]
    s.pool[place] = clause
    s.pool[place + 1] = blocker
    s.watches[literal] += 2


@hot
def attach(s: Ref[State], clause: int) -> None:
    if s.arena[clause + SIZE] > 1:
        first = s.arena[clause + HEADER]
        second = s.arena[clause + HEADER + 1]
        _watch(s, first, clause, second)
        _watch(s, second, clause, first)


@hot
def store_clause(s: Ref[State], glue: int, is_lemma: bool) -> int:
    """The clause being made, under the next number. Its first two literals must be the right ones to watch."""
    clause = s.at.arena_top
    s.arena[clause + SIZE] = s.at.clause_size
    s.arena[clause + NUMBER] = s.at.next_number
    s.arena[clause + GLUE] = glue
    s.arena[clause + IS_USED] = 1
    s.arena[clause + IS_LEMMA] = is_lemma
    for i in range(s.at.clause_size):
        s.arena[clause + HEADER + i] = s.clause[i]
    s.at.arena_top += HEADER + s.at.clause_size
    s.at.next_number += 1
    attach(s, clause)
    return clause


@inline
def _find_new_watch(s: Ref[State], clause: int, other: int) -> bool:
    literals = clause + HEADER
    for place in range(literals + 2, literals + s.arena[clause + SIZE]):
        literal = s.arena[place]
        if s.value[literal] != FALSE:
            s.arena[place] = s.arena[literals + 1]
            s.arena[literals + 1] = literal
            _watch(s, literal, clause, other)
            return True
    return False


@hot
def propagate(s: Ref[State]) -> int:
    """Returns a clause whose literals are all false, or NONE."""
    conflict = NONE
    while conflict == NONE and s.at.propagated < s.at.trail_size:
        false = negation(s.trail[s.at.propagated])
        s.at.propagated += 1
        start = s.first_watch[false] + 0
        kept = start
        s.at.work += 2 + s.watches[false] // 2
        for place in range(start, start + s.watches[false], 2):
            clause = s.pool[place]
            other = s.pool[place + 1] + 0
            if conflict == NONE and s.value[other] != TRUE:
                other = s.arena[clause + HEADER] ^ s.arena[clause + HEADER + 1] ^ false
                if s.value[other] != TRUE:
                    s.arena[clause + HEADER] = other
                    s.arena[clause + HEADER + 1] = false
                    if _find_new_watch(s, clause, other):
                        continue
                    if s.value[other] == FALSE:
                        conflict = clause
                    else:
                        assign(s, other, clause)
            s.pool[kept] = clause
            s.pool[kept + 1] = other
            kept += 2
        s.watches[false] = kept - start
    return conflict
