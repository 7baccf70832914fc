"""The automorphisms of a multigraph, as permutations of its goods' ends. Swaps of parallel goods are among them.

Backtracking meets them in lexicographic order, so those that fix the first k goods come before all others. They are
a subgroup, and a subgroup is all that a sweep needs: where there are too many, the last one completed is returned.
"""

from typing import NamedTuple

import numpy as np

from fairorient.core.edge_ends import good_of, other_end, side_of
from fairorient.runtime.arrays import zero_ints
from fairorient.runtime.jit import Ints, Rows, inline, kernel

_STEPS = 3_000_000


class _Map(NamedTuple):
    """A map of the first few goods and of their agents."""

    goods: Rows
    degree: Ints  # by agent
    image: Ints  # by agent, if `mapped`
    mapped: Ints  # by agent: how many of its ends have an image
    reached: Ints  # by agent: how many of its ends are an image
    taken: Ints  # by good: whether it is an image
    target: Ints  # by good: the image of its first end


@inline
def _agent(partial: _Map, end: int) -> int:
    return partial.goods[good_of(end), side_of(end)]


@inline
def _may_map_agent(partial: _Map, agent: int, image: int) -> bool:
    if partial.mapped[agent]:
        return partial.image[agent] == image
    return partial.reached[image] == 0 and partial.degree[agent] == partial.degree[image]


@inline
def _may_map(partial: _Map, good: int, target: int) -> bool:
    u = partial.goods[good, 0]
    v = partial.goods[good, 1]
    image_u = _agent(partial, target)
    image_v = _agent(partial, other_end(target))
    if partial.taken[good_of(target)] or (u == v) != (image_u == image_v) or (u == v and side_of(target) == 1):
        return False
    return _may_map_agent(partial, u, image_u) and _may_map_agent(partial, v, image_v)


@inline
def _count(partial: _Map, good: int, sign: int) -> None:
    """Enter (+1) or withdraw (-1) a good's target."""
    partial.taken[good_of(partial.target[good])] += sign
    for side in range(2):
        agent = partial.goods[good, side]
        partial.image[agent] = _agent(partial, partial.target[good] ^ side)
        partial.mapped[agent] += sign
        partial.reached[partial.image[agent]] += sign


@kernel
def automorphisms(goods: Rows, n: int, most: int) -> Rows:
    """A group of at most `most`, the identity first. A row has the image of each good's first end."""
    m = len(goods)
    partial = _Map(
        goods=goods,
        degree=zero_ints(n),
        image=zero_ints(n),
        mapped=zero_ints(n),
        reached=zero_ints(n),
        taken=zero_ints(m),
        target=zero_ints(m),
    )
    for end in range(2 * m):
        partial.degree[_agent(partial, end)] += 1
    found = np.empty((most, m), np.int64)
    count = 0
    subgroup = 0
    fixed = m  # All that were found so far fix the goods before this one.
    good = 0
    target = 0
    for _ in range(_STEPS + 2 * m * m):
        if good == m:
            if count == most:
                break
            for e in range(m):
                found[count, e] = partial.target[e]
            count += 1
        elif target < 2 * m:
            if _may_map(partial, good, target):
                partial.target[good] = target
                _count(partial, good, 1)
                good += 1
                target = 0
            else:
                target += 1
            continue
        if good == fixed:
            subgroup = count
            fixed -= 1
        if good == 0:
            break
        good -= 1
        _count(partial, good, -1)
        target = partial.target[good] + 1
    return found[:subgroup]
