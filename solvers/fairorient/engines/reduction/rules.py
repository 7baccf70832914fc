"""Reductions that keep the minimum EF charity, and the existence of a complete orientation.

1. An end is closed when the other agent could never make up for the good. A good with both ends closed is donated.
2. A good goes to an open end when the other agent neither needs it nor can be made envious by its bundle.
   The taker only gains, and under EF nobody else sees the difference.
3. When nothing may be donated, a lone good with one open end goes there, and raises the other agent's floor.

None of them holds for EFX, where one more good can make its holder envied.
"""

from typing import NamedTuple

import numpy as np

from fairorient.engines.edge_ends import CHARITY
from fairorient.engines.problem import Problem, highest_demand
from fairorient.runtime.jit import Flags, Ids, hot, inline, kernel
from fairorient.runtime.refs import Ref, ref

# Agents of a higher degree wait until the others are done, so that a long cascade does not rescan them at each step.
_HUB_DEGREE = 24
_SCANS_PER_END = 16


class Reduction(NamedTuple):
    sides: Flags
    keep: Flags
    waiting: Flags
    stacks: Ids  # two stacks of n agents, the ordinary ones and the hubs, and then their two heights


def start_reduction(p: Problem) -> Reduction:
    sides, keep = np.full(p.m, CHARITY, np.int8), np.ones(p.m, np.int8)
    return Reduction(sides, keep, np.zeros(p.n, np.int8), np.zeros(2 * p.n + 2, np.int32))


@inline
def _wake(p: Ref[Problem], r: Ref[Reduction], v: int) -> None:
    if not r.waiting[v]:
        r.waiting[v] = 1
        hub = p.first[v + 1] - p.first[v] > _HUB_DEGREE
        r.stacks[hub * p.n + r.stacks[2 * p.n + hub]] = v
        r.stacks[2 * p.n + hub] += 1


@inline
def _give(p: Ref[Problem], r: Ref[Reduction], end: int) -> None:
    r.sides[end >> 1], r.keep[end >> 1] = end & 1, 0
    p.open[end] = p.open[end ^ 1] = 0
    p.base[p.agent[end]] += p.value[end]
    _wake(p, r, p.agent[end])


@inline
def _potential(p: Ref[Problem], v: int) -> int:
    total = p.base[v]
    for i in range(p.first[v], p.first[v + 1]):
        total += p.value[p.ends[i]] * p.open[p.ends[i]]
    return total


@hot
def _close(p: Ref[Problem], r: Ref[Reduction], v: int) -> bool:
    potential, closed = _potential(p, v), False
    for i in range(p.first[v], p.first[v + 1]):
        end = p.ends[i]
        if p.open[end ^ 1] and max(p.value[end], p.floor[v]) > potential - p.value[end] * p.open[end]:
            p.open[end ^ 1], closed = 0, True
            _wake(p, r, p.agent[end ^ 1])
    return closed


@hot
def _hand_over(p: Ref[Problem], r: Ref[Reduction], v: int, complete: bool) -> None:
    i = p.first[v]
    while i < p.first[v + 1]:
        stop, load, left = i + p.pair_size[p.ends[i] >> 1], 0, 0
        for j in range(i, stop):
            load += p.value[p.ends[j]] * p.open[p.ends[j] ^ 1]
            left += r.keep[p.ends[j] >> 1]
        harmless = load <= max(p.base[v], p.floor[v])
        for j in range(i, stop):
            end = p.ends[j]
            if not p.open[end ^ 1]:
                continue
            if p.value[end] == 0 or (harmless and not p.open[end]):
                _give(p, r, end ^ 1)
            elif complete and left == 1 and not p.open[end]:
                p.floor[v] = max(p.floor[v], p.value[end])
                _give(p, r, end ^ 1)
                _wake(p, r, v)
        i = stop


@kernel
def reduce_ef(problem: Problem, reduction: Reduction, complete: bool, give: bool) -> int:
    """Decide what can be decided, in place. Returns how many goods must be donated (if `complete`: 0 or more)."""
    p, r = ref(problem), ref(reduction)
    for v in range(p.n):
        _wake(p, r, v)
    heights, effort = 2 * p.n, _SCANS_PER_END * 2 * p.m
    while effort > 0 and r.stacks[heights] + r.stacks[heights + 1]:
        hub = r.stacks[heights] == 0
        r.stacks[heights + hub] -= 1
        v = r.stacks[hub * p.n + r.stacks[heights + hub]]
        r.waiting[v] = 0
        effort -= p.first[v + 1] - p.first[v]
        if p.base[v] >= highest_demand(p, v):
            for i in range(p.first[v], p.first[v + 1] if give else 0):
                if p.open[p.ends[i] ^ 1]:
                    _give(p, r, p.ends[i] ^ 1)
            continue
        if _close(p, r, v):
            _wake(p, r, v)
        if give:
            _hand_over(p, r, v, complete)
    donated = 0
    for e in range(p.m):
        if r.keep[e] and not (p.open[2 * e] or p.open[2 * e + 1]):
            r.keep[e] = 0
            donated += 1
    if complete and donated == 0:
        for v in range(p.n):
            if _potential(p, v) < p.floor[v]:
                return 1
    return donated


def close_ends(p: Problem) -> None:
    """The first reduction alone, which rules out no fair orientation."""
    reduce_ef(p, start_reduction(p), False, False)
