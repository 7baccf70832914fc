"""Assigning literals and taking them back, and the heap of variables that recent conflicts point to."""

from fairorient.engines.cdcl.state import (
    EPOCH,
    FAILED,
    FAILED_A,
    FAILED_B,
    FAILED_KIND,
    HEAP,
    LEVEL,
    PROPAGATED,
    TRAIL,
    Search,
)
from fairorient.runtime.jit import hot, inline
from fairorient.runtime.refs import Ref


@hot
def imply(s: Ref[Search], literal: int, kind: int, a: int, b: int) -> bool:
    """Make a literal true for the given reason. If it is false, or -1, note the conflict and return False."""
    if literal < 0 or s.truth[literal] < 0:
        s.counts[FAILED], s.counts[FAILED_KIND], s.counts[FAILED_A], s.counts[FAILED_B] = literal, kind, a, b
        return False
    if s.truth[literal] == 0:
        x, level = literal >> 1, s.counts[LEVEL]
        s.truth[literal], s.truth[literal ^ 1] = 1, -1
        s.level[x], s.position[x] = 0 if s.complete and level == 1 else level, s.counts[TRAIL]
        s.why[x], s.why_a[x], s.why_b[x] = kind, a, b
        s.trail[s.counts[TRAIL]] = literal
        s.counts[TRAIL] += 1
        if s.native and literal & 1 and x < 2 * s.d.p.m:
            s.potential[s.d.p.agent[x]] -= s.d.p.value[x]
    return True


@inline
def deny(s: Ref[Search], x: int, level: int) -> None:
    """Make a variable false off the trail: a fact at level 0, an assumption at level 1."""
    s.truth[2 * x], s.truth[2 * x + 1], s.level[x], s.position[x] = -1, 1, level, -1


@hot
def raise_in_heap(s: Ref[Search], x: int) -> None:
    """Insert a variable, or move it up after its activity rose."""
    at = s.slot[x]
    if at == 0:
        s.counts[HEAP] += 1
        at = s.counts[HEAP]
    while at > 1 and s.activity[s.heap[at >> 1]] < s.activity[x]:
        s.heap[at] = s.heap[at >> 1]
        s.slot[s.heap[at]] = at
        at >>= 1
    s.heap[at], s.slot[x] = x, at


@hot
def most_active(s: Ref[Search]) -> int:
    """Take the most active unassigned variable from the heap; -1 if there is none."""
    while s.counts[HEAP]:
        top, last, size = s.heap[1], s.heap[s.counts[HEAP]], s.counts[HEAP] - 1
        at = 1
        while 2 * at <= size:
            child = 2 * at
            child += child < size and s.activity[s.heap[child + 1]] > s.activity[s.heap[child]]
            if s.activity[s.heap[child]] <= s.activity[last]:
                break
            s.heap[at] = s.heap[child]
            s.slot[s.heap[at]] = at
            at = child
        s.heap[at], s.slot[last], s.counts[HEAP] = last, at, size
        s.slot[top] = 0
        if s.truth[2 * top] == 0:
            return top
    return -1


@inline
def lose_focus(s: Ref[Search]) -> None:
    """The conflicts so far are dealt with: their variables need not be decided again."""
    for at in range(1, s.counts[HEAP] + 1):
        s.slot[s.heap[at]] = 0
    s.counts[HEAP] = 0
    s.counts[EPOCH] += 1


@hot
def backtrack(s: Ref[Search], level: int) -> None:
    """Undo all levels above this one. Level 0 also undoes what followed from the assumptions, and leaves level 1."""
    if level >= s.counts[LEVEL]:
        return
    start = s.level_start[level + 1]
    for i in range(s.counts[TRAIL] - 1, start - 1, -1):
        literal = s.trail[i]
        x = literal >> 1
        if s.level[x] == 0:
            s.position[x] = -1
            continue
        s.truth[literal] = s.truth[literal ^ 1] = 0
        s.phase[x] = (literal & 1) ^ 1
        if s.native and literal & 1 and x < 2 * s.d.p.m:
            s.potential[s.d.p.agent[x]] += s.d.p.value[x]
        if s.focus[x] == s.counts[EPOCH] and s.slot[x] == 0:
            raise_in_heap(s, x)
    s.counts[TRAIL], s.counts[PROPAGATED], s.counts[LEVEL] = start, min(start, s.counts[PROPAGATED]), max(level, 1)
