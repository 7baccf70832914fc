"""EF with 0/1 values in linear time (Kanellopoulos et al., arXiv 2512.25033, the characterisation by four properties).

A good that only one end values goes to that end. The others are *contested*. Each pair splits its contested goods
evenly, which leaves at most one spare. Whoever loses a spare good is content as long as it gets something from
elsewhere, so a component needs one agent, its root, that is fed in some other way: the spare goods of a spanning
tree then point away from the root. The paper's properties are the ways to have a root.
"""

import numpy as np

from fairorient.runtime.arrays import zero_ids
from fairorient.runtime.jit import Flags, Ids, Ints, Rows, inline, inner, kernel
from fairorient.runtime.memory import AHEAD, prefetch, roomy

# What settles a component, in the order in which credit is given, and then what is donated when nothing does.
CIRCUIT, PRIVATE_GOOD, EVEN_PAIR, SINGLE_AGENT, ONE_DONATED, ALL_DONATED = range(6)
# An agent's row: its union-find link (minus the size at the top), its tree degree, the XOR of its tree goods and
# of its tree neighbours. Rows are short because the accesses are random.
_LINK, _DEGREE, _GOODS, _NEIGHBOURS, _WIDTH = range(5)
_EVEN = 1 << 30


@kernel
def is_binary(goods: Rows, n: int) -> bool:
    """Whether each agent gives one value to all the goods that it wants, which is 1 after scaling."""
    unit = np.empty(0, np.int64)
    for e in range(len(goods)):
        if goods[e, 2] > 1 or goods[e, 3] > 1:
            unit = np.zeros(n, np.int64)
            break
    for e in range(len(goods) if len(unit) else 0):
        for side in range(1 + (goods[e, 0] != goods[e, 1])):
            agent, value = goods[e, side], goods[e, 2 + side]
            if value and unit[agent] and unit[agent] != value:
                return False
            unit[agent] = max(unit[agent], value)
    return True


@inline
def _find(rows: Ids, v: int) -> int:
    while rows[_WIDTH * v] >= 0:
        above = rows[_WIDTH * v]
        if rows[_WIDTH * above] >= 0:
            rows[_WIDTH * v] = rows[_WIDTH * above]
        v = above
    return v


@inline
def _lower(goods: Rows, e: int) -> int:
    return min(goods[e, 0], goods[e, 1])


@inner
def _contested(goods: Rows, n: int, sides: Flags, claim: Flags) -> tuple[Ids, Ids, Ids]:
    """Hand out the other goods, and list the contested ones by their lower agent, with their higher agents."""
    first, last = zero_ids(n + 2), len(goods) - 1
    for e in range(len(goods)):
        prefetch(first, _lower(goods, min(e + AHEAD, last)) + 2)
        u, v = goods[e, 0], goods[e, 1]
        sides[e] = 2 if u != v and goods[e, 2] and goods[e, 3] else u != v and goods[e, 2] == 0
        if sides[e] == 2:
            first[min(u, v) + 2] += 1
        elif goods[e, 2 + sides[e]]:
            claim[goods[e, sides[e]]] = PRIVATE_GOOD
    for v in range(n):
        first[v + 2] += first[v + 1]
    listed, higher = zero_ids(first[n + 1] + AHEAD), zero_ids(first[n + 1] + AHEAD)
    for e in range(len(goods)):
        prefetch(first, _lower(goods, min(e + 2 * AHEAD, last)) + 1)
        prefetch(listed, first[_lower(goods, min(e + AHEAD, last)) + 1])
        prefetch(higher, first[_lower(goods, min(e + AHEAD, last)) + 1])
        if sides[e] == 2:
            u, v = goods[e, 0], goods[e, 1]
            at = first[min(u, v) + 1]
            listed[at], higher[at], first[min(u, v) + 1] = 2 * e + (u > v), max(u, v), at + 1
    return first, listed, higher


@inline
def _add_pair(rows: Ids, sides: Flags, claim: Flags, u: int, v: int, end: int) -> None:
    """Join two agents. `end` is u's end of their spare good, with the bit _EVEN if there is none."""
    a, b = _find(rows, u), _find(rows, v)
    if a == b:
        claim[u] = CIRCUIT
        if end < _EVEN:
            sides[end >> 1] = end & 1
        return
    if rows[_WIDTH * a] > rows[_WIDTH * b]:
        a, b = b, a
    rows[_WIDTH * a] += rows[_WIDTH * b]
    rows[_WIDTH * b] = a
    for agent, other, own_end in ((u, v, end), (v, u, end ^ 1)):
        rows[_WIDTH * agent + _DEGREE] += 1
        rows[_WIDTH * agent + _GOODS] ^= own_end
        rows[_WIDTH * agent + _NEIGHBOURS] ^= other


