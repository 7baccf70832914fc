"""VSIDS: a heap, by activity, of the variables that the conflicts of this epoch point to."""

from fairorient.engines.graph.learning.literals import is_unset, positive
from fairorient.engines.graph.learning.state import Search
from fairorient.runtime.jit import hot, inline
from fairorient.runtime.refs import Ref

NO_VARIABLE = -1
_DECAY = 0.95
_HIGHEST_ACTIVITY = 1e100


@inline
def _put(s: Ref[Search], x: int, at: int) -> None:
    s.heap[at] = x
    s.slot[x] = at


@hot
def raise_in_heap(s: Ref[Search], x: int) -> None:
    """Insert a variable, or move it up after its activity rose."""
    at = s.slot[x]
    if at == 0:
        s.counts.heap += 1
        at = s.counts.heap
    while at > 1 and s.activity[s.heap[at >> 1]] < s.activity[x]:
        _put(s, s.heap[at >> 1], at)
        at >>= 1
    _put(s, x, at)


@hot
def most_active(s: Ref[Search]) -> int:
    """Take the most active unassigned variable from the heap, or NO_VARIABLE."""
    while s.counts.heap:
        top = s.heap[1]
        last = s.heap[s.counts.heap]
        s.counts.heap -= 1
        at = 1
        while 2 * at <= s.counts.heap:
            child = 2 * at
            if child < s.counts.heap:
                child += s.activity[s.heap[child + 1]] > s.activity[s.heap[child]]
            if s.activity[s.heap[child]] <= s.activity[last]:
                break
            _put(s, s.heap[child], at)
            at = child
        _put(s, last, at)
        s.slot[top] = 0
        if is_unset(s, positive(top)):
            return top
    return NO_VARIABLE


@inline
def bump(s: Ref[Search], x: int) -> None:
    s.activity[x] += s.counts.bump
    s.focus[x] = s.counts.epoch
    if s.slot[x]:
        raise_in_heap(s, x)


@inline
def decay(s: Ref[Search]) -> None:
    s.counts.bump /= _DECAY
    if s.counts.bump > _HIGHEST_ACTIVITY:
        for x in range(s.variables):
            s.activity[x] /= _HIGHEST_ACTIVITY
        s.counts.bump /= _HIGHEST_ACTIVITY


@inline
def end_epoch(s: Ref[Search]) -> None:
    """The conflicts so far are dealt with: their variables need not be decided again."""
    for at in range(1, s.counts.heap + 1):
        s.slot[s.heap[at]] = 0
    s.counts.heap = 0
    s.counts.epoch += 1
