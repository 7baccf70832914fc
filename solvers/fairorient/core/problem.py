"""The form in which most engines see an instance, or what is left of one.

A *pair* is all goods between two agents. The goods of a pair are consecutive and face the same way, a component's
goods and agents are consecutive, and agents are numbered breadth first. A loop is a pair of its own whose second end
is closed and worthless, so that most code needs no case for loops.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fairorient.core.edge_ends import CHARITY, end_of, good_of, other_end, other_ends, side_of
from fairorient.runtime.jit import Flags, Ids, Ints, Rows, inline, inner, kernel
from fairorient.runtime.memory import AHEAD, prefetch
from fairorient.runtime.refs import Ref

# A larger problem does not fit the processor's nearer caches.
_CACHED_GOODS = 20_000
_STAGE = 3


class Problem(NamedTuple):
    n: int
    m: int
    agent: Ids  # by end
    value: Ints  # by end: what the good is worth to that end's agent
    open: Flags  # by end: whether it may take the good
    origin: Ids  # by good: the end in the instance that its first end stands for
    pair: Ids  # by good: the first good of its pair
    pair_size: Ids  # by good: how many goods its pair has
    first: Ids  # by agent: where its ends begin in `ends`
    ends: Ids  # each agent's ends, pair after pair
    base: Ints  # by agent: revenue from outside the problem
    floor: Ints  # by agent: demand from outside the problem
    components: Ids  # the first good of each component, and m


class _Arrangement(NamedTuple):
    """The breadth-first search of `gather`."""

    facing: Ids  # by new good: the old end that becomes its first
    pair: Ids
    pair_size: Ids
    queue: Ids  # by new agent: the old one
    number: Ids  # by old agent: 1 + the new one
    shared: Ids  # by old agent: how many goods it shares with the agent at hand; 0 between agents
    place: Ids  # by old agent: where the next of those goes


@inner
def _link(agent: Ids, n: int) -> tuple[Ids, Ids]:
    """`first` and `ends`."""
    first = np.zeros(n + 2, np.int32)
    ends = np.empty(len(agent), np.int32)
    for end in range(len(agent)):
        first[agent[end] + 2] += 1
    for v in range(n):
        first[v + 2] += first[v + 1]
    for end in range(len(agent)):
        ends[first[agent[end] + 1]] = end
        first[agent[end] + 1] += 1
    return first, ends


@kernel
def unarranged(goods: Rows, n: int, base: Ints) -> Problem:
    """An instance in input order, with no pairs or components yet: fit only for `gather`."""
    m = len(goods)
    agent = np.empty(2 * m, np.int32)
    value = np.empty(2 * m, np.int64)
    is_open = np.empty(2 * m, np.int8)
    origin = np.empty(m, np.int32)
    for e in range(m):
        origin[e] = end_of(e, 0)
        for side in range(2):
            end = end_of(e, side)
            agent[end] = goods[e, side]
            is_open[end] = side == 0 or goods[e, 0] != goods[e, 1]
            value[end] = goods[e, 2 + side] * is_open[end]
    first, ends = _link(agent, n)
    unset = np.empty(0, np.int32)
    return Problem(
        n=n,
        m=m,
        agent=agent,
        value=value,
        open=is_open,
        origin=origin,
        pair=unset,
        pair_size=unset,
        first=first,
        ends=ends,
        base=base,
        floor=np.zeros(n, np.int64),
        components=unset,
    )


@inline
def _visit(p: Problem, keep: Flags, a: _Arrangement, u: int, agents: int, goods: int) -> tuple[int, int]:
    """Number an agent's new neighbours and place its goods. Returns how many agents and goods have a place now."""
    for i in range(p.first[u], p.first[u + 1]):
        a.shared[p.agent[other_end(p.ends[i])]] += keep[good_of(p.ends[i])]
    for i in range(p.first[u], p.first[u + 1]):
        end = p.ends[i]
        v = p.agent[other_end(end)]
        if not keep[good_of(end)]:
            continue
        if a.number[v] == 0:
            a.queue[agents] = v
            agents += 1
            a.number[v] = agents
        if a.number[v] > a.number[u] or (v == u and side_of(end) == 0):
            size = 1 if v == u else a.shared[v]
            if size:
                for e in range(goods, goods + size):
                    a.pair[e] = goods
                    a.pair_size[e] = size
                a.place[v] = goods
                goods += size
            a.facing[a.place[v]] = end
            a.place[v] += 1
        a.shared[v] = 0
    return agents, goods


