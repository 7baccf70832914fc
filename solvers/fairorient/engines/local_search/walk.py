"""Local search for a fair orientation that donates nothing more than the draft does.

Each step takes an unhappy agent and passes one good across its edge: to that agent, or under EFX away from the
envied one. The move that leaves the least weight of unhappy agents wins. An agent that stays unhappy gains
weight, which is what leads out of a local minimum.
"""

from typing import NamedTuple

import numpy as np

from fairorient.engines.edge_ends import CHARITY
from fairorient.engines.local_search.draft import CONTENT, Draft, grievance, move, shift, sole_viewer
from fairorient.engines.problem import agent_at
from fairorient.runtime.jit import Ids, Ints, hot, inline, kernel
from fairorient.runtime.refs import Ref, ref

_MOST_TRIALS = 8
_TABU_STEPS = 2
_PRICE_OF_CHARITY = 1.15


class Walk(NamedTuple):
    d: Draft
    weight: Ids  # by agent
    moved: Ints  # by good: the step until which it stays put
    state: Ints  # the random generator, and the step


def start_walk(d: Draft, seed: int) -> Walk:
    return Walk(d, np.ones(d.p.n, np.int32), np.zeros(d.p.m, np.int64), np.array([seed % 2**63, 0], np.int64))


@inline
def random_below(generator: int, bound: int) -> tuple[int, int]:
    """The next state of a linear congruential generator, and a number from its high bits."""
    generator = generator * 6364136223846793005 + 1442695040888963407
    return generator, ((generator >> 33) & 0x7FFFFFFF) * bound >> 31


@inline
def _draw(w: Ref[Walk], bound: int) -> int:
    w.state[0], number = random_below(w.state[0], bound)
    return number


@hot
def _pain(w: Ref[Walk], v: int) -> float:
    """An unhappy agent's weight, and a little more the further it is from content."""
    d = w.d
    at, deficit = grievance(d, v)
    if at == CONTENT:
        return 0.0
    distance = deficit / d.top[v]
    if d.efx and at >= 0:
        distance = min(distance, 1 - 1.5 / (d.held[d.p.agent[d.p.ends[at] ^ 1]] + 1))
    return w.weight[v] * (1 + distance)


@hot
def _gain(w: Ref[Walk], e: int, side: int) -> float:
    """How much pain goes if a good moves to another side."""
    d, was = w.d, w.d.sides[e]
    u, v = agent_at(d.p, 2 * e), agent_at(d.p, 2 * e + 1)
    hurt = sole_viewer(d, v if side else u) if d.efx and side != CHARITY else -1
    shift(d, e, side)
    helped = sole_viewer(d, v if was else u) if d.efx and was != CHARITY else -1
    hurt, helped = -1 if hurt in (u, v) else hurt, -1 if helped in (u, v, hurt) else helped
    gain = 0.0
    for sign in (-1, 1):
        for agent in (u, v if v != u else -1, hurt, helped):
            if agent >= 0 and d.revenue[agent] < d.top[agent]:
                gain += sign * _pain(w, agent)
        shift(d, e, was)
    return gain


@hot
def _best_move(w: Ref[Walk], v: int, flip: int, best: int, most: float) -> tuple[int, float]:
    """Try some goods at an agent: taking them if `flip` is 0, giving them away if it is 1."""
    d, p = w.d, w.d.p
    degree, trials = p.first[v + 1] - p.first[v], 0
    i = p.first[v] + _draw(w, degree)
    for _ in range(degree):
        i = i + 1 if i + 1 < p.first[v + 1] else p.first[v]
        end = p.ends[i] ^ flip
        if d.sides[end >> 1] != (end ^ 1) & 1 or not p.open[end] or w.moved[end >> 1] > w.state[1]:
            continue
        if flip or p.value[end]:
            gain = _gain(w, end >> 1, end & 1)
            if gain > most:
                best, most = end, gain
            trials += 1
            if trials == _MOST_TRIALS:
                break
    return best, most


@kernel
def walk(state: Walk, effort: int, stubborn: int) -> bool:
    """Go on for some `effort`. True at the end: when no suspect is left, or an agent's weight reaches `stubborn`."""
    w = ref(state)
    d, p = w.d, w.d.p
    while d.suspects[p.n] and effort > 0:
        place = _draw(w, min(d.suspects[p.n], 4))
        place = d.suspects[p.n] - 1 - place
        v = d.suspects[place]
        at, _ = grievance(d, v)
        if at == CONTENT:
            d.suspects[p.n] -= 1
            d.suspects[place], d.suspected[v] = d.suspects[d.suspects[p.n]], 0
            continue
        w.state[1] += 1
        effort -= 1 + (p.first[v + 1] - p.first[v] >> 3) + (d.scanned[0] >> 8)
        d.scanned[0] = 0
        best, most = _best_move(w, v, 0, -1, -np.inf)
        if d.efx and at >= 0:
            holder = p.agent[p.ends[at] ^ 1]
            effort -= p.first[holder + 1] - p.first[holder] >> 5
            best, most = _best_move(w, holder, 1, best, most)
        if most <= 0:
            w.weight[v] += 1
            if w.weight[v] >= stubborn:
                return True
        if best >= 0 and (most >= 0 or _draw(w, 4) == 0):
            w.moved[best >> 1] = w.state[1] + _TABU_STEPS
            move(d, best >> 1, best & 1)
    return d.suspects[p.n] == 0


@kernel
def anneal(state: Walk, steps: int, temperature: float) -> None:
    """Random moves, donations among them, taken by the Metropolis rule. For EFX, where a donation seldom makes
    another agent unhappy, so that an unhappy agent and a donated good cost about the same."""
    w = ref(state)
    d, p = w.d, w.d.p
    d.scanned[0] = 0
    while steps > d.scanned[0] >> 6:
        steps -= 1
        e = w.state[1] = w.state[1] + 1 if w.state[1] + 1 < p.m else 0
        was, luck = d.sides[e], _draw(w, 1 << 30)
        side = luck & 1 if was == CHARITY else CHARITY if luck & 3 == 0 else 1 - was
        if side != CHARITY and not p.open[2 * e + side]:
            continue
        gain = _gain(w, e, side) + _PRICE_OF_CHARITY * (int(was == CHARITY) - int(side == CHARITY))
        if gain >= 0 or np.exp(gain / temperature) * (1 << 30) > luck:
            move(d, e, side)
