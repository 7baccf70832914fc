"""A local search on a draft, by the *pain* of unhappy agents.

The walk looks for a fair orientation that donates no more than the draft does. Each step takes an unhappy agent and
passes one good across its edge: to that agent, or away from the envied one. The move that leaves the least pain
wins. An agent that stays unhappy gains weight, which is what leads out of a local minimum.
"""

from typing import NamedTuple

import numpy as np

from fairorient.core.edge_ends import end_of, good_of, other_end, side_of
from fairorient.core.problem import agent_at, degree
from fairorient.core.rules import OTHERS_ZERO
from fairorient.engines.graph.local_search.draft import (
    CONTENT,
    NOBODY,
    Draft,
    envied_agent,
    grievance,
    holds,
    move,
    shift,
    sole_viewer,
)
from fairorient.runtime.arrays import zero_ints
from fairorient.runtime.jit import Ids, Ints, hot, inline, kernel
from fairorient.runtime.randomness import below, next_state
from fairorient.runtime.records import Record, single
from fairorient.runtime.refs import Ref, ref

#: What a step costs, in units of work.
WALK_STEP = 24

_MOST_TRIALS = 8
_RECENT_SUSPECTS = 4
_TABU_STEPS = 2
_NO_END = -1


class WalkCount(Record):
    random: int
    step: int
    work: int
    # The best move of the step at hand:
    end: int
    gain: float


class Walk(NamedTuple):
    d: Draft
    counts: WalkCount
    weight: Ids  # by agent
    tabu: Ints  # by good: the step until which it stays put


_COUNT = WalkCount.dtype


@inline
def warm_up_work(m: int) -> int:
    """For a walk before an exact search."""
    return WALK_STEP * (m + 100)


@inline
def patience(m: int) -> int:
    """An agent that stays unhappy longer probably sits where no fair orientation exists, which a walk cannot prove."""
    return 10 + m // 400


@kernel
def start_walk(d: Draft, seed: int) -> Walk:
    state = Walk(d=d, counts=single(_COUNT), weight=np.full(d.p.n, 1, np.int32), tabu=zero_ints(d.p.m))
    ref(state).counts.random = seed
    return state


@inline
def _draw(w: Ref[Walk], bound: int) -> int:
    w.counts.random = next_state(w.counts.random)
    return below(w.counts.random, bound)


@hot
def _pain(w: Ref[Walk], v: int) -> float:
    """An unhappy agent's weight, and a little more the further it is from content."""
    d = w.d
    at, envy = grievance(d, v)
    if at == CONTENT:
        return 0.0
    distance = envy / d.enough[v]
    if d.rule & OTHERS_ZERO and at >= 0:
        distance = min(distance, 1 - 1.5 / (d.held[envied_agent(d, at)] + 1))
    return w.weight[v] * (1 + distance)


@inline
def _joint_pain(w: Ref[Walk], u: int, v: int, hurt: int, helped: int) -> float:
    total = 0.0
    for agent in (u, v, hurt, helped):
        if agent != NOBODY and w.d.revenue[agent] < w.d.enough[agent]:
            total += _pain(w, agent)
    return total


@hot
def _gain(w: Ref[Walk], e: int, side: int) -> float:
    """How much pain goes if a good moves to another side."""
    d = w.d
    was = d.sides[e]
    u = agent_at(d.p, end_of(e, 0))
    v = agent_at(d.p, end_of(e, 1))
    hurt = sole_viewer(d, e, side)
    shift(d, e, side)
    helped = sole_viewer(d, e, was)
    if hurt in (u, v):
        hurt = NOBODY
    if helped in (u, v, hurt):
        helped = NOBODY
    if v == u:
        v = NOBODY
    after = _joint_pain(w, u, v, hurt, helped)
    shift(d, e, was)
    return _joint_pain(w, u, v, hurt, helped) - after


@hot
def _try_moves(w: Ref[Walk], v: int, away: bool) -> None:
    """Try some goods at an agent: taking them, or giving them `away`."""
    d = w.d
    p = d.p
    trials = 0
    i = p.first[v] + _draw(w, degree(p, v))
    for _ in range(degree(p, v)):
        i = i + 1 if i + 1 < p.first[v + 1] else p.first[v]
        taker = other_end(p.ends[i]) if away else p.ends[i]
        d.counts.scanned += 1
        if not holds(d, other_end(taker)) or not p.open[taker] or w.tabu[good_of(taker)] > w.counts.step:
            continue
        if away or p.value[taker] > 0:
            gain = _gain(w, good_of(taker), side_of(taker))
            if gain > w.counts.gain:
                w.counts.end = taker
                w.counts.gain = gain
            trials += 1
            if trials == _MOST_TRIALS:
                return


@inline
def _charge(w: Ref[Walk], work: int) -> None:
    w.counts.work += work + (w.d.counts.scanned >> 4)
    w.d.counts.scanned &= 15


@kernel
def walk(state: Walk, work: int, stubborn: int) -> bool:
    """Go on for some work. True at the end: when no suspect is left, or an agent's weight reaches `stubborn`."""
    w = ref(state)
    d = w.d
    until = w.counts.work + work
    while d.counts.suspects and w.counts.work < until:
        place = d.counts.suspects - 1 - _draw(w, min(d.counts.suspects, _RECENT_SUSPECTS))
        v = d.suspects[place]
        at, _ = grievance(d, v)
        if at == CONTENT:
            d.counts.suspects -= 1
            d.suspects[place] = d.suspects[d.counts.suspects]
            d.suspected[v] = 0
            _charge(w, 0)
            continue
        w.counts.step += 1
        w.counts.end = _NO_END
        w.counts.gain = -np.inf
        _try_moves(w, v, False)
        if d.rule & OTHERS_ZERO and at >= 0:
            _try_moves(w, envied_agent(d, at), True)
        if not d.plain:
            _try_moves(w, v, True)
        _charge(w, WALK_STEP)
        if w.counts.gain <= 0:
            w.weight[v] += 1
            if w.weight[v] >= stubborn:
                return True
        if w.counts.end != _NO_END and (w.counts.gain >= 0 or _draw(w, 4) == 0):
            w.tabu[good_of(w.counts.end)] = w.counts.step + _TABU_STEPS
            move(d, good_of(w.counts.end), side_of(w.counts.end))
    return d.counts.suspects == 0
