"""The compact form: the ways to place each precious good, and the conflicts between them.

A good is *precious* to an agent that would need more than half of its other goods to make up for it. If it is not
donated, one end takes it, and the other agent is either *compensated* with that much revenue or, under EFX, the
taker is *sole*. These are the good's *options*. Two options conflict if they give one good to both its ends, or a
sole agent a good from another pair, or if they make two agents sole between whom lies a good that is not precious.
What compensation needs beyond its indispensable goods is a quota in a flow.

Take any fair orientation, and the option that each of its precious goods has there. Only conflicts of the last kind
are left, each through a donated good of its own, and dropping one option for each gives an independent set that
the flow can serve. So the charity is at least the number of precious goods less the largest such set. All other
demands are left out, and `nogoods` brings in those that turn out to matter.
"""

from typing import NamedTuple

import numpy as np

from fairorient.core.edge_ends import end_of, good_of, other_end
from fairorient.core.problem import Problem, agent_across
from fairorient.engines.graph.hall.flow import (
    MOST_UNITS,
    Flow,
    fill_quotas,
    is_stuck,
    list_wanted,
    start_flow,
    units_for,
)
from fairorient.engines.graph.independent_set.graph import Graph, connect, edgeless_graph
from fairorient.runtime.arrays import zero_ints
from fairorient.runtime.jit import Flags, Ids, Ints, hot, inline, inner, kernel
from fairorient.runtime.refs import Ref, ref

NO_OWNER = -1
_SCANS_PER_GOOD = 1000


class Options(NamedTuple):
    p: Problem
    potential: Ints  # by agent: its revenue if it took every good that it may
    precious: Flags  # by good; at most one of a pair
    taker: Ids  # by option: the end that takes the good
    is_sole: Flags  # by option


@hot
def _is_precious(p: Ref[Problem], potential: Ints, e: int) -> bool:
    for end in range(end_of(e, 0), end_of(e + 1, 0)):
        v = p.agent[end]
        others = potential[v] - p.base[v] - p.value[end] * p.open[end]
        if agent_across(p, end) == v or (p.open[other_end(end)] and 2 * (p.value[end] - p.base[v]) <= others):
            return False
    return True


@inline
def _surplus(p: Ref[Problem], potential: int, taker: int) -> int:
    """How much more than makes up for the good the other agent could get, who has this potential."""
    loser = other_end(taker)
    return potential - p.value[loser] * (1 + p.open[loser])


@kernel
def list_options(problem: Problem, efx: bool) -> Options:
    p = ref(problem)
    potential = problem.base.copy()
    for end in range(2 * p.m):
        potential[p.agent[end]] += p.value[end] * p.open[end]
    precious = np.full(p.m, 0, np.int8)
    taker = np.empty(4 * p.m, np.int32)
    is_sole = np.empty(4 * p.m, np.int8)
    count = 0
    last_pair = -1
    for e in range(p.m):
        if p.pair[e] == last_pair or not _is_precious(p, potential, e):
            continue
        last_pair = p.pair[e]
        precious[e] = 1
        for end in range(end_of(e, 0), end_of(e + 1, 0)):
            for sole in range(2):
                if p.open[end] and (efx if sole else _surplus(p, potential[agent_across(p, end)], end) >= 0):
                    taker[count] = end
                    is_sole[count] = sole
                    count += 1
    return Options(p=problem, potential=potential, precious=precious, taker=taker[:count], is_sole=is_sole[:count])


@hot
def insists_on(o: Ref[Options], option: int, end: int) -> bool:
    """Whether an option has an end take its good."""
    p = o.p
    taker = o.taker[option]
    if good_of(end) == good_of(taker):
        return end == taker
    compensated = not o.is_sole[option] and p.agent[end] == agent_across(p, taker)
    return compensated and p.open[end] != 0 and p.value[end] > _surplus(p, o.potential[p.agent[end]], taker)


@hot
def rules_out(o: Ref[Options], option: int, end: int) -> bool:
    """Whether an option keeps an end from taking its good."""
    p = o.p
    taker = o.taker[option]
    if insists_on(o, option, other_end(end)):
        return True
    is_elsewhere = p.pair[good_of(end)] != p.pair[good_of(taker)]
    return o.is_sole[option] != 0 and p.agent[end] == p.agent[taker] and is_elsewhere


