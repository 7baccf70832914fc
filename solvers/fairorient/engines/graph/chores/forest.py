"""The items that burden both their ends, oriented so that nobody holds two.

In each connected *group* of these, a spanning tree points away from a root, which is left without a burden. If
there is a further item, the root moves to its end and takes it. The rest must be donated.
"""

from typing import NamedTuple

import numpy as np

from fairorient.core.edge_ends import CHARITY, good_of, other_end, side_of
from fairorient.core.problem import Problem, agent_across
from fairorient.runtime.jit import Flags, Ids, hot, inline, inner
from fairorient.runtime.refs import Ref, ref

NO_END = -1


class Forest(NamedTuple):
    p: Problem
    sides: Flags
    burden: Ids  # by agent: the end at which it holds its burden, or NO_END
    group: Ids  # by agent: its group, or -1 before it is reached
    members: Ids  # agents, group after group
    begin: Ids  # by group: where its members begin
    is_full: Flags  # by group: whether every member has a burden


@inline
def burdens_all(p: Ref[Problem], end: int) -> bool:
    """Whether nobody who may take an item does so for free."""
    across = other_end(end)
    return (p.value[end] < 0 or not p.open[end]) and (p.value[across] < 0 or not p.open[across])


@hot
def put_burden(f: Ref[Forest], v: int, end: int) -> None:
    """Give an agent a new burden or NO_END. Its old one passes to the other end, and so on up to the root."""
    while True:
        old = f.burden[v]
        f.burden[v] = end
        if end != NO_END:
            f.sides[good_of(end)] = side_of(end)
        if old == NO_END:
            return
        end = other_end(old)
        v = f.p.agent[end]


@hot
def _grow(f: Ref[Forest], root: int, group: int) -> None:
    p = f.p
    visited = f.begin[group]
    reached = visited + 1
    f.members[visited] = root
    f.group[root] = group
    spare = NO_END
    while visited < reached:
        u = f.members[visited]
        visited += 1
        for i in range(p.first[u], p.first[u + 1]):
            end = p.ends[i]
            if not p.open[end] or not burdens_all(p, end) or f.sides[good_of(end)] != CHARITY:
                continue
            v = agent_across(p, end)
            if f.group[v] >= 0:
                spare = end
                continue
            f.group[v] = group
            f.members[reached] = v
            reached += 1
            put_burden(f, v, other_end(end))
    f.begin[group + 1] = reached
    f.is_full[group] = spare != NO_END
    if spare != NO_END:
        put_burden(f, p.agent[spare], spare)


@inner
def grow_forest(p: Problem) -> Forest:
    forest = Forest(
        p=p,
        sides=np.full(p.m, CHARITY, np.int8),
        burden=np.full(p.n, NO_END, np.int32),
        group=np.full(p.n, -1, np.int32),
        members=np.empty(p.n, np.int32),
        begin=np.full(p.n + 1, 0, np.int32),
        is_full=np.empty(p.n, np.int8),
    )
    groups = 0
    for v in range(p.n):
        if forest.group[v] < 0:
            _grow(ref(forest), v, groups)
            groups += 1
    return forest
