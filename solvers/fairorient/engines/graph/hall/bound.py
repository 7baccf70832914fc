"""How many donations it takes to make up for what a set of agents lacks, under EF.

While none of a pair's goods is donated, an agent needs at least the dearest of them and half of them all. Its quota
is the greatest such need in units. To bring that down, each pair that asks for more must lose a good. So a pair's
*gain* is the step down to the next need, shared among pairs that tie, and donations can relieve the agents by no
more than their gains, less the units that go with them.
"""

from typing import NamedTuple

import numpy as np

from fairorient.core.edge_ends import end_of, good_of, other_end
from fairorient.core.problem import Problem, agent_across, pair_stop
from fairorient.engines.graph.hall.flow import Flow, is_stuck, list_wanted, start_flow, supply, units_for
from fairorient.runtime.arrays import sort_descending, zero_ints
from fairorient.runtime.jit import Flags, Ints, hot, inner, kernel
from fairorient.runtime.refs import Ref, ref

# Gains are whole numbers of this fraction of a unit, rounded up.
_PARTS = 1 << 10


class Needs(NamedTuple):
    flow: Flow
    gain: Ints  # by end


class _Scratch(NamedTuple):
    dearest: Ints
    units: Ints  # by place in `ends`: what the pair that begins there asks for
    pairs: Ints  # such places


@hot
def _need(p: Ref[Problem], v: int, start: int) -> int:
    """The revenue that an agent needs for the pair that begins at a place in `ends`."""
    dearest = 0
    total = 0
    for i in range(start, pair_stop(p, start)):
        end = p.ends[i]
        if p.open[end] or p.open[other_end(end)]:
            dearest = max(dearest, p.value[end])
            total += p.value[end]
    return max(dearest - p.base[v], (total - p.base[v] + 1) // 2)


@hot
def _set_quota(f: Ref[Flow], v: int, value: Ints, gain: Ints, scratch: _Scratch) -> None:
    dearest, units, pairs = scratch
    p = f.p
    wanted = list_wanted(f, v, dearest, value)
    count = 0
    start = p.first[v] + 0
    while start < p.first[v + 1]:
        units[start] = units_for(f, dearest, wanted, _need(p, v, start))
        pairs[count] = start
        count += 1
        start = pair_stop(p, start)
    sort_descending(pairs, count, units)
    f.spare[v] -= max(units[pairs[0]], units_for(f, dearest, wanted, p.floor[v] - p.base[v]))
    first_tied = 0
    for k in range(1, count + 1):
        following = units[pairs[k]] if k < count else 0
        step = units[pairs[k - 1]] - following
        if step == 0:
            continue
        tied = k - first_tied
        for j in range(first_tied, k):
            for i in range(pairs[j], pair_stop(p, pairs[j])):
                gain[p.ends[i]] = (step * _PARTS + tied - 1) // tied
        first_tied = k


@kernel
def set_needs(p: Problem, by_value: bool) -> Needs:
    """`fill_quotas` must come next."""
    flow = start_flow(p, by_value, np.full(p.m, 0, np.int8))
    gain = zero_ints(2 * p.m)
    size = 2 * p.m + 1
    scratch = _Scratch(dearest=np.empty(size, np.int64), units=np.empty(size, np.int64), pairs=np.empty(size, np.int64))
    for v in range(p.n):
        _set_quota(ref(flow), v, p.value, gain, scratch)
    return Needs(flow=flow, gain=gain)


@inner
def _donate_for(needs: Needs, root: int, reached: Flags, donated: Flags, relief: Ints, queue: Ints, goods: Ints) -> int:
    """The bound for the stuck agents that are connected to a root. The last three arguments are scratch."""
    f = ref(needs.flow)
    p = f.p
    queue[0] = root
    reached[root] = 1
    visited = 0
    size = 1
    count = 0
    lack = 0
    while visited < size:
        v = queue[visited]
        visited += 1
        lack -= f.spare[v] * _PARTS
        for i in range(p.first[v], p.first[v + 1]):
            end = p.ends[i]
            u = agent_across(p, end)
            inside = is_stuck(f, u)
            if inside and not reached[u]:
                reached[u] = 1
                queue[size] = u
                size += 1
            if (inside and end != end_of(good_of(end), 0)) or not (p.open[end] or p.open[other_end(end)]):
                continue
            lost = supply(f, end) if inside else f.share[end]
            relief[good_of(end)] = needs.gain[end] + inside * needs.gain[other_end(end)] - lost * _PARTS
            goods[count] = good_of(end)
            count += 1
    sort_descending(goods, count, relief)
    bound = 0
    while lack > 0 and bound < count and relief[goods[bound]] > 0:
        donated[goods[bound]] = 1
        lack -= relief[goods[bound]]
        bound += 1
    # Only a floor can leave a lack that no donation relieves.
    return max(bound, int(lack > 0))


@kernel
def least_donations(needs: Needs) -> tuple[int, Flags]:
    """After `fill_quotas`: a lower bound on the donations among the goods with an open end, and the likeliest ones."""
    p = needs.flow.p
    reached = np.full(p.n, 0, np.int8)
    donated = np.full(p.m, 0, np.int8)
    relief = np.empty(p.m, np.int64)
    queue = np.empty(p.n, np.int64)
    goods = np.empty(p.m, np.int64)
    bound = 0
    for v in range(p.n):
        if is_stuck(ref(needs.flow), v) and not reached[v]:
            bound += _donate_for(needs, v, reached, donated, relief, queue, goods)
    return bound, donated
