"""The Booleans of recent conflicts, the most active first.

An *epoch* ends when all of them are decided. Undoing a decision puts a variable back only if it was in a conflict of
the present epoch, so the search forgets a place once that is at peace.
"""

from fairorient.engines.general.search.state import NONE, Search, is_fixed
from fairorient.runtime.jit import hot, inline
from fairorient.runtime.refs import Ref

_DECAY = 0.93
_RESCALE_AT = 1e80


@inline
def _place(s: Ref[Search], variable: int, slot: int) -> None:
    s.heap[slot] = variable
    s.variables[variable].slot = slot


@hot
def raise_in_heap(s: Ref[Search], variable: int) -> None:
    slot = s.variables[variable].slot + 0
    if slot == 0:
        s.counts.heap += 1
        slot = s.counts.heap
    activity = s.variables[variable].activity
    while slot > 1 and s.variables[s.heap[slot >> 1]].activity < activity:
        _place(s, s.heap[slot >> 1], slot)
        slot >>= 1
    _place(s, variable, slot)


@inline
def _remove_first(s: Ref[Search]) -> None:
    first = s.heap[1]
    last = s.heap[s.counts.heap]
    s.counts.heap -= 1
    slot = 1
    while 2 * slot <= s.counts.heap:
        child = 2 * slot
        if child < s.counts.heap and s.variables[s.heap[child + 1]].activity > s.variables[s.heap[child]].activity:
            child += 1
        if s.variables[s.heap[child]].activity <= s.variables[last].activity:
            break
        _place(s, s.heap[child], slot)
        slot = child
    _place(s, last, slot)
    s.variables[first].slot = 0
    s.counts.ticks += 3


@hot
def most_active(s: Ref[Search]) -> int:
    """Of those that are undecided, or NONE. It stays in the heap."""
    while s.counts.heap:
        if not is_fixed(s, s.heap[1]):
            return s.heap[1] + 0
        _remove_first(s)
    return NONE


@inline
def bump(s: Ref[Search], variable: int) -> None:
    if s.variables[variable].is_boolean:
        s.variables[variable].activity += s.counts.bump
        s.variables[variable].epoch = s.counts.epoch
        raise_in_heap(s, variable)


@hot
def decay(s: Ref[Search]) -> None:
    s.counts.bump /= _DECAY
    if s.counts.bump > _RESCALE_AT:
        for variable in range(s.counts.variables):
            s.variables[variable].activity /= _RESCALE_AT
        s.counts.bump /= _RESCALE_AT
