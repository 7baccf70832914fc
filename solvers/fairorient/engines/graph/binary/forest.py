"""EF with 0/1 values in linear time (Kanellopoulos et al., arXiv 2512.25033, the characterisation by four properties).

A good that only one end values goes to that end. The others are *contested*. Each pair splits its contested goods
evenly, which leaves at most one spare. Whoever loses a spare good is content as long as it gets something from
elsewhere, so a component needs one agent, its root, that is fed in some other way: the spare goods of a spanning
tree then point away from the root. The paper's properties are the ways to have a root.

The accesses are random, so records are short and loads are started ahead of their use.
"""

from typing import NamedTuple

import numpy as np

from fairorient.core.edge_ends import CHARITY, end_of, good_of, other_end, side_of
from fairorient.runtime.arrays import zero_ids
from fairorient.runtime.jit import Flags, Ids, Ints, Rows, inline, inner, kernel
from fairorient.runtime.memory import AHEAD, prefetch, roomy
from fairorient.runtime.records import Int32, Record, Records

# What settles a component, in the order in which credit is given, and then what is donated when nothing does.
CIRCUIT, PRIVATE_GOOD, EVEN_PAIR, SINGLE_AGENT, ONE_DONATED, ALL_DONATED, KINDS = range(7)
_CONTESTED = 2
# Set in the end that stands for a pair if the pair has no spare good.
_NO_SPARE = 1 << 30


class _Node(Record):
    """An agent in the spanning forest. For a leaf, the two XORs are its one end and its one neighbour."""

    link: Int32  # of union-find: the agent above, or at the top minus the size
    degree: Int32
    ends_xor: Int32
    neighbours_xor: Int32


class _Contested(NamedTuple):
    """The contested goods, listed by their lower agent."""

    first: Ids
    end: Ids  # the lower agent's
    higher: Ids  # the other agent


_NODE = _Node.dtype


@kernel
def is_binary(goods: Rows, n: int) -> bool:
    """Whether each agent gives one value to all the goods that it wants."""
    e = 0
    while e < len(goods) and max(goods[e, 2], goods[e, 3]) <= 1:
        e += 1
    if e == len(goods):
        return True
    unit = np.zeros(n, np.int64)
    for e in range(len(goods)):
        for side in range(1 + (goods[e, 0] != goods[e, 1])):
            agent = goods[e, side]
            value = goods[e, 2 + side]
            if value and unit[agent] and unit[agent] != value:
                return False
            unit[agent] = max(unit[agent], value)
    return True


@inline
def _find(nodes: Records[_Node], v: int) -> int:
    while nodes[v].link >= 0:
        above = nodes[v].link
        if nodes[above].link >= 0:
            nodes[v].link = nodes[above].link
        v = above
    return v


@inline
def _lower_agent(goods: Rows, e: int) -> int:
    """Past the last good, that one's."""
    e = min(e, len(goods) - 1)
    return min(goods[e, 0], goods[e, 1])


@inner
def _list_contested(goods: Rows, n: int, sides: Flags, claim: Flags) -> _Contested:
    """Also hands out the other goods."""
    first = zero_ids(n + 2)
    for e in range(len(goods)):
        prefetch(first, _lower_agent(goods, e + AHEAD) + 2)
        is_loop = goods[e, 0] == goods[e, 1]
        if not is_loop and goods[e, 2] and goods[e, 3]:
            sides[e] = _CONTESTED
            first[_lower_agent(goods, e) + 2] += 1
            continue
        sides[e] = not is_loop and goods[e, 2] == 0
        if goods[e, 2 + sides[e]]:
            claim[goods[e, sides[e]]] = PRIVATE_GOOD
    for v in range(n):
        first[v + 2] += first[v + 1]
    listed = _Contested(first=first, end=zero_ids(first[n + 1] + AHEAD), higher=zero_ids(first[n + 1] + AHEAD))
    for e in range(len(goods)):
        prefetch(first, _lower_agent(goods, e + 2 * AHEAD) + 1)
        prefetch(listed.end, first[_lower_agent(goods, e + AHEAD) + 1])
        prefetch(listed.higher, first[_lower_agent(goods, e + AHEAD) + 1])
        if sides[e] == _CONTESTED:
            side = int(goods[e, 0] > goods[e, 1])
            at = first[goods[e, side] + 1]
            first[goods[e, side] + 1] += 1
            listed.end[at] = end_of(e, side)
            listed.higher[at] = goods[e, 1 - side]
    return listed


@inline
def _toggle(nodes: Records[_Node], v: int, end: int, neighbour: int, change: int) -> None:
    """Add (+1) or remove (-1) a tree edge at one of its agents."""
    nodes[v].degree += change
    nodes[v].ends_xor ^= end
    nodes[v].neighbours_xor ^= neighbour


