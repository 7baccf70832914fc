"""Local search for large independent sets: put a random vertex in and its neighbours out, by the Metropolis rule."""

import numpy as np

from fairorient.engines.graph.independent_set.graph import Graph
from fairorient.runtime.bits import lowest_member, without_lowest
from fairorient.runtime.jit import Flags, Ids, hot, inline, kernel
from fairorient.runtime.randomness import below, next_state

_TRIES_PER_WORK = 5
# One in so many tries may push out two vertices.
_LOSS_ODDS = 512
_FIXED = 1 << 20


@hot
def _count_for_neighbours(g: Graph, v: int, blockers: Ids, change: int) -> None:
    for word in range(g.words):
        bits = g.adjacent[v * g.words + word]
        while bits:
            blockers[lowest_member(word, bits)] += change
            bits = without_lowest(bits)


@inline
def _put_in(g: Graph, v: int, current: Flags, blockers: Ids) -> None:
    for word in range(g.words):
        bits = g.adjacent[v * g.words + word]
        while bits:
            u = lowest_member(word, bits)
            bits = without_lowest(bits)
            blockers[u] += 1
            if current[u]:
                current[u] = 0
                _count_for_neighbours(g, u, blockers, -1)
    current[v] = 1


@kernel
def enlarge(g: Graph, chosen: Flags, work: int, seed: int) -> int:
    """Replace a set by the last of the largest that it meets, and return its size. Vertices with a quota stay put."""
    current = chosen.copy()
    blockers = np.full(g.size, 0, np.int32)  # by vertex: its neighbours in the set
    size = 0
    for v in range(g.size):
        if g.quota[v]:
            blockers[v] += _FIXED
        if current[v]:
            size += 1
            _count_for_neighbours(g, v, blockers, _FIXED if g.quota[v] else 1)
    best = size
    state = next_state(seed)
    tries = work * _TRIES_PER_WORK
    while tries > 0 and g.size:
        tries -= 1
        state = next_state(state)
        v = below(state, g.size)
        if current[v] or blockers[v] > 2 or (blockers[v] == 2 and (state >> 20) % _LOSS_ODDS):
            continue
        if size == best and blockers[v] == 2:
            for u in range(g.size):
                chosen[u] = current[u]
        size += 1 - blockers[v]
        best = max(best, size)
        _put_in(g, v, current, blockers)
        tries -= 10
    if size == best:
        for u in range(g.size):
            chosen[u] = current[u]
    return best