@inner
def _span(goods: Rows, n: int, sides: Flags, claim: Flags, thick: Ids) -> Ids:
    """Split each pair's goods evenly, note what each agent could be a root for, and grow a spanning forest."""
    first, listed, higher = _contested(goods, n, sides, claim)
    rows, count = zero_ids(_WIDTH * n), zero_ids(n)
    for v in range(n):
        rows[_WIDTH * v] = -1
    for u in range(n):
        for i in range(first[u], first[u + 1]):
            prefetch(count, higher[i + AHEAD])
            prefetch(rows, _WIDTH * higher[i + AHEAD])
            prefetch(rows, _WIDTH * max(0, rows[_WIDTH * higher[i + AHEAD // 2]]))
            prefetch(sides, listed[i + AHEAD] >> 1)
            count[higher[i]] += 1
            sides[listed[i] >> 1] = (listed[i] ^ count[higher[i]]) & 1
        for i in range(first[u], first[u + 1]):
            v = higher[i]
            shared, count[v] = count[v], 0
            if shared > 1:
                for agent in (u, np.int64(v)):
                    own = CIRCUIT if thick[agent] else ONE_DONATED if shared & 1 else EVEN_PAIR
                    claim[agent], thick[agent] = min(claim[agent], own), (listed[i] >> 1) + 1
            if shared:
                _add_pair(rows, sides, claim, u, v, listed[i] | (0 if shared & 1 else _EVEN))
    return rows


@inner
def _choose_roots(rows: Ids, claim: Flags) -> Ids:
    """For each agent the root of its component: the agent with the best claim."""
    n = len(claim)
    top, root = roomy(np.empty(n, np.int32)), roomy(np.empty(n, np.int32))
    for v in range(n):
        prefetch(rows, _WIDTH * max(0, rows[_WIDTH * min(v + AHEAD, n - 1)]))
        top[v], root[v] = _find(rows, v), v
    for v in range(n):
        if claim[v] < claim[root[top[v]]]:
            root[top[v]] = v
    for v in range(n):
        top[v] = root[top[v]]
    return top


@kernel
def orient_binary(goods: Rows, n: int) -> tuple[Flags, Ints]:
    """An EF orientation of minimum charity, and how many components there are of each of the six kinds."""
    sides, claim, kinds = np.empty(len(goods), np.int8), np.empty(n, np.int8), np.zeros(6, np.int64)
    thick = zero_ids(n)  # 1 + the spare good of a pair of the agent's with several goods
    for v in range(n):
        claim[v] = ALL_DONATED
    rows = _span(goods, n, sides, claim, thick)
    root = _choose_roots(rows, claim)
    leaves, found = zero_ids(n + 2 * AHEAD), 0
    for v in range(n):
        if root[v] == v:
            kinds[SINGLE_AGENT if claim[v] == ALL_DONATED and rows[_WIDTH * v + _DEGREE] == 0 else claim[v]] += 1
            rows[_WIDTH * v + _DEGREE] += 2
        leaves[found] = v
        found += rows[_WIDTH * v + _DEGREE] == 1
    for peeled in range(n):
        if peeled == found:
            break
        leaf = leaves[peeled]
        prefetch(rows, _WIDTH * leaves[peeled + 2 * AHEAD])
        prefetch(root, leaves[peeled + AHEAD])
        prefetch(rows, _WIDTH * rows[_WIDTH * leaves[peeled + AHEAD] + _NEIGHBOURS])
        end, parent = rows[_WIDTH * leaf + _GOODS], rows[_WIDTH * leaf + _NEIGHBOURS]
        if end < _EVEN:
            sides[end >> 1] = 2 if claim[root[leaf]] == ALL_DONATED else end & 1
        rows[_WIDTH * parent + _DEGREE] -= 1
        rows[_WIDTH * parent + _GOODS] ^= end ^ 1
        rows[_WIDTH * parent + _NEIGHBOURS] ^= leaf
        leaves[found] = parent
        found += rows[_WIDTH * parent + _DEGREE] == 1
    for v in range(n):
        if root[v] == v and claim[v] == ONE_DONATED:
            sides[thick[v] - 1] = 2
    return sides, kinds
