"""From an elimination to a list of steps for a stack machine, each with the limits that keep its table small."""

from typing import NamedTuple

import numpy as np

from fairorient.engines.problem import Problem, highest_demand
from fairorient.engines.treewidth.elimination import MAX_WIDTH, WIDTH, Elimination
from fairorient.engines.treewidth.rows import GOOD, JOIN, PAIR
from fairorient.runtime.jit import Flags, Ids, Ints, Rows, hot, inner, kernel
from fairorient.runtime.refs import ref

# Larger subtrees are computed first, so the stack is no higher than the logarithm of the number of steps.
HEIGHT = 40
_LEFT, _RIGHT, _SCOPE, _LEAVES, _NEXT = range(5)
_AGENT, _LOW, _HIGH = range(3)


class Plan(NamedTuple):
    kind: Flags
    good: Ids  # by step: the good of a GOOD, the last good of a PAIR
    limits: (
        Ints  # by step: three groups of words, as `rows` has them; for a GOOD, what its bundle still has for each end
    )
    place: Ids  # by agent: 64 times the word of its field, plus the field's shift
    words: int
    bits: int
    guard: int
    effort: float  # a rough guess at the number of row pairs


@hot
def _bit_count(bits: int) -> int:
    count = 0
    while bits:
        bits &= bits - 1
        count += 1
    return count


@inner
def _slots(x: Elimination) -> Ids:
    """Last eliminated first, each agent takes the lowest slot that is free in its bag."""
    slot = np.zeros(x.p.n, np.int32)
    for i in range(x.p.n - 1, -1, -1):
        v, used = x.order[i], 0
        cell = x.head[v]
        while cell:
            used |= 1 << slot[x.cells[cell]]
            cell = x.cells[cell + 1]
        while used >> slot[v] & 1:
            slot[v] += 1
    return slot


@hot
def _merge(nodes: Rows, new: int, a: int, b: int) -> int:
    if nodes[a, _LEAVES] < nodes[b, _LEAVES]:
        a, b = b, a
    nodes[new, _LEFT], nodes[new, _RIGHT], nodes[new, _SCOPE] = a, b, nodes[a, _SCOPE] | nodes[b, _SCOPE]
    nodes[new, _LEAVES] = nodes[a, _LEAVES] + nodes[b, _LEAVES]
    return new


@hot
def _merge_bucket(nodes: Rows, new: int, item: int, tables: Ints) -> tuple[int, int]:
    """Join a list of tables into one: those of equal scope first, then always the narrowest with its best fit."""
    count = 0
    while item >= 0:
        at = 0
        while at < count and nodes[tables[at], _SCOPE] != nodes[item, _SCOPE]:
            at += 1
        if at < count or count == len(tables):
            at = min(at, count - 1)
            tables[at], new = _merge(nodes, new, tables[at], item), new + 1
        else:
            tables[count], count = item, count + 1
        item = nodes[item, _NEXT]
    while count > 1:
        at, best, least = 0, 0, 1 << 30
        for i in range(count):
            if _bit_count(nodes[tables[i], _SCOPE]) < _bit_count(nodes[tables[at], _SCOPE]):
                at = i
        item, count = tables[at], count - 1
        tables[at] = tables[count]
        for i in range(count):
            scope = nodes[tables[i], _SCOPE]
            misfit = 64 * _bit_count(scope | nodes[item, _SCOPE]) + _bit_count(scope)
            misfit += 4096 * (nodes[item, _SCOPE] & ~scope != 0)
            if misfit < least:
                best, least = i, misfit
        tables[best], new = _merge(nodes, new, tables[best], item), new + 1
    return tables[0], new


@inner
def _join_tree(x: Elimination, slot: Ids) -> tuple[Rows, int]:
    """Nodes below m are bundles, by their first good. Returns the nodes and the root."""
    p = x.p
    nodes, bucket, tables = np.empty((2 * p.m, 5), np.int64), np.empty(p.n + 1, np.int64), np.empty(256, np.int64)
    for v in range(p.n + 1):
        bucket[v] = -1
    for e in range(p.m):
        if p.pair[e] == e:
            u, v = p.agent[2 * e], p.agent[2 * e + 1]
            first = min(x.rank[u], x.rank[v]) - 1
            nodes[e, _SCOPE], nodes[e, _LEAVES], nodes[e, _NEXT] = 1 << slot[u] | 1 << slot[v], 1, bucket[first]
            bucket[first] = e
    new = p.m
    for i in range(p.n):
        v, parent = x.order[i], p.n
        table, new = _merge_bucket(nodes, new, bucket[i], tables)
        cell = x.head[v]
        while cell:
            parent, cell = min(parent, x.rank[x.cells[cell]] - 1), x.cells[cell + 1]
        nodes[table, _SCOPE] &= ~(1 << slot[v])
        nodes[table, _NEXT], bucket[parent] = bucket[parent], table
    return nodes, _merge_bucket(nodes, new, bucket[p.n], tables)[0]


@inner
def _steps(p: Problem, nodes: Rows, root: int) -> tuple[Flags, Ids]:
    """The tree in post-order, written from the back."""
    at = p.m + 2 * nodes[root, _LEAVES] - 1
    kind, good, stack = np.empty(at, np.int8), np.zeros(at, np.int32), np.empty(HEIGHT + 2, np.int64)
    stack[0], height = root, 1
    while height:
        height, at = height - 1, at - 1
        node = stack[height]
        if node >= p.m:
            kind[at], stack[height], stack[height + 1] = JOIN, nodes[node, _LEFT], nodes[node, _RIGHT]
            height += 2
            continue
        kind[at], good[at] = PAIR, node + p.pair_size[node] - 1
        for e in range(node + p.pair_size[node] - 1, node - 1, -1):
            at -= 1
            kind[at], good[at] = GOOD, e
    return kind, good