@inline
def _fetch_ahead(p: Problem, keep: Flags, a: _Arrangement, visited: int) -> None:
    """Each load of a visit waits for the one before, so each is started a stage earlier than the next."""
    prefetch(p.first, a.queue[visited + 4 * _STAGE])
    prefetch(p.ends, p.first[a.queue[visited + 3 * _STAGE]])
    u = a.queue[visited + 2 * _STAGE]
    for i in range(p.first[u], p.first[u + 1]):
        prefetch(p.agent, p.ends[i])
        prefetch(keep, good_of(p.ends[i]))
    u = a.queue[visited + _STAGE]
    for i in range(p.first[u], p.first[u + 1]):
        v = p.agent[other_end(p.ends[i])]
        prefetch(a.shared, v)
        prefetch(a.number, v)
        prefetch(a.place, v)


@inner
def _rearranged(p: Problem, a: _Arrangement, n: int, components: Ids) -> Problem:
    m = len(a.facing)
    agent = np.empty(2 * m, np.int32)
    value = np.empty(2 * m, np.int64)
    is_open = np.empty(2 * m, np.int8)
    origin = np.empty(m, np.int32)
    for e in range(m):
        if m > _CACHED_GOODS:
            ahead = a.facing[min(e + AHEAD, m - 1)]
            prefetch(p.agent, ahead)
            prefetch(p.value, ahead)
            prefetch(p.origin, good_of(ahead))
        origin[e] = p.origin[good_of(a.facing[e])] ^ side_of(a.facing[e])
        for side in range(2):
            old = a.facing[e] ^ side
            agent[end_of(e, side)] = a.number[p.agent[old]] - 1
            value[end_of(e, side)] = p.value[old]
            is_open[end_of(e, side)] = p.open[old]
    base = np.empty(n, np.int64)
    floor = np.empty(n, np.int64)
    for v in range(n):
        base[v] = p.base[a.queue[v]]
        floor[v] = p.floor[a.queue[v]]
    first, ends = _link(agent, n)
    return Problem(
        n=n,
        m=m,
        agent=agent,
        value=value,
        open=is_open,
        origin=origin,
        pair=a.pair,
        pair_size=a.pair_size,
        first=first,
        ends=ends,
        base=base,
        floor=floor,
        components=components,
    )


@kernel
def gather(p: Problem, keep: Flags) -> Problem:
    """The goods marked in `keep` and their agents, arranged as a problem of their own."""
    m = 0
    for e in range(p.m):
        m += keep[e]
    a = _Arrangement(
        facing=np.empty(m, np.int32),
        pair=np.empty(m, np.int32),
        pair_size=np.empty(m, np.int32),
        queue=np.empty(p.n, np.int32),
        number=np.zeros(p.n, np.int32),
        shared=np.zeros(p.n, np.int32),
        place=np.zeros(p.n, np.int32),
    )
    starts = np.empty(p.n + 1, np.int32)
    components = agents = goods = visited = 0
    for seed in range(p.m):
        root = p.agent[end_of(seed, 0)]
        if not keep[seed] or a.number[root]:
            continue
        starts[components] = goods
        components += 1
        a.queue[agents] = root
        agents += 1
        a.number[root] = agents
        while visited < agents:
            if m > _CACHED_GOODS and visited + 4 * _STAGE < agents:
                _fetch_ahead(p, keep, a, visited)
            agents, goods = _visit(p, keep, a, a.queue[visited], agents, goods)
            visited += 1
    starts[components] = m
    return _rearranged(p, a, agents, starts[: components + 1])


@inner
def _is_simple(p: Problem) -> bool:
    last_neighbour = np.full(p.n, -1, np.int32)
    for v in range(p.n):
        for i in range(p.first[v], p.first[v + 1]):
            across = p.agent[other_end(p.ends[i])]
            if last_neighbour[across] == v and across != v:
                return False
            last_neighbour[across] = v
    return True