@hot
def _clash(o: Ref[Options], first: int, second: int, e: int, owner: int) -> bool:
    """Whether two options conflict over a good. If it has an owner, only that one pays for donating it."""
    neither_end = True
    for end in range(end_of(e, 0), end_of(e + 1, 0)):
        by_first = rules_out(o, first, end)
        by_second = rules_out(o, second, end)
        if (by_first and insists_on(o, second, end)) or (by_second and insists_on(o, first, end)):
            return True
        neither_end &= by_first or by_second
    between_soles = o.is_sole[first] and o.is_sole[second] and o.p.agent[end_of(e, 0)] != o.p.agent[end_of(e, 1)]
    is_paid_for = owner == NO_OWNER or owner in (good_of(o.taker[first]), good_of(o.taker[second]))
    return neither_end and between_soles != 0 and is_paid_for and not o.precious[e]


@inner
def _connect_conflicts(options: Options, owner: Ids, g: Graph) -> None:
    """An option concerns the two agents of its good, so it can clash only with those of the same or a neighbour."""
    o = ref(options)
    p = o.p
    head = np.full(p.n, -1, np.int32)  # by agent: a list of entries, two for each option
    following = np.empty(2 * g.size, np.int32)
    for entry in range(2 * g.size):
        v = p.agent[o.taker[entry // 2] ^ entry % 2]
        following[entry] = head[v]
        head[v] = entry
    for option in range(g.size):
        v = p.agent[o.taker[option]] if o.is_sole[option] else agent_across(p, o.taker[option])
        for i in range(p.first[v], p.first[v + 1]):
            e = good_of(p.ends[i])
            for u in (v + 0, agent_across(p, p.ends[i])):
                entry = head[u]
                while entry >= 0:
                    other = entry // 2
                    entry = following[entry]
                    same_good = good_of(o.taker[other]) == good_of(o.taker[option])
                    if other != option and (same_good or _clash(o, option, other, e, owner[e])):
                        connect(g, option, other)


@kernel
def option_flow(o: Options) -> Flow:
    """Over the goods that are not precious. Values are the units if both ends agree on them."""
    p = o.p
    by_value = True
    for e in range(p.m):
        value = p.value[end_of(e, 0)]
        agreed = value == p.value[end_of(e, 1)] or not (p.open[end_of(e, 0)] and p.open[end_of(e, 1)])
        by_value &= max(value, p.value[end_of(e, 1)]) < MOST_UNITS and (agreed or o.precious[e] != 0)
    return start_flow(p, by_value, o.precious)


@inner
def _set_quotas(options: Options, g: Graph) -> None:
    """A compensated agent is credited with its other precious goods. Quotas that can never bind are left at 0."""
    o = ref(options)
    p = o.p
    flow = option_flow(options)
    f = ref(flow)
    dearest = np.empty(2 * p.m + 1, np.int64)
    highest = zero_ints(p.n)
    for option in range(g.size):
        loser = other_end(o.taker[option])
        v = p.agent[loser]
        g.claimant[option] = v
        if o.is_sole[option]:
            continue
        need = p.value[loser] - p.base[v]
        for i in range(p.first[v], p.first[v + 1]):
            if o.precious[good_of(p.ends[i])] and p.ends[i] != loser:
                need -= p.value[p.ends[i]] * p.open[p.ends[i]]
        wanted = list_wanted(f, v, dearest, options.p.value)
        g.quota[option] = units_for(f, dearest, wanted, need)
        highest[v] = max(highest[v], g.quota[option])
    for v in range(p.n):
        f.spare[v] -= highest[v]
    if fill_quotas(flow, 0, _SCANS_PER_GOOD * p.m) == p.n:
        for option in range(g.size):
            if not is_stuck(f, g.claimant[option]):
                g.quota[option] = 0


@kernel
def conflict_graph(options: Options, owner: Ids) -> Graph:
    g = edgeless_graph(len(options.taker))
    _connect_conflicts(options, owner, g)
    _set_quotas(options, g)
    return g


@kernel
def open_ends(options: Options, chosen: Flags, donate_the_rest: bool) -> Flags:
    """The ends that chosen options leave open. The precious goods without one are donated, or left to the search."""
    o = ref(options)
    p = o.p
    is_open = options.p.open.copy()
    if donate_the_rest:
        for end in range(2 * p.m):
            is_open[end] &= not o.precious[good_of(end)]
    for option in range(len(chosen)):
        if not chosen[option]:
            continue
        taker = o.taker[option]
        is_open[taker] = 1
        v = p.agent[taker] if o.is_sole[option] else agent_across(p, taker)
        for i in range(p.first[v], p.first[v + 1]):
            for end in (p.ends[i] + 0, other_end(p.ends[i])):
                if rules_out(o, option, end):
                    is_open[end] = 0
    return is_open
