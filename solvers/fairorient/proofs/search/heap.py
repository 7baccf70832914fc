"""The variables in scope, most active first."""

from fairorient.proofs.search.state import Search
from fairorient.runtime.jit import hot, inline
from fairorient.runtime.refs import Ref

_MOST_ACTIVITY = 1e100


@inline
def _put(s: Ref[Search], x: int, place: int) -> None:
    s.heap[place] = x
    s.variables[x].place = place


@hot
def _raise(s: Ref[Search], x: int, place: int) -> None:
    while place > 1 and s.variables[s.heap[place >> 1]].activity < s.variables[x].activity:
        _put(s, s.heap[place >> 1], place)
        place >>= 1
    _put(s, x, place)


@hot
def enter_scope(s: Ref[Search], x: int) -> None:
    variable = s.variables[x]
    if not variable.in_scope:
        variable.in_scope = 1
        variable.phase = variable.guide
        s.scope[s.counts.scope] = x
        s.counts.scope += 1
    if not variable.place:
        s.counts.heap += 1
        _raise(s, x, s.counts.heap)


@hot
def pop_most_active(s: Ref[Search]) -> int:
    top = s.heap[1]
    last = s.heap[s.counts.heap]
    s.counts.heap -= 1
    place = 1
    while 2 * place <= s.counts.heap:
        child = 2 * place
        if child < s.counts.heap and s.variables[s.heap[child + 1]].activity > s.variables[s.heap[child]].activity:
            child += 1
        if s.variables[s.heap[child]].activity <= s.variables[last].activity:
            break
        _put(s, s.heap[child], place)
        place = child
    _put(s, last, place)
    s.variables[top].place = 0
    return top


@hot
def bump(s: Ref[Search], x: int) -> None:
    enter_scope(s, x)
    s.variables[x].activity += s.counts.bump
    _raise(s, x, s.variables[x].place)
    if s.variables[x].activity > _MOST_ACTIVITY:
        for i in range(s.counts.scope):
            s.variables[s.scope[i]].activity /= _MOST_ACTIVITY
        s.counts.bump /= _MOST_ACTIVITY