@inner
def with_pairs(p: Problem) -> Problem:
    """`gather` of all goods, for one who needs no components. That spares a simple graph the search."""
    if not _is_simple(p):
        return gather(p, np.full(p.m, 1, np.int8))
    pair = np.empty(p.m, np.int32)
    for e in range(p.m):
        pair[e] = e
    return Problem(
        n=p.n,
        m=p.m,
        agent=p.agent,
        value=p.value,
        open=p.open,
        origin=p.origin,
        pair=pair,
        pair_size=np.full(p.m, 1, np.int32),
        first=p.first,
        ends=p.ends,
        base=p.base,
        floor=p.floor,
        components=p.components,
    )


@inner
def filtered(p: Problem, keep: Flags, m: int) -> Problem:
    """`gather` of m goods of a problem that has pairs, for one who needs no components. They keep their order."""
    unused = np.empty(0, np.int32)
    a = _Arrangement(
        facing=np.empty(m, np.int32),
        pair=np.empty(m, np.int32),
        pair_size=np.zeros(m, np.int32),
        queue=np.empty(p.n, np.int32),
        number=np.zeros(p.n, np.int32),
        shared=unused,
        place=unused,
    )
    goods = 0
    for e in range(p.m):
        if keep[e]:
            continues_pair = goods > 0 and good_of(a.facing[goods - 1]) >= p.pair[e]
            a.facing[goods] = end_of(e, 0)
            a.pair[goods] = a.pair[goods - 1] if continues_pair else goods
            a.pair_size[a.pair[goods]] += 1
            a.number[p.agent[end_of(e, 0)]] = 1
            a.number[p.agent[end_of(e, 1)]] = 1
            goods += 1
    for e in range(m):
        a.pair_size[e] = a.pair_size[a.pair[e]]
    agents = 0
    for v in range(p.n):
        a.queue[agents] = v
        agents += a.number[v]
        a.number[v] = agents
    return _rearranged(p, a, agents, unused)


@kernel
def lift(origin: Ids, sides: Flags, whole: Flags) -> None:
    """Write a problem's orientation into the instance's."""
    for e in range(len(origin)):
        whole[good_of(origin[e])] = CHARITY if sides[e] == CHARITY else sides[e] ^ side_of(origin[e])


def rows_of(p: Problem) -> Rows:
    """A row (u, v, value to u, value to v) for each good."""
    return np.hstack([p.agent.reshape(-1, 2), p.value.reshape(-1, 2)])


def by_end(p: Problem, rows: NDArray[Any]) -> NDArray[Any]:
    """From a row of two numbers for each of the instance's goods, one number for each of the problem's ends."""
    return rows.ravel()[np.column_stack([p.origin, other_ends(p.origin)]).ravel()]


def lifted(p: Problem, sides: Flags) -> Flags:
    """An orientation of a problem with all goods, as one of the instance."""
    whole = np.full(p.m, CHARITY, np.int8)
    lift(p.origin, sides, whole)
    return whole


def restricted(origin: Ids, whole: Flags) -> Flags:
    """The inverse of `lift`: what an orientation of the instance does with a problem's goods."""
    sides = whole[origin >> 1]
    return np.where(sides == CHARITY, sides, sides ^ (origin & 1)).astype(np.int8)


@inline
def agent_at(p: Ref[Problem], end: int) -> int:
    """In 64 bits, for use in a tuple: numba loops only over tuples of one type."""
    return p.agent[end] + 0


@inline
def agent_across(p: Ref[Problem], end: int) -> int:
    return agent_at(p, other_end(end))


@inline
def degree(p: Ref[Problem], v: int) -> int:
    return p.first[v + 1] - p.first[v]


@inline
def pair_stop(p: Ref[Problem], start: int) -> int:
    """Where in `ends` the pair that begins at `start` is over."""
    return start + p.pair_size[good_of(p.ends[start])]


@inline
def highest_demand(p: Ref[Problem], v: int) -> int:
    """The most that an agent can ever need to envy nobody. For goods only."""
    highest = p.floor[v]
    load = 0
    for i in range(p.first[v], p.first[v + 1]):
        end = p.ends[i]
        if p.pair[good_of(end)] == good_of(end):
            load = 0
        load += p.value[end] * p.open[other_end(end)]
        highest = max(highest, load)
    return highest
