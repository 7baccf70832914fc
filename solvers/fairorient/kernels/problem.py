"""The form in which the general methods see an instance, or what is left of one.

Good e has the ends 2e and 2e + 1, so `end ^ 1` is the other end. A *bundle* here is all goods between one pair
of agents. The goods of a bundle are consecutive and face the same way, a component's goods and agents are
consecutive, and agents are numbered breadth first. A loop is a bundle of its own whose second end is closed and
worthless, so that most code needs no case for loops.

An orientation is an array of sides, one a good: 0 or 1 for the end that takes it, or CHARITY.
"""

from typing import NamedTuple

import numpy as np

from fairorient.kernels.jit import Flags, Ids, Ints, Rows, inline, inner, kernel
from fairorient.kernels.refs import Ref

CHARITY = 2


class Problem(NamedTuple):
    n: int
    m: int
    agent: Ids  # by end
    value: Ints  # by end: what the good is worth to that end's agent
    open: Flags  # by end: whether it may take the good
    origin: Ids  # by good: the end in the instance that its first end stands for
    bundle: Ids  # by good: the first good of its bundle
    size: Ids  # by good: how many goods its bundle has
    first: Ids  # by agent: where its ends begin in `ends`
    ends: Ids  # each agent's ends, bundle after bundle
    base: Ints  # by agent: revenue from outside the problem
    floor: Ints  # by agent: demand from outside the problem
    parts: Ids  # the first good of each component, and m


@inner
def _link(agent: Ids, n: int) -> tuple[Ids, Ids]:
    first, ends = np.zeros(n + 2, np.int32), np.empty(len(agent), np.int32)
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
    """An instance in input order, with no bundles or parts yet: fit only for `gather`."""
    m = len(goods)
    agent, value, is_open = np.empty(2 * m, np.int32), np.empty(2 * m, np.int64), np.empty(2 * m, np.int8)
    origin, none = np.empty(m, np.int32), np.empty(0, np.int32)
    for e in range(m):
        proper = goods[e, 0] != goods[e, 1]
        agent[2 * e], agent[2 * e + 1], origin[e] = goods[e, 0], goods[e, 1], 2 * e
        value[2 * e], value[2 * e + 1] = goods[e, 2], goods[e, 3] * proper
        is_open[2 * e], is_open[2 * e + 1] = 1, proper
    first, ends = _link(agent, n)
    return Problem(n, m, agent, value, is_open, origin, none, none, first, ends, base, np.zeros(n, np.int64), none)


@kernel
def gather(p: Problem, keep: Flags) -> Problem:
    """The goods marked in `keep` and their agents, arranged as a problem of their own."""
    m = 0
    for e in range(p.m):
        m += keep[e]
    taken, bundle, size = np.empty(m, np.int32), np.empty(m, np.int32), np.empty(m, np.int32)
    queue, parts = np.empty(p.n, np.int32), np.empty(p.n + 1, np.int32)
    number, count, start = np.zeros(p.n, np.int32), np.zeros(p.n, np.int32), np.zeros(p.n, np.int32)
    n = done = placed = components = 0
    for seed in range(p.m):
        if not keep[seed] or number[p.agent[2 * seed]]:
            continue
        parts[components], queue[n] = placed, p.agent[2 * seed]
        number[queue[n]] = n + 1
        components, n = components + 1, n + 1
        while done < n:
            u = queue[done]
            done += 1
            for i in range(p.first[u], p.first[u + 1]):
                count[p.agent[p.ends[i] ^ 1]] += keep[p.ends[i] >> 1]
            for i in range(p.first[u], p.first[u + 1]):
                end = p.ends[i]
                v = p.agent[end ^ 1]
                if not keep[end >> 1]:
                    continue
                if number[v] == 0:
                    queue[n], number[v] = v, n + 1
                    n += 1
                if number[v] > done or (v == u and end & 1 == 0):
                    if count[v] or v == u:
                        goods = 1 if v == u else count[v]
                        for e in range(placed, placed + goods):
                            bundle[e], size[e] = placed, goods
                        start[v] = placed
                        placed += goods
                    taken[start[v]] = end
                    start[v] += 1
                count[v] = 0
    parts[components] = m
    agent, value, is_open = np.empty(2 * m, np.int32), np.empty(2 * m, np.int64), np.empty(2 * m, np.int8)
    for end in range(2 * m):
        old = taken[end >> 1] ^ (end & 1)
        agent[end], value[end], is_open[end] = number[p.agent[old]] - 1, p.value[old], p.open[old]
    for e in range(m):
        taken[e] = p.origin[taken[e] >> 1] ^ (taken[e] & 1)
    base, floor = np.empty(n, np.int64), np.empty(n, np.int64)
    for v in range(n):
        base[v], floor[v] = p.base[queue[v]], p.floor[queue[v]]
    first, ends = _link(agent, n)
    return Problem(n, m, agent, value, is_open, taken, bundle, size, first, ends, base, floor, parts[: components + 1])


@kernel
def lift(origin: Ids, sides: Flags, whole: Flags) -> None:
    """Write a problem's orientation into the instance's."""
    for e in range(len(origin)):
        whole[origin[e] >> 1] = CHARITY if sides[e] == CHARITY else sides[e] ^ (origin[e] & 1)


@inline
def agent_at(p: Ref[Problem], end: int) -> int:
    """In 64 bits, for use in a tuple: numba loops only over tuples of one type."""
    return p.agent[end] + 0


@inline
def highest_demand(p: Ref[Problem], v: int) -> int:
    """The most that an agent can ever need to envy nobody."""
    top, load = p.floor[v], 0
    for i in range(p.first[v], p.first[v + 1]):
        end = p.ends[i]
        load = (0 if p.bundle[end >> 1] == end >> 1 else load) + p.value[end] * p.open[end ^ 1]
        top = max(top, load)
    return top
