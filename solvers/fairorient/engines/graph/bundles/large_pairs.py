"""Finding the pairs that can make a graph as hard as Partition, and what their agents have outside them.

An agent with two comparable pairs of many goods can make up for an uneven split of either. So a pair is *large* if it
has many goods, and for each of its agents any other such pair weighs half of it at most, as does the agent's floor.
No two large pairs share an agent.
"""

import numpy as np

from fairorient.core.edge_ends import CHARITY, end_of, good_of, other_end, side_of
from fairorient.core.problem import Problem, agent_across, degree, pair_stop
from fairorient.runtime.jit import Flags, Ints, hot, inline, inner, kernel
from fairorient.runtime.refs import Ref, ref

_FEWEST_GOODS = 8
_SCANS_PER_GOOD = 16
# Well above the relative error of the few operations that one good adds.
_FLOAT_ERROR = 1e-14


@inline
def _load(p: Ref[Problem], start: int, stop: int) -> int:
    """The most that an agent can see across one pair, whose ends it has from `start` to `stop`."""
    load = 0
    for i in range(start, stop):
        load += p.value[p.ends[i]] * p.open[other_end(p.ends[i])]
    return load


@inline
def _worth(p: Ref[Problem], pair: int, side: int) -> int:
    total = 0
    for e in range(pair, pair + p.pair_size[pair]):
        total += p.value[end_of(e, side)]
    return total


@hot
def _other_demand(p: Ref[Problem], pair: int, side: int, fewest_goods: int) -> int:
    """The most that an agent can be made to need by its floor, and by its other pairs of at least so many goods."""
    v = p.agent[end_of(pair, side)]
    demand = p.floor[v]
    start = p.first[v] + 0
    while start < p.first[v + 1]:
        stop = pair_stop(p, start)
        if good_of(p.ends[start]) != pair and stop - start >= fewest_goods:
            demand = max(demand, _load(p, start, stop))
        start = stop
    return demand


@inline
def _outweighs_the_rest(p: Ref[Problem], pair: int, side: int) -> bool:
    worth = _worth(p, pair, side)
    return worth > 1 and _other_demand(p, pair, side, _FEWEST_GOODS) <= (worth + 1) // 2


@inner
def _heaviest_pairs(p: Ref[Problem]) -> Ints:
    """By agent: the first good of the pair that it values most among those of many goods, or -1."""
    heaviest = np.full(p.n, -1, np.int64)
    weight = np.full(p.n, 0, np.int64)
    for pair in range(p.m):
        if p.pair[pair] != pair or p.pair_size[pair] < _FEWEST_GOODS:
            continue
        for side in range(2):
            total = _worth(p, pair, side)
            v = p.agent[end_of(pair, side)]
            if total > weight[v]:
                weight[v] = total
                heaviest[v] = pair
    return heaviest


@kernel
def large_pairs(problem: Problem) -> Ints:
    """The first good of each."""
    p = ref(problem)
    heaviest = _heaviest_pairs(p)
    found = np.empty(p.m // _FEWEST_GOODS, np.int64)
    count = 0
    for v in range(p.n):
        pair = heaviest[v]
        if pair < 0 or v != p.agent[end_of(pair, 0)] or heaviest[p.agent[end_of(pair, 1)]] != pair:
            continue
        if _outweighs_the_rest(p, pair, 0) and _outweighs_the_rest(p, pair, 1):
            found[count] = pair
            count += 1
    return found[:count]


@hot
def _envy_free_gain(p: Ref[Problem], start: int, stop: int, most: int) -> int:
    """A bound on what an agent gets from one pair if its neighbour is not to envy it, or `most` if that is less.

    The neighbour can give up half of all that it might hold. At any rate of exchange, that is worth no more to the
    agent than the rate says, plus what the agent values goods above the rate.
    """
    end = p.ends[start]
    neighbour = agent_across(p, end)
    worth = _worth(p, good_of(end), side_of(end))
    rate = worth / max(1, _worth(p, good_of(end), side_of(other_end(end))))
    holdings = p.base[neighbour]
    for i in range(p.first[neighbour], p.first[neighbour + 1]):
        holdings += p.value[p.ends[i]]
    gain = rate * holdings / 2
    for i in range(start, stop):
        gain += max(0.0, p.value[p.ends[i]] - rate * p.value[other_end(p.ends[i])])
    gain += _FLOAT_ERROR * (stop - start) * (gain + worth)
    return int(gain) if gain < most else most


@kernel
def prospects(problem: Problem, pair: int, side: int, envy_free: bool) -> tuple[int, int, int]:
    """For one agent of a pair: the most revenue from outside it, how much of the demand from outside it the pair
    might meet, and the most goods in another pair."""
    p = ref(problem)
    v = p.agent[end_of(pair, side)]
    potential = p.base[v]
    demand = _other_demand(p, pair, side, 1)
    widest = 0
    start = p.first[v] + 0
    while start < p.first[v + 1]:
        stop = pair_stop(p, start)
        if good_of(p.ends[start]) != pair:
            gain = 0
            for i in range(start, stop):
                gain += p.value[p.ends[i]] * p.open[p.ends[i]]
            size = stop - start
            if envy_free and size > 1 and degree(p, agent_across(p, p.ends[start])) <= _SCANS_PER_GOOD * size:
                gain = _envy_free_gain(p, start, stop, gain)
            potential += gain
            widest = max(widest, size)
        elif envy_free:
            demand = _envy_free_gain(p, start, stop, min(demand, _worth(p, pair, side)))
        start = stop
    return potential, demand, widest


@kernel
def standing(problem: Problem, pair: int, side: int, sides: Flags) -> tuple[int, int, int]:
    """For one agent of a pair, from outside it: its revenue, its demand under EF, and how many goods it holds."""
    p = ref(problem)
    v = p.agent[end_of(pair, side)]
    revenue = p.base[v]
    demand = p.floor[v]
    held = 0
    start = p.first[v] + 0
    while start < p.first[v + 1]:
        stop = pair_stop(p, start)
        if good_of(p.ends[start]) != pair:
            seen = 0
            for i in range(start, stop):
                end = p.ends[i]
                if sides[good_of(end)] == side_of(end):
                    revenue += p.value[end]
                    held += 1
                elif sides[good_of(end)] != CHARITY and agent_across(p, end) != v:
                    seen += p.value[end]
            demand = max(demand, seen)
        start = stop
    return revenue, demand, held