@inner
def _outlook(p: Problem, kind: Flags, good: Ids) -> Rows:
    """For each agent's bundles in the order of the steps, from row first[v] + v on: the revenue before and the
    highest demand before a row, and the highest demand from it on. A table covers a range of these rows."""
    outlook, filled = np.zeros((2 * p.m + p.n, 3), np.int64), np.zeros(p.n, np.int32)
    for i in range(len(kind)):
        for side in range(2 if kind[i] == PAIR else 0):
            v, revenue, demand = p.agent[2 * good[i] + side], 0, 0
            for end in range(2 * p.pair[good[i]] + side, 2 * good[i] + 2, 2):
                revenue, demand = revenue + p.value[end] * p.open[end], demand + p.value[end] * p.open[end ^ 1]
            demand = max(0, max(demand, p.floor[v]) - p.base[v])
            for k in range(p.pair_size[good[i]]):
                row = p.first[v] + v + filled[v]
                outlook[row + 1, 0], outlook[row, 2] = outlook[row, 0] + revenue * (k == 0), demand
                outlook[row + 1, 1] = max(outlook[row, 1], demand)
                filled[v] += 1
    for v in range(p.n):
        for row in range(p.first[v + 1] + v - 1, p.first[v] + v - 1, -1):
            outlook[row, 2] = max(outlook[row, 2], outlook[row + 1, 2])
    return outlook


@hot
def _cover_pair(p: Problem, e: int, slot: Ids, filled: Ids, table: Rows) -> None:
    for s in range(len(table)):
        table[s, _AGENT] = -1
    for end in range(2 * e, 2 * e + 2):
        v = p.agent[end]
        if table[slot[v], _AGENT] < 0:
            table[slot[v], _AGENT], table[slot[v], _LOW] = v, filled[v]
        filled[v] += p.pair_size[e]
        table[slot[v], _HIGH] = filled[v]


@hot
def _cover_both(table: Rows, other: Rows) -> None:
    for s in range(len(table)):
        if other[s, _AGENT] >= 0:
            if table[s, _AGENT] < 0:
                table[s, _AGENT], table[s, _LOW] = other[s, _AGENT], other[s, _LOW]
            table[s, _HIGH] = other[s, _HIGH]


@hot
def _write_limits(p: Problem, plan: Plan, outlook: Rows, i: int, table: Rows) -> float:
    """Also closes the agents whose goods are all covered. Returns a guess at the number of rows."""
    rows = 1.0
    for s in range(len(table)):
        v, low, high = table[s, _AGENT], table[s, _LOW], table[s, _HIGH]
        if v < 0 or high - low == p.first[v + 1] - p.first[v]:
            table[s, _AGENT] = -1
            continue
        start, at, shift = p.first[v] + v, 3 * plan.words * i + (plan.place[v] >> 6), plan.place[v] & 63
        covered = outlook[start + high, 0] - outlook[start + low, 0]
        asked = max(outlook[start + low, 1], outlook[start + high, 2])
        plan.limits[at] += min(outlook[p.first[v + 1] + v, 0] - covered, (1 << plan.bits - 1) - 1) << shift
        plan.limits[at + plan.words] += asked << shift
        plan.limits[at + 2 * plan.words] += 3 << shift
        rows *= min(2.0 ** min(high - low, 30), 2.0 + min(covered, 2 * outlook[start, 2]))
    return rows


@inner
def _fill_limits(p: Problem, plan: Plan, slot: Ids, slots: int) -> float:
    outlook, filled = _outlook(p, plan.kind, plan.good), np.zeros(p.n, np.int32)
    stack, rows = np.empty((HEIGHT, slots, 3), np.int64), np.empty(HEIGHT, np.float64)
    top, effort = -1, 0.0
    for i in range(len(plan.kind)):
        if plan.kind[i] == GOOD:
            effort += 2.0 ** min(plan.good[i] - p.pair[plan.good[i]], 60)
            continue
        if plan.kind[i] == PAIR:
            top += 1
            _cover_pair(p, plan.good[i], slot, filled, stack[top])
            for back in range(1, p.pair_size[plan.good[i]]):
                for side in range(2):
                    end, at = 2 * (plan.good[i] - back + 1) + side, 3 * plan.words * (i - back) + side
                    plan.limits[at - 3 * plan.words] = plan.limits[at] + p.value[end] * p.open[end]
        else:
            top -= 1
            effort += rows[top] * rows[top + 1]
            _cover_both(stack[top], stack[top + 1])
        rows[top] = _write_limits(p, plan, outlook, i, stack[top])
    return effort


@kernel
def make_plan(x: Elimination) -> Plan:
    """For a problem with at least one good."""
    p, slot, slots = x.p, _slots(x), min(x.counts[WIDTH], MAX_WIDTH) + 1
    nodes, root = _join_tree(x, slot)
    kind, good = _steps(p, nodes, root)
    # A field holds the sum of two capped revenues, and has a guard bit above that.
    bits, place, guard = 3, np.empty(p.n, np.int32), 0
    for v in range(p.n):
        cap = highest_demand(ref(x).p, v) - p.base[v]
        while cap >= 1 << bits - 2:
            bits += 1
    fields = 63 // bits
    words = (slots + fields - 1) // fields
    for v in range(p.n):
        place[v] = slot[v] // fields * 64 + slot[v] % fields * bits
    for field in range(fields):
        guard |= 1 << (field + 1) * bits - 1
    limits = np.zeros(3 * words * len(kind), np.int64)
    effort = _fill_limits(p, Plan(kind, good, limits, place, words, bits, guard, 0.0), slot, slots)
    return Plan(kind, good, limits, place, words, bits, guard, effort)
