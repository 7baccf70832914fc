"""Complete orientations that were fair under recent valuations, and what each agent thinks of them.

An agent's verdict on an orientation depends on its own values alone, and those recur far more often than whole
valuations do. So verdicts are kept, a bit an orientation, in a table for each agent. The table is indexed by the
digits of the agent's last few ends, and a new *epoch* voids it whenever an earlier end changes.
"""

from typing import NamedTuple

import numpy as np

from fairorient.core.edge_ends import good_of, other_end, side_of
from fairorient.core.problem import Problem, agent_across, agent_at
from fairorient.core.rules import no_relief, with_others_item, with_own_item
from fairorient.runtime.arrays import zero_ints
from fairorient.runtime.bits import lowest_bit
from fairorient.runtime.jit import CHECKED, Flags, Ints, Rows, hot, inline, inner
from fairorient.runtime.records import Record, Records, single
from fairorient.runtime.refs import Ref

# Places are filled downwards, so that the lowest bit is the latest orientation.
_PLACES = 63
_MOST_ENTRIES = 1024


class Verdicts(Record):
    """Of one agent under one choice of its values."""

    epoch: int
    accepted: int
    rejected: int


class Judge(Record):
    epoch: int
    entry: int  # its verdicts under its present values


class Filling(Record):
    free: int  # places
    filled: int  # a bit for each of the other places


class Pool(NamedTuple):
    problem: Problem  # with the present values, and each agent's ends pair after pair
    isolated: int
    rule: int
    stride: Ints  # by end: how far a step of its digit moves its agent's entry; 0 if it starts an epoch instead
    judges: Records[Judge]
    verdicts: Records[Verdicts]
    sides: Rows  # by place and good
    held: Rows  # by place and agent: the size of its bundle
    holders: Ints  # by place: how many bundles are not empty
    filling: Filling


_VERDICTS, _JUDGE, _FILLING = Verdicts.dtype, Judge.dtype, Filling.dtype


@inner
def empty_pool(problem: Problem, isolated: int, rule: int, base: int) -> Pool:
    """For digits below `base`, which are all 0 now. `clear` must come next."""
    stride = zero_ints(2 * problem.m)
    judges = np.zeros(problem.n, _JUDGE)
    entries = 0
    for v in range(problem.n):
        size = 1
        for i in range(problem.first[v + 1] - 1, problem.first[v] - 1, -1):
            if size * base <= _MOST_ENTRIES:
                stride[problem.ends[i]] = size
                size *= base
        judges[v].entry = entries
        entries += size
    return Pool(
        problem=problem,
        isolated=isolated,
        rule=rule,
        stride=stride,
        judges=judges,
        verdicts=np.zeros(entries, _VERDICTS),
        sides=np.empty((_PLACES, problem.m), np.int64),
        held=np.empty((_PLACES, problem.n), np.int64),
        holders=zero_ints(_PLACES),
        filling=single(_FILLING),
    )


@hot
def clear(pool: Ref[Pool]) -> None:
    pool.filling.free = _PLACES
    pool.filling.filled = 0
    for v in range(pool.problem.n):
        pool.judges[v].epoch += 1


@inline
def revalue(pool: Ref[Pool], end: int, value: int, digit_change: int) -> None:
    pool.problem.value[end] = value
    judge = pool.judges[agent_at(pool.problem, end)]
    judge.entry += digit_change * pool.stride[end]
    judge.epoch += pool.stride[end] == 0


@hot
def remember(pool: Ref[Pool], sides: Flags) -> None:
    if pool.filling.free == 0:
        clear(pool)
    pool.filling.free -= 1
    place = pool.filling.free
    if CHECKED:
        assert not pool.filling.filled & (1 << place), "a place is filled once between clearings"
    pool.filling.filled |= 1 << place
    pool.holders[place] = 0
    for v in range(pool.problem.n):
        pool.held[place, v] = 0
    for end in range(2 * pool.problem.m):
        if sides[good_of(end)] == side_of(end):
            holder = agent_at(pool.problem, end)
            pool.sides[place, good_of(end)] = side_of(end)
            pool.holders[place] += pool.held[place, holder] == 0
            pool.held[place, holder] += 1


@inline
def _takes(pool: Ref[Pool], place: int, end: int) -> bool:
    return pool.sides[place, good_of(end)] == side_of(end)


@inline
def _forgives(rule: int, envy: int, relief: int, holds_worthless: bool) -> bool:
    if holds_worthless:
        relief = with_others_item(rule, relief, 0)
    return envy <= relief


@hot
def _accepts(pool: Ref[Pool], place: int, v: int) -> bool:
    p = pool.problem
    revenue = 0
    own_relief = no_relief(pool.rule)
    for i in range(p.first[v], p.first[v + 1]):
        if _takes(pool, place, p.ends[i]):
            revenue += p.value[p.ends[i]]
            own_relief = with_own_item(pool.rule, own_relief, p.value[p.ends[i]])
    in_view = 0
    i = p.first[v] + 0
    while i < p.first[v + 1]:
        holder = agent_across(p, p.ends[i])
        load = 0
        items = 0
        relief = own_relief
        while i < p.first[v + 1] and agent_across(p, p.ends[i]) == holder:
            if holder != v and _takes(pool, place, other_end(p.ends[i])):
                load += p.value[p.ends[i]]
                items += 1
                relief = with_others_item(pool.rule, relief, p.value[p.ends[i]])
            i += 1
        in_view += items > 0
        if items and not _forgives(pool.rule, load - revenue, relief, pool.held[place, holder] > items):
            return False
    # All other bundles are worth 0 to the agent. An agent in debt is one of the holders itself.
    if revenue >= 0 or p.n + pool.isolated - 1 == in_view:
        return True
    return _forgives(pool.rule, -revenue, own_relief, pool.holders[place] - 1 > in_view)


@inline
def _first_rejection(pool: Ref[Pool], place: int) -> int:
    """All that the first agent to reject an orientation is known to reject, or 0 if it is fair."""
    bit = 1 << place
    for v in range(pool.problem.n):
        verdicts = pool.verdicts[pool.judges[v].entry]
        if not verdicts.accepted & bit:
            if not _accepts(pool, place, v):
                verdicts.rejected |= bit
                return verdicts.rejected
            verdicts.accepted |= bit
    return 0


@inline
def has_fair_orientation(pool: Ref[Pool]) -> bool:
    """Whether everybody accepts one of the pool's orientations under the present values."""
    accepted = pool.filling.filled
    candidates = pool.filling.filled
    for v in range(pool.problem.n):
        verdicts = pool.verdicts[pool.judges[v].entry]
        if verdicts.epoch != pool.judges[v].epoch:
            verdicts.epoch = pool.judges[v].epoch
            verdicts.accepted = 0
            verdicts.rejected = 0
        if CHECKED:
            assert not verdicts.accepted & verdicts.rejected
            assert not (verdicts.accepted | verdicts.rejected) & ~pool.filling.filled, "no verdict outlives its place"
        accepted &= verdicts.accepted
        candidates &= ~verdicts.rejected
    if accepted:
        return True
    while candidates:
        rejected = _first_rejection(pool, lowest_bit(candidates))
        if not rejected:
            return True
        candidates &= ~rejected
    return False
