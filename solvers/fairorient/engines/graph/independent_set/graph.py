"""A conflict graph as a matrix of bits. A vertex may also claim a quota in a flow, which all chosen ones share."""

from typing import NamedTuple

import numpy as np

from fairorient.runtime.arrays import zero_ids, zero_ints
from fairorient.runtime.bits import bit_of, lowest_member, without_lowest, word_of
from fairorient.runtime.jit import Flags, Ids, Ints, Rows, inline, inner, kernel


class Graph(NamedTuple):
    size: int
    words: int  # in a set of vertices
    adjacent: Ints  # a set for each vertex
    claimant: Ids  # by vertex: an agent
    quota: Ints  # by vertex: the units that this agent must get, or 0


@inner
def edgeless_graph(size: int) -> Graph:
    words = word_of(size) + 1
    return Graph(
        size=size, words=words, adjacent=zero_ints(size * words), claimant=zero_ids(size), quota=zero_ints(size)
    )


@inline
def connect(g: Graph, a: int, b: int) -> None:
    g.adjacent[a * g.words + word_of(b)] |= bit_of(b)
    g.adjacent[b * g.words + word_of(a)] |= bit_of(a)


@kernel
def extended(g: Graph, size: int, edges: Rows) -> Graph:
    """With further vertices, which claim nothing, and further edges."""
    larger = edgeless_graph(size)
    for v in range(g.size):
        larger.claimant[v] = g.claimant[v]
        larger.quota[v] = g.quota[v]
        for word in range(g.words):
            larger.adjacent[v * larger.words + word] = g.adjacent[v * g.words + word]
    for i in range(len(edges)):
        connect(larger, edges[i, 0], edges[i, 1])
    return larger


@kernel
def induced(g: Graph, vertices: Ids) -> Graph:
    sub = edgeless_graph(len(vertices))
    number = np.full(g.size, -1, np.int32)
    for new, old in enumerate(vertices):
        number[old] = new
        sub.claimant[new] = g.claimant[old]
        sub.quota[new] = g.quota[old]
        for word in range(g.words):
            bits = g.adjacent[old * g.words + word]
            while bits:
                neighbour = number[lowest_member(word, bits)]
                bits = without_lowest(bits)
                if neighbour >= 0:
                    connect(sub, new, neighbour)
    return sub


@kernel
def label_components(g: Graph, alive: Flags) -> Ids:
    """By vertex a number from 0, or -1 if it is not alive. All vertices with a quota count as connected."""
    label = np.full(g.size, -1, np.int32)
    queue = np.empty(g.size, np.int32)
    components = 0
    visited = 0
    reached = 0
    for v in range(g.size):
        if alive[v] and g.quota[v]:
            label[v] = 0
            queue[reached] = v
            reached += 1
    for root in range(-1, g.size):
        if root >= 0 and alive[root] and label[root] < 0:
            label[root] = components
            queue[reached] = root
            reached += 1
        if visited == reached:
            continue
        while visited < reached:
            for word in range(g.words):
                bits = g.adjacent[queue[visited] * g.words + word]
                while bits:
                    u = lowest_member(word, bits)
                    bits = without_lowest(bits)
                    if alive[u] and label[u] < 0:
                        label[u] = components
                        queue[reached] = u
                        reached += 1
            visited += 1
        components += 1
    return label
