"""Orienting goods so that each agent holds at least its quota, by augmenting paths."""

from typing import NamedTuple

import numpy as np

from fairorient.engines.problem import Problem
from fairorient.runtime.jit import Flags, Ids, Ints, kernel
from fairorient.runtime.refs import ref

_WORK = 2_000_000


class Quotas(NamedTuple):
    p: Problem
    movable: Flags  # by good
    sides: Flags
    held: Ints  # by agent: how many movable goods it holds
    quota: Ints
    reached_by: Ids  # by agent: 1 + the end at which it would give a good up; 0 between searches
    queue: Ids


def start_quotas(p: Problem, movable: Flags, sides: Flags) -> Quotas:
    holders = p.agent[2 * np.arange(p.m) + sides][movable != 0]
    reached_by, queue = np.zeros((2, p.n), np.int32)
    return Quotas(p, movable, sides, np.bincount(holders, minlength=p.n), np.zeros(p.n, np.int64), reached_by, queue)


@kernel
def fill_quota(quotas: Quotas, v: int) -> bool:
    """Pass goods to an agent from those with more than their quota, for a while. False if it can never be filled."""
    q = ref(quotas)
    p = q.p
    for i in range(p.first[v], p.first[v + 1]):
        end, giver = p.ends[i] ^ 1, p.agent[p.ends[i] ^ 1]
        holds = q.movable[end >> 1] and q.sides[end >> 1] == end & 1
        if holds and q.held[v] < q.quota[v] and q.held[giver] > q.quota[giver]:
            q.sides[end >> 1] ^= 1
            q.held[giver] -= 1
            q.held[v] += 1
    work = _WORK
    while q.held[v] < q.quota[v] and work > 0:
        q.queue[0], q.reached_by[v] = v, -1
        done, reached = 0, 1
        while done < reached and q.held[q.queue[done]] <= q.quota[q.queue[done]]:
            for i in range(p.first[q.queue[done]], p.first[q.queue[done] + 1]):
                end = p.ends[i] ^ 1
                if q.movable[end >> 1] and q.sides[end >> 1] == end & 1 and not q.reached_by[p.agent[end]]:
                    q.queue[reached], q.reached_by[p.agent[end]] = p.agent[end], end + 1
                    reached += 1
            work -= p.first[q.queue[done] + 1] - p.first[q.queue[done]]
            done += 1
        giver = q.queue[done] if done < reached else v
        q.held[giver] -= 1
        q.held[v] += 1
        while giver != v:
            end = q.reached_by[giver] - 1
            q.sides[end >> 1] ^= 1
            giver = p.agent[end ^ 1]
        for i in range(reached):
            q.reached_by[q.queue[i]] = 0
        if done == reached:
            return False
    return True
