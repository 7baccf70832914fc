"""The state of the branch and bound: which vertices are still alive, and how to get back.

Each depth has its own set of live vertices. *Steps* record what was taken into the independent set, and the folds,
which change the graph in place.
"""

from typing import NamedTuple

import numpy as np

from fairorient.engines.graph.hall.flow import Flow
from fairorient.engines.graph.independent_set.graph import Graph
from fairorient.runtime.arrays import zero_ids, zero_ints
from fairorient.runtime.bits import bit_of, popcount, word_of
from fairorient.runtime.jit import Flags, Ids, Ints, inline, kernel
from fairorient.runtime.records import Int32, Record, Records, single
from fairorient.runtime.refs import Ref

NO_VERTEX = -1


class Step(Record):
    """A vertex that was taken, or else folded with its two neighbours. Each makes the set larger by one."""

    vertex: Int32
    first: Int32  # NO_VERTEX if it was taken
    second: Int32


class Branch(Record):
    vertex: int
    steps: int  # before it
    raised: int  # by how much it raised its claimant's quota


class Clique(Record):
    begin: Int32  # in `covering`
    size: Int32
    left: Int32  # how many of its vertices propagation has not ruled out
    in_conflict: Int32


class TreeCount(Record):
    work: int
    depth: int
    steps: int
    best: int  # only larger sets are sought
    cliques: int
    ruled_out: int
    conflicting: int


class Tree(NamedTuple):
    g: Graph
    flow: Flow
    counts: TreeCount
    quota: Ints  # by agent
    alive: Ints  # a set for each depth
    dirty: Ints  # the vertices whose neighbours have changed since they were last looked at
    steps: Records[Step]
    unfolded: Ints  # by step: the folded vertex's neighbours before
    branches: Records[Branch]
    path: Flags  # by depth: see `search`
    best_set: Flags
    # For the bound:
    degree: Ids
    by_degree: Ids
    bucket: Ids
    pool: Ints  # a set
    candidates: Ints  # a set
    cliques: Records[Clique]
    covering: Ids  # vertices, clique after clique
    clique_of: Ids
    ruled_out: Ids  # a stack
    ruled_out_by: Ids  # by vertex: the clique whose choice did it
    units: Ids
    conflicting: Ids  # the cliques of the conflict at hand


_STEP = Step.dtype
_BRANCH = Branch.dtype
_CLIQUE = Clique.dtype
_COUNT = TreeCount.dtype


@kernel
def new_tree(g: Graph, flow: Flow) -> Tree:
    """The search changes the graph and the flow, and leaves them as good as before."""
    size = g.size + 2
    return Tree(
        g=g,
        flow=flow,
        counts=single(_COUNT),
        quota=zero_ints(flow.p.n),
        alive=np.empty(size * g.words, np.int64),
        dirty=zero_ints(g.words),
        steps=np.empty(size, _STEP),
        unfolded=np.empty(size * g.words, np.int64),
        branches=np.empty(size, _BRANCH),
        path=np.full(size, 0, np.int8),
        best_set=np.full(g.size, 0, np.int8),
        degree=zero_ids(size),
        by_degree=zero_ids(size),
        bucket=zero_ids(size),
        pool=zero_ints(g.words),
        candidates=zero_ints(g.words),
        cliques=np.empty(size, _CLIQUE),
        covering=zero_ids(size),
        clique_of=zero_ids(size),
        ruled_out=zero_ids(size),
        ruled_out_by=zero_ids(size),
        units=zero_ids(2 * size),
        conflicting=zero_ids(size),
    )


@inline
def live(t: Ref[Tree], word: int) -> int:
    return t.alive[t.counts.depth * t.g.words + word]


@inline
def neighbours(t: Ref[Tree], v: int, word: int) -> int:
    """Live or not."""
    return t.g.adjacent[v * t.g.words + word]


@inline
def are_adjacent(t: Ref[Tree], a: int, b: int) -> bool:
    return neighbours(t, a, word_of(b)) & bit_of(b) != 0


@inline
def live_degree(t: Ref[Tree], v: int) -> int:
    total = 0
    for word in range(t.g.words):
        total += popcount(neighbours(t, v, word) & live(t, word))
    return total
