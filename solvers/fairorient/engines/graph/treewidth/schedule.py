"""From an elimination to a list of steps for a stack machine. Values play no part in it."""

from typing import NamedTuple

import numpy as np

from fairorient.core.edge_ends import end_of
from fairorient.core.problem import Problem
from fairorient.engines.graph.treewidth.elimination import NO_CELL, Elimination
from fairorient.engines.graph.treewidth.layout import GOOD, JOIN, PAIR
from fairorient.runtime.bits import popcount
from fairorient.runtime.jit import CHECKED, Flags, Ids, hot, inline, inner, kernel
from fairorient.runtime.records import Int32, Record, Records, single
from fairorient.runtime.refs import Ref, ref

#: Larger subtrees are computed first, so the stack is no higher than the logarithm of the number of steps.
HEIGHT = 42

_NO_NODE = -1
_MOST_SCOPES = 256


class Schedule(NamedTuple):
    steps: int
    slots: int  # 1 + the width
    kind: Flags
    good: Ids  # by step: the good of a GOOD, the last good of a PAIR
    table: Ids  # by step: the number of the packed table that it makes or leads to
    slot: Ids  # by agent


class _Node(Record):
    """A packed table. Those numbered below m are pairs, by their first good, and the others are joins."""

    scope: int  # a bit for the slot of each open agent
    leaves: Int32
    larger: Int32
    smaller: Int32
    following: Int32  # in its bucket


class _Growth(Record):
    nodes: int


class _Tree(NamedTuple):
    nodes: Records[_Node]
    growth: _Growth
    buckets: Ids  # by place in the order: a list of the tables that are joined before that agent is eliminated
    waiting: Ids  # the tables of the bucket at hand, no two of one scope


_NODE = _Node.dtype
_GROWTH = _Growth.dtype


@inner
def _slots(x: Elimination) -> Ids:
    """Last eliminated first, each agent takes the lowest slot that is free in its bag."""
    slot = np.zeros(x.p.n, np.int32)
    for i in range(x.p.n - 1, -1, -1):
        v = x.order[i]
        used = 0
        at = x.neighbours[v]
        while at != NO_CELL:
            used |= 1 << slot[x.cells[at].agent]
            at = x.cells[at].following
        while (used >> slot[v]) & 1:
            slot[v] += 1
    return slot


@hot
def _joint_node(t: Ref[_Tree], first: int, second: int) -> int:
    node = t.nodes[t.growth.nodes]
    node.larger = second if t.nodes[first].leaves < t.nodes[second].leaves else first
    node.smaller = first + second - node.larger
    node.scope = t.nodes[first].scope | t.nodes[second].scope
    node.leaves = t.nodes[first].leaves + t.nodes[second].leaves
    t.growth.nodes += 1
    return t.growth.nodes - 1


@inline
def _join_equal_scopes(t: Ref[_Tree], node: int) -> int:
    """Move a list of tables to `waiting`. Returns how many remain."""
    count = 0
    while node != _NO_NODE:
        at = 0
        while at < count and t.nodes[t.waiting[at]].scope != t.nodes[node].scope:
            at += 1
        if at < count or count == _MOST_SCOPES:
            at = min(at, count - 1)
            t.waiting[at] = _joint_node(t, t.waiting[at], node)
        else:
            t.waiting[count] = node
            count += 1
        node = t.nodes[node].following
    return count


@inline
def _narrowest(t: Ref[_Tree], count: int) -> int:
    best = 0
    for at in range(count):
        if popcount(t.nodes[t.waiting[at]].scope) < popcount(t.nodes[t.waiting[best]].scope):
            best = at
    return best


@inline
def _misfit(scope: int, partner: int) -> int:
    """A partner should cover the scope; then make a narrow join; then be narrow itself."""
    sticks_out = scope & ~partner != 0
    return 4096 * sticks_out + 64 * popcount(scope | partner) + popcount(partner)


