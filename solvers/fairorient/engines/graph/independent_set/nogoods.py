"""What the compact form leaves out, added where it has mattered: *nogoods*, which no fair orientation satisfies.

A nogood is a set of *claims*: that an option holds, that its end takes the good in whichever way, or that a good is
not donated. A good in such a claim has an *owner*, a precious good at one of its agents, or else itself. An owner's
vertices are its options, or one vertex for a good that is not precious.

Take any fair orientation, and leave out the vertex of each owner of a donated good. The set that is left breaks no
nogood, and is short of one vertex at most for each donation. So the bound of `options` still holds with a clique for
each nogood, whose vertices say which of its owners does not make its claims.
"""

import itertools
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from fairorient.core.edge_ends import good_of
from fairorient.engines.graph.independent_set.graph import Graph, extended
from fairorient.engines.graph.independent_set.options import NO_OWNER, Options, conflict_graph
from fairorient.runtime.jit import Ids

#: The kinds of claim. The first is about a good, and the others about an option.
PLACED, TAKEN, HOLDS = range(3)


class Claim(NamedTuple):
    kind: int
    about: int


Nogood = frozenset[Claim]


class Form(NamedTuple):
    """The charity is at least `cliques` less the largest independent set. The options are the first vertices."""

    graph: Graph
    cliques: int
    #: For each good that owns itself and is not precious, its vertex.
    vertex_of: dict[int, int]


class Nogoods:
    def __init__(self, options: Options) -> None:
        self._options = options
        self._takers: list[int] = options.taker.tolist()
        self.learnt: list[Nogood] = []
        #: By good.
        self.owner: Ids = np.full(options.p.m, NO_OWNER, np.int32)

    def owner_of(self, claim: Claim) -> int:
        return int(self.owner[claim.about]) if claim.kind == PLACED else good_of(self._takers[claim.about])

    def form(self) -> Form:
        graph = conflict_graph(self._options, self.owner)
        precious = int(np.count_nonzero(self._options.precious))
        if not self.learnt:
            return Form(graph=graph, cliques=precious, vertex_of={})
        new_vertices = itertools.count(graph.size)
        loners = np.flatnonzero(self.owner == np.arange(len(self.owner)))
        vertex_of = {good: next(new_vertices) for good in loners.tolist()}
        vertices = defaultdict(list, {good: [vertex] for good, vertex in vertex_of.items()})
        for option, taker in enumerate(self._takers):
            vertices[good_of(taker)].append(option)
        cliques = precious + len(vertex_of)
        edges: list[tuple[int, ...]] = []
        for nogood in self.learnt:
            members = self._members(nogood, vertices)
            if len(members) == 2:
                edges += itertools.product(*members)
                continue
            cliques += 1
            denials = [next(new_vertices) for _ in members]
            edges += itertools.combinations(denials, 2)
            edges += [(denial, vertex) for denial, member in zip(denials, members, strict=True) for vertex in member]
        graph = extended(graph, next(new_vertices), np.array(edges, np.int64).reshape(-1, 2))
        return Form(graph=graph, cliques=cliques, vertex_of=vertex_of)

    def _members(self, nogood: Nogood, vertices: dict[int, list[int]]) -> list[list[int]]:
        """For each owner in a nogood, its vertices that make all of its claims."""
        members: dict[int, list[int]] = {}
        for claim in sorted(nogood):
            owner = self.owner_of(claim)
            members[owner] = [vertex for vertex in members.get(owner, vertices[owner]) if self._makes(vertex, claim)]
        return list(members.values())

    def _makes(self, vertex: int, claim: Claim) -> bool:
        if claim.kind == TAKEN:
            return self._takers[vertex] == self._takers[claim.about]
        return claim.kind == PLACED or vertex == claim.about

    def to_rows(self) -> Ids:
        """A row for each claim: the number of its nogood, its kind, what it is about, and its owner."""
        numbered = [(number, claim) for number, nogood in enumerate(self.learnt) for claim in sorted(nogood)]
        return np.array([(number, *claim, self.owner_of(claim)) for number, claim in numbered], np.int32).reshape(-1, 4)

    def read_rows(self, rows: Ids) -> None:
        claims = defaultdict(list)
        self.owner[:] = NO_OWNER
        for number, kind, about, owner in rows.reshape(-1, 4).tolist():
            claims[number].append(Claim(kind, about))
            if kind == PLACED:
                self.owner[about] = owner
        self.learnt = list(map(frozenset, claims.values()))