@inline
def _add_pair(nodes: Records[_Node], sides: Flags, claim: Flags, u: int, v: int, end: int) -> None:
    """Join two agents. `end` is u's end of their spare good, marked if there is none."""
    larger = _find(nodes, u)
    smaller = _find(nodes, v)
    if larger == smaller:
        claim[u] = CIRCUIT
        if end < _NO_SPARE:
            sides[good_of(end)] = side_of(end)
        return
    if nodes[larger].link > nodes[smaller].link:
        larger, smaller = smaller, larger
    nodes[larger].link += nodes[smaller].link
    nodes[smaller].link = larger
    _toggle(nodes, u, end, v, 1)
    _toggle(nodes, v, other_end(end), u, 1)


@inline
def _note_thick_pair(claim: Flags, thick: Ids, agent: int, shared: int, spare: int) -> None:
    """An agent shares several goods with one neighbour."""
    if thick[agent]:
        claim[agent] = CIRCUIT
    else:
        claim[agent] = min(claim[agent], ONE_DONATED if shared % 2 else EVEN_PAIR)
    thick[agent] = spare + 1


@inner
def _span(goods: Rows, n: int, sides: Flags, claim: Flags, thick: Ids) -> Records[_Node]:
    """Split each pair's goods evenly, note what each agent could be a root for, and grow a spanning forest."""
    first, ends, higher = _list_contested(goods, n, sides, claim)
    nodes = roomy(np.empty(n, _NODE))
    count = zero_ids(n)  # of the goods shared with the agent at hand
    for v in range(n):
        nodes[v].link = -1
        nodes[v].degree = 0
        nodes[v].ends_xor = 0
        nodes[v].neighbours_xor = 0
    for u in range(n):
        for i in range(first[u], first[u + 1]):
            prefetch(count, higher[i + AHEAD])
            prefetch(nodes, higher[i + AHEAD])
            prefetch(nodes, max(0, nodes[higher[i + AHEAD // 2]].link))
            prefetch(sides, good_of(ends[i + AHEAD]))
            count[higher[i]] += 1
            sides[good_of(ends[i])] = side_of(ends[i]) ^ count[higher[i]] % 2
        for i in range(first[u], first[u + 1]):
            v = higher[i]
            shared = count[v]
            count[v] = 0
            if shared > 1:
                _note_thick_pair(claim, thick, u, shared, good_of(ends[i]))
                _note_thick_pair(claim, thick, v, shared, good_of(ends[i]))
            if shared:
                _add_pair(nodes, sides, claim, u, v, ends[i] if shared % 2 else ends[i] | _NO_SPARE)
    return nodes


@inner
def _choose_roots(nodes: Records[_Node], claim: Flags) -> Ids:
    """For each agent the root of its component: the agent with the best claim."""
    n = len(claim)
    top = roomy(np.empty(n, np.int32))
    root = roomy(np.empty(n, np.int32))
    for v in range(n):
        prefetch(nodes, max(0, nodes[min(v + AHEAD, n - 1)].link))
        top[v] = _find(nodes, v)
        root[v] = v
    for v in range(n):
        if claim[v] < claim[root[top[v]]]:
            root[top[v]] = v
    for v in range(n):
        top[v] = root[top[v]]
    return top


@inner
def _peel(nodes: Records[_Node], root: Ids, claim: Flags, sides: Flags) -> None:
    """Each leaf but a root takes its spare good and leaves the tree."""
    leaves = zero_ids(len(nodes) + 2 * AHEAD)
    found = 0
    for v in range(len(nodes)):
        nodes[v].degree += 2 * (root[v] == v)
        leaves[found] = v
        found += nodes[v].degree == 1
    peeled = 0
    while peeled < found:
        prefetch(nodes, leaves[peeled + 2 * AHEAD])
        prefetch(root, leaves[peeled + AHEAD])
        prefetch(nodes, nodes[leaves[peeled + AHEAD]].neighbours_xor)
        leaf = leaves[peeled]
        peeled += 1
        end = nodes[leaf].ends_xor
        parent = nodes[leaf].neighbours_xor
        if end < _NO_SPARE:
            sides[good_of(end)] = CHARITY if claim[root[leaf]] == ALL_DONATED else side_of(end)
        _toggle(nodes, parent, other_end(end), leaf, -1)
        leaves[found] = parent
        found += nodes[parent].degree == 1


@kernel
def orient_binary(goods: Rows, n: int) -> tuple[Flags, Ints]:
    """An EF orientation of minimum charity, and how many components there are of each kind."""
    sides = np.empty(len(goods), np.int8)
    claim = np.full(n, ALL_DONATED, np.int8)
    thick = zero_ids(n)  # by agent: 1 + the spare good of a pair with several goods
    nodes = _span(goods, n, sides, claim, thick)
    root = _choose_roots(nodes, claim)
    kinds = np.zeros(KINDS, np.int64)
    for v in range(n):
        if root[v] == v:
            is_single = claim[v] == ALL_DONATED and nodes[v].degree == 0
            kinds[SINGLE_AGENT if is_single else claim[v]] += 1
    _peel(nodes, root, claim, sides)
    for v in range(n):
        if root[v] == v and claim[v] == ONE_DONATED:
            sides[thick[v] - 1] = CHARITY
    return sides, kinds