@inline
def _best_fit(t: Ref[_Tree], count: int, scope: int) -> int:
    best = 0
    for at in range(count):
        if _misfit(scope, t.nodes[t.waiting[at]].scope) < _misfit(scope, t.nodes[t.waiting[best]].scope):
            best = at
    return best


@hot
def _join_bucket(t: Ref[_Tree], bucket: int) -> int:
    """Join a bucket's tables into one: those of equal scope first, then always the narrowest with its best fit."""
    count = _join_equal_scopes(t, t.buckets[bucket])
    if CHECKED:
        assert count > 0, "every agent has a good"
    while count > 1:
        at = _narrowest(t, count)
        node = t.waiting[at]
        count -= 1
        t.waiting[at] = t.waiting[count]
        at = _best_fit(t, count, t.nodes[node].scope)
        t.waiting[at] = _joint_node(t, t.waiting[at], node)
    return t.waiting[0]


@inline
def _put(t: Ref[_Tree], bucket: int, node: int) -> None:
    t.nodes[node].following = t.buckets[bucket]
    t.buckets[bucket] = node


@hot
def _grow_tree(tree: _Tree, x: Elimination, slot: Ids) -> int:
    """Bucket elimination. The last bucket gathers the components. Returns the root."""
    t = ref(tree)
    p = x.p
    t.growth.nodes = p.m
    for bucket in range(p.n + 1):
        t.buckets[bucket] = _NO_NODE
    for e in range(p.m):
        if p.pair[e] == e:
            u = p.agent[end_of(e, 0)]
            v = p.agent[end_of(e, 1)]
            t.nodes[e].scope = (1 << slot[u]) | (1 << slot[v])
            t.nodes[e].leaves = 1
            _put(t, min(x.rank[u], x.rank[v]) - 1, e)
    for bucket in range(p.n):
        v = x.order[bucket]
        node = _join_bucket(t, bucket)
        t.nodes[node].scope &= ~(1 << slot[v])
        parent = p.n
        at = x.neighbours[v]
        while at != NO_CELL:
            parent = min(parent, x.rank[x.cells[at].agent] - 1)
            at = x.cells[at].following
        _put(t, parent, node)
    return _join_bucket(t, p.n)


@hot
def _write_steps(p: Problem, tree: _Tree, root: int, schedule: Schedule) -> None:
    """The tree in post-order, written from the back."""
    stack = tree.waiting
    stack[0] = root
    height = 1
    step = schedule.steps
    for table in range(schedule.steps - p.m - 1, -1, -1):
        height -= 1
        node = stack[height]
        step -= 1
        schedule.table[step] = table
        if node >= p.m:
            schedule.kind[step] = JOIN
            stack[height] = tree.nodes[node].larger
            stack[height + 1] = tree.nodes[node].smaller
            height += 2
            continue
        last = node + p.pair_size[node] - 1
        schedule.kind[step] = PAIR
        schedule.good[step] = last
        for e in range(last, node - 1, -1):
            step -= 1
            schedule.kind[step] = GOOD
            schedule.good[step] = e
            schedule.table[step] = table


@kernel
def make_schedule(state: Elimination) -> Schedule:
    """For a finished elimination of a problem with at least one good."""
    p = state.p
    slot = _slots(state)
    tree = _Tree(
        nodes=np.empty(2 * p.m, _NODE),
        growth=single(_GROWTH),
        buckets=np.empty(p.n + 1, np.int32),
        waiting=np.empty(_MOST_SCOPES, np.int32),
    )
    root = _grow_tree(tree, state, slot)
    steps = p.m + 2 * tree.nodes[root].leaves - 1
    schedule = Schedule(
        steps=steps,
        slots=ref(state).tally.width + 1,
        kind=np.empty(steps, np.int8),
        good=np.zeros(steps, np.int32),
        table=np.empty(steps, np.int32),
        slot=slot,
    )
    _write_steps(p, tree, root, schedule)
    return schedule
