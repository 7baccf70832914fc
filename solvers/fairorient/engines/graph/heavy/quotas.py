"""Orienting goods so that each agent holds at least its quota, by augmenting paths.

Invariant: `held` counts the movable goods that `sides` gives to each agent. No move takes an agent below its quota.
"""

from typing import NamedTuple

import numpy as np

from fairorient.core.edge_ends import good_of, other_end, side_of
from fairorient.core.problem import Problem, agent_across, degree
from fairorient.runtime.jit import CHECKED, Flags, Ids, Ints, hot, inline, kernel
from fairorient.runtime.refs import Ref, ref

_ENDS_PER_CALL = 2_000_000
_UNREACHED = -1
_ROOT = -2
_NOBODY = -1


class Quotas(NamedTuple):
    p: Problem
    movable: Flags  # by good
    sides: Flags
    held: Ints  # by agent: how many movable goods it holds
    quota: Ints
    reached_by: Ids  # by agent: the end at which it would give a good up. _UNREACHED between searches
    queue: Ids


def start_quotas(p: Problem, movable: Flags, sides: Flags) -> Quotas:
    goods = np.flatnonzero(movable)
    return Quotas(
        p=p,
        movable=movable,
        sides=sides,
        held=np.bincount(p.agent.reshape(-1, 2)[goods, sides[goods]], minlength=p.n),
        quota=np.zeros(p.n, np.int64),
        reached_by=np.full(p.n, _UNREACHED, np.int32),
        queue=np.empty(p.n, np.int32),
    )


@inline
def _can_give(q: Ref[Quotas], end: int) -> bool:
    return q.movable[good_of(end)] != 0 and q.sides[good_of(end)] == side_of(end)


@inline
def _spare(q: Ref[Quotas], v: int) -> int:
    return q.held[v] - q.quota[v]


@inline
def _pass_across(q: Ref[Quotas], end: int) -> None:
    if CHECKED:
        assert _can_give(q, end)
    q.sides[good_of(end)] = side_of(other_end(end))
    q.held[q.p.agent[end]] -= 1
    q.held[agent_across(q.p, end)] += 1


@hot
def _take_from_neighbours(q: Ref[Quotas], v: int) -> None:
    p = q.p
    for i in range(p.first[v], p.first[v + 1]):
        end = other_end(p.ends[i])
        if _spare(q, v) < 0 and _can_give(q, end) and _spare(q, p.agent[end]) > 0:
            _pass_across(q, end)


@hot
def _find_giver(q: Ref[Quotas], v: int) -> tuple[int, int, int]:
    """Breadth first, an agent with a good to spare, or _NOBODY. Also how many agents it queued and ends it scanned."""
    p = q.p
    q.queue[0] = v
    q.reached_by[v] = _ROOT
    reached = 1
    scanned = 0
    done = 0
    while done < reached:
        taker = q.queue[done] + 0
        if _spare(q, taker) > 0:
            return taker, reached, scanned
        for i in range(p.first[taker], p.first[taker + 1]):
            end = other_end(p.ends[i])
            if _can_give(q, end) and q.reached_by[p.agent[end]] == _UNREACHED:
                q.reached_by[p.agent[end]] = end
                q.queue[reached] = p.agent[end]
                reached += 1
        scanned += degree(p, taker)
        done += 1
    return _NOBODY, reached, scanned


@kernel
def fill_quota(quotas: Quotas, v: int) -> tuple[bool, int]:
    """Pass goods to an agent from those with more than their quota, for a while.

    Returns False if it can never be filled, and how many ends were scanned.
    """
    q = ref(quotas)
    _take_from_neighbours(q, v)
    ends = degree(q.p, v) + 0
    limit = ends + _ENDS_PER_CALL
    possible = True
    while possible and _spare(q, v) < 0 and ends < limit:
        giver, reached, scanned = _find_giver(q, v)
        ends += scanned
        possible = giver != _NOBODY
        while possible and giver != v:
            end = q.reached_by[giver]
            _pass_across(q, end)
            giver = agent_across(q.p, end)
        for i in range(reached):
            q.reached_by[q.queue[i]] = _UNREACHED
    return possible, ends
