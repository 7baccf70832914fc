"""The loop of the search: propagate, find a point for each block, and learn from a conflict or decide.

An atom is decided the way that the block's point has it, which seldom moves the point. So the simplex works only for
literals that clauses force.
"""

from fairorient.engines.valuations.signs.conflicts import learn, log_derivation, reduce_clauses, store_lemma
from fairorient.engines.valuations.signs.simplex import find_point, form_at_point
from fairorient.engines.valuations.signs.state import FALSE, HEADER, NONE, TRUE, UNSET, State, literal_of, variable_of
from fairorient.engines.valuations.signs.trail import (
    assign,
    backtrack,
    pop_variable,
    propagate,
    push_variable,
    store_clause,
)
from fairorient.runtime.jit import Ints, hot, inline, kernel
from fairorient.runtime.refs import Ref, ref

#: How a call ends.
PAUSED = 0
SATISFIED = 1
REFUTED = 2  # under the cube
SPLIT = 3
_GOES_ON = 4

#: An entry of the inbox is a kind, a size, and that many words. A variable's are its block, and for each term
#: a column and a coefficient. The others' are literals.
VARIABLE = -1
CLAUSE = -2
LEMMA = -3
CUBE = -4

_CONFLICTS_BETWEEN_RESTARTS = 50
_RESTART_MARGIN = 1.1
_FIRST_REDUCTION = 4000
_REDUCTION_STEP = 300


@inline
def headroom(variables: int) -> int:
    """The words of the arena, and of the log, that one step of the loop may fill."""
    return 10 * variables + 4 * HEADER


@hot
def _refute(s: Ref[State], conflict: int) -> None:
    s.at.is_refuted = True
    if s.at.logs:
        s.at.clause_size = 0
        log_derivation(s, conflict)


@inline
def _add_variable(s: Ref[State], inbox: Ints, start: int, stop: int) -> None:
    variable = s.at.variables
    s.at.variables += 1
    s.block[variable] = inbox[start]
    term = s.first_term[variable] + 0
    for i in range(start + 1, stop, 2):
        s.column[term] = inbox[i]
        s.coefficient[term] = inbox[i + 1]
        term += 1
    s.first_term[variable + 1] = term
    s.phase[variable] = 1
    push_variable(s, variable)


@inline
def _add_clause(s: Ref[State], inbox: Ints, start: int, stop: int, is_lemma: bool) -> None:
    """At level 0. Every clause takes a number, stored or not."""
    size = 0
    for i in range(start, stop):
        if s.value[inbox[i]] == TRUE:
            s.at.next_number += 1
            return
        if s.value[inbox[i]] == UNSET:
            s.clause[size] = inbox[i]
            size += 1
    s.at.clause_size = size
    clause = store_clause(s, 0, is_lemma)
    if size == 0:
        _refute(s, clause)
    elif size == 1:
        assign(s, s.clause[0], clause)


@hot
def _take_in(s: Ref[State], inbox: Ints) -> None:
    """The first word of a clause's entry is replaced by the number that it gets."""
    backtrack(s, 0)
    place = 0
    while place < len(inbox) and not s.at.is_refuted:
        kind = inbox[place]
        start = place + 2
        stop = start + inbox[place + 1]
        if kind == VARIABLE:
            _add_variable(s, inbox, start, stop)
        elif kind == CUBE:
            s.at.cube_size = stop - start
            for i in range(start, stop):
                s.cube[i - start] = inbox[i]
        else:
            inbox[place] = s.at.next_number
            _add_clause(s, inbox, start, stop, kind == LEMMA)
        place = stop


@inline
def _conflict(s: Ref[State]) -> int:
    conflict = propagate(s)
    if conflict != NONE:
        return conflict
    s.at.work += s.at.blocks // 4
    for block in range(s.at.blocks):
        bound = s.latest_bound[block]
        if bound != NONE and s.position[variable_of(bound)] >= s.verified[block] and not find_point(s, block):
            if s.at.is_too_wide:
                return NONE
            return store_lemma(s)
    return NONE


@inline
def _open_level(s: Ref[State]) -> None:
    s.level_start[s.at.level] = s.at.trail_size
    s.at.level += 1


@inline
def _most_active_atom(s: Ref[State]) -> int:
    best = NONE
    for variable in range(s.at.variables):
        is_open = s.block[variable] != NONE and s.value[literal_of(variable, 0)] == UNSET
        if is_open and (best == NONE or s.activity[variable] > s.activity[best]):
            best = variable
    return best


@inline
def _decide(s: Ref[State]) -> int:
    """The literals of the cube come first, with a level each."""
    if s.at.level < s.at.cube_size:
        literal = s.cube[s.at.level]
        if s.value[literal] == FALSE:
            return REFUTED
        _open_level(s)
        if s.value[literal] == UNSET:
            assign(s, literal, NONE)
        return _GOES_ON
    if s.at.level == s.at.cube_size and s.at.conflicts >= s.at.split_at:
        s.at.split_atom = _most_active_atom(s)
        if s.at.split_atom != NONE:
            return SPLIT
    if s.at.trail_size == s.at.variables:
        return SATISFIED
    variable = pop_variable(s)
    while s.value[literal_of(variable, 0)] != UNSET:
        variable = pop_variable(s)
    negative = s.phase[variable] + 0
    if s.block[variable] != NONE:
        total = form_at_point(s, variable)
        if total != 0 or not s.at.is_generic:
            negative = int(total <= 0)
    _open_level(s)
    assign(s, literal_of(variable, negative), NONE)
    s.at.work += 5
    return _GOES_ON


@inline
def _restart_if_due(s: Ref[State]) -> None:
    if s.at.conflicts >= s.at.next_reduction:
        backtrack(s, 0)
    is_due = s.at.recent_glue > _RESTART_MARGIN * s.at.usual_glue or s.at.conflicts >= s.at.split_at
    if is_due and s.at.conflicts >= s.at.next_restart:
        backtrack(s, s.at.cube_size)
        s.at.next_restart = s.at.conflicts + _CONFLICTS_BETWEEN_RESTARTS


@hot
def run(s: Ref[State], inbox: Ints, until: int, arena_size: int, log_size: int) -> int:
    """Take in the inbox, and search until the `work` reaches a mark, or the arena or the log is short of room."""
    if len(inbox):
        _take_in(s, inbox)
    room = headroom(s.at.variables)
    while not s.at.is_refuted:
        if s.at.work >= until or s.at.arena_top + room > arena_size or (s.at.logs and s.at.log_top + room > log_size):
            return PAUSED
        conflict = _conflict(s)
        if s.at.is_too_wide:
            return PAUSED
        if conflict != NONE and s.at.level == 0:
            _refute(s, conflict)
        elif conflict != NONE:
            learn(s, conflict)
            _restart_if_due(s)
        elif s.at.level == 0 and s.at.conflicts >= s.at.next_reduction:
            if s.at.reductions:
                reduce_clauses(s)
            s.at.next_reduction = s.at.conflicts + _FIRST_REDUCTION + _REDUCTION_STEP * s.at.reductions
            s.at.reductions += 1
        else:
            outcome = _decide(s)
            if outcome != _GOES_ON:
                return outcome
    return REFUTED


@kernel
def search_signs(state: State, inbox: Ints, until: int) -> int:
    return run(ref(state), inbox, until, len(state.arena), len(state.log))
