"""Sharing out goods so that each agent gets its quota, by augmenting paths.

Each good supplies some *units* to the ends that want it, and may be divided. Either each good is one unit, or it is
as many as it is worth to its keener end. Either way an orientation that gives an agent some revenue gives it at
least `units_for` that revenue, so where the flow fails no orientation succeeds.
"""

from typing import NamedTuple

import numpy as np

from fairorient.core.edge_ends import end_of, good_of, other_end
from fairorient.core.problem import Problem, degree
from fairorient.runtime.arrays import sort_descending, zero_ids, zero_ints
from fairorient.runtime.jit import CHECKED, Flags, Ids, Ints, hot, inline, inner, kernel
from fairorient.runtime.records import Record, single
from fairorient.runtime.refs import Ref, ref

#: Values are units only below this, so that sums over many agents fit a word and a double.
MOST_UNITS = 1 << 24
_START = -1
_STUCK = -2


class FlowCount(Record):
    scanned: int


class Flow(NamedTuple):
    p: Problem
    by_value: bool
    counts: FlowCount
    wants: Flags  # by end
    share: Ints  # by end: the units that it gets
    spare: Ints  # by agent: what it gets beyond its quota, or minus what it lacks
    reached_by: Ids  # by agent: 1 + the end at which it would give units up; 0 between searches; or _STUCK
    queue: Ids


_COUNT = FlowCount.dtype


@inner
def start_flow(p: Problem, by_value: bool, left_out: Flags) -> Flow:
    """All quotas are 0. The goods that are `left_out` supply nothing."""
    flow = Flow(
        p=p,
        by_value=by_value,
        counts=single(_COUNT),
        wants=np.empty(2 * p.m, np.int8),
        share=zero_ints(2 * p.m),
        spare=zero_ints(p.n),
        reached_by=zero_ids(p.n),
        queue=np.empty(p.n, np.int32),
    )
    for e in range(p.m):
        units = 0
        taker = end_of(e, 0)
        for end in range(end_of(e, 0), end_of(e + 1, 0)):
            flow.wants[end] = p.open[end] and p.value[end] > 0 and not left_out[e]
            if flow.wants[end]:
                if units == 0 or flow.spare[p.agent[end]] < flow.spare[p.agent[taker]]:
                    taker = end
                units = max(units, p.value[end] if by_value else 1)
        flow.share[taker] = units
        flow.spare[p.agent[taker]] += units
    return flow


@hot
def units_for(f: Ref[Flow], dearest: Ints, wanted: int, revenue: int) -> int:
    """The fewest units that can be worth a revenue to an agent. `dearest` begins with the `wanted` ends at which it
    wants goods, dearest first."""
    if f.by_value or revenue <= 0:
        return max(revenue, 0)
    for i in range(wanted):
        revenue -= f.p.value[dearest[i]]
        if revenue <= 0:
            return i + 1
    return wanted + 1


@inline
def _pass_on(f: Ref[Flow], end: int, units: int) -> None:
    f.share[end] -= units
    f.share[other_end(end)] += units
    f.spare[f.p.agent[end]] -= units
    f.spare[f.p.agent[other_end(end)]] += units
    if CHECKED:
        assert f.share[end] >= 0


@inline
def _can_give(f: Ref[Flow], end: int) -> bool:
    return f.share[end] > 0 and f.wants[other_end(end)] != 0


@hot
def _augment_to(f: Ref[Flow], giver: int, v: int) -> None:
    """Pass as much as is needed and possible along the path by which the search from v reached the giver."""
    units = min(f.spare[giver], -f.spare[v])
    u = giver
    while u != v:
        units = min(units, f.share[f.reached_by[u] - 1])
        u = f.p.agent[other_end(f.reached_by[u] - 1)]
    u = giver
    while u != v:
        end = f.reached_by[u] - 1
        _pass_on(f, end, units)
        u = f.p.agent[other_end(end)]


@hot
def augment(f: Ref[Flow], v: int, remember: bool) -> bool:
    """Bring an agent who lacks units more, from all who have some to spare at the least distance. False if nobody can.

    With `remember`, those reached by a failed search are stuck for good, which holds while no quota is lowered.
    """
    p = f.p
    f.queue[0] = v
    f.reached_by[v] = _START
    lacking = f.spare[v]
    visited = 0
    reached = 1
    while visited < reached and f.spare[v] == lacking:
        layer_end = reached
        while visited < layer_end and f.spare[v] < 0:
            u = f.queue[visited]
            visited += 1
            f.counts.scanned += degree(p, u)
            for i in range(p.first[u], p.first[u + 1]):
                end = other_end(p.ends[i])
                giver = p.agent[end]
                if not _can_give(f, end) or f.reached_by[giver] in (_START, _STUCK):
                    continue
                if f.reached_by[giver] == 0:
                    f.queue[reached] = giver
                    reached += 1
                elif f.spare[giver] <= 0 or u != v:
                    continue
                f.reached_by[giver] = end + 1
                if f.spare[giver] > 0 and f.spare[v] < 0:
                    _augment_to(f, giver, v)
    succeeded = f.spare[v] > lacking
    for i in range(reached):
        f.reached_by[f.queue[i]] = _STUCK if remember and not succeeded else 0
    return succeeded


@inline
def is_stuck(f: Ref[Flow], v: int) -> bool:
    """After `fill_quotas`: whether an agent is in the set that lacks most."""
    return f.reached_by[v] == _STUCK


@kernel
def fill_quotas(flow: Flow, first: int, scans: int) -> int:
    """Give the agents from `first` on all that they can get, for about so many scans. Returns whose turn is next."""
    f = ref(flow)
    until = f.counts.scanned + scans
    v = first
    while v < f.p.n and f.counts.scanned < until:
        if f.spare[v] >= 0 or is_stuck(f, v) or not augment(f, v, True):
            v += 1
    return v


@kernel
def rounded_sides(flow: Flow) -> Flags:
    """Each good goes to the end that has most of it."""
    sides = np.empty(flow.p.m, np.int8)
    for e in range(flow.p.m):
        sides[e] = flow.share[end_of(e, 1)] > flow.share[end_of(e, 0)]
    return sides


@inline
def list_wanted(f: Ref[Flow], v: int, ends: Ints, value: Ints) -> int:
    """Begin `ends` with those at which an agent wants a good, by falling `value`. Returns how many there are."""
    wanted = 0
    for i in range(f.p.first[v], f.p.first[v + 1]):
        ends[wanted] = f.p.ends[i]
        wanted += f.wants[f.p.ends[i]]
    sort_descending(ends, wanted, value)
    return wanted


@inline
def supply(f: Ref[Flow], end: int) -> int:
    """The units of an end's good."""
    return f.share[end_of(good_of(end), 0)] + f.share[end_of(good_of(end), 1)]
