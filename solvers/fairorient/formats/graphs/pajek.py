"""Pajek: `*Vertices n` with their labels, then sections of edges. Agents are the labels, if these are distinct.

A network may have several *relations*: `*Edges :2 "visits"` starts a section of one, and `2: 1 3` is an edge of one.
"""

import re
from collections.abc import Iterator

from fairorient.errors import InputError
from fairorient.formats.assembly import isolated
from fairorient.formats.columns import listed
from fairorient.formats.graphs.attributed import AttributedGraph
from fairorient.formats.numerals import is_number, quoted, whole_number
from fairorient.formats.source import COMMENT_MARKS, Source
from fairorient.model.instance import Instance

_CELL = re.compile(r'"([^"]*)"|(\S+)')
_RELATION = re.compile(r":([0-9]{1,9})|([0-9]{1,9}):")
_OF_EDGES = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")
# In a project file these have a `*Vertices` of their own.
_NOT_NETWORKS = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")


def read(source: Source) -> Iterator[Instance | InputError]:
    networks: list[_Network] = []
    section = "*network"
    for number, line in source.lines():
        if line.lstrip().startswith(COMMENT_MARKS):
            continue
        cells = [in_quotes or bare for in_quotes, bare in _CELL.findall(line)]
        word = cells[0].lower()
        try:
            if word in ("*network", *_NOT_NETWORKS):
                section = word
            elif section in _NOT_NETWORKS:
                continue
            elif word == "*vertices":
                networks.append(_Network(source, cells[1:]))
                section = word
            elif section == "*network" or (word.startswith("*") and word not in _OF_EDGES):
                raise InputError(f"{quoted(line)} is out of place; a network has *Vertices, then *Edges or *Arcs")
            elif word in _OF_EDGES:
                section = word
                networks[-1].begin(section, cells[1:])
            else:
                networks[-1].add(section, cells, number)
        except InputError as error:
            raise source.error(error.cause, number) from None
    for position, network in enumerate(networks, 1):
        yield from network.instances(f"{source.stem}:{position}" if networks[1:] else source.stem)


class _Network:
    def __init__(self, source: Source, sizes: list[str]) -> None:
        self._source = source
        self._n = whole_number(sizes[0] if sizes else "", "the number of vertices")
        self._has_two_modes = len(sizes) > 1
        self._labels: dict[int, str] = {}
        #: The name of each relation by its number, and the number of the section's.
        self._relations: dict[int, str] = {}
        self._relation = 1
        #: By relation if they are to be split, and else one for all.
        self._graphs: dict[int | None, AttributedGraph] = {}
        self._is_split = (source.options.split_by or "").lower() == "relation"
        self._matrix_rows = 0

    def begin(self, section: str, cells: list[str]) -> None:
        """`cells` follow the section's keyword."""
        self._check_matrix()
        self._matrix_rows = 0
        marked = _RELATION.fullmatch(cells[0]) if cells else None
        self._relation = int(marked[1] or marked[2]) if marked else 1
        if marked and cells[1:]:
            self._relations[self._relation] = cells[1]
        if section == "*matrix":
            self._graph_of(self._relation).matrices.append([])

    def _graph_of(self, relation: int) -> AttributedGraph:
        self._relations.setdefault(relation, str(relation))
        key = relation if self._is_split else None
        if key not in self._graphs:
            self._graphs[key] = AttributedGraph(self._source)
        return self._graphs[key]

    def add(self, section: str, cells: list[str], line: int) -> None:
        if section == "*vertices":
            vertex = self._vertex(cells[0])
            self._labels[vertex] = cells[1] if cells[1:] else str(vertex)
            return
        if section == "*matrix":
            self._add_matrix_row(cells, line)
            return
        relation = self._relation
        if cells[1:] and (marked := _RELATION.fullmatch(cells[0])):
            relation, cells = int(marked[1] or marked[2]), cells[1:]
        graph = self._graph_of(relation)
        graph.directed |= section.startswith("*arcs")
        u = self._vertex(cells[0])
        if section.endswith("list"):
            for cell in cells[1:]:
                graph.add_edge(u, self._vertex(cell), {}, line)
        elif len(cells) < 2:
            raise InputError("an edge is two vertices, and perhaps a weight")
        else:
            weight = {"weight": cells[2]} if cells[2:] and (is_number(cells[2]) or len(cells) == 3) else {}
            graph.add_edge(u, self._vertex(cells[1]), weight, line)

    def _add_matrix_row(self, cells: list[str], line: int) -> None:
        self._matrix_rows += 1
        if self._has_two_modes or len(cells) != self._n or self._matrix_rows > self._n:
            raise InputError(f"a *Matrix is read only if it has {self._n} rows of {self._n} entries, and one mode")
        graph = self._graph_of(self._relation)
        for v, cell in enumerate(cells, 1):
            if self._source.value(cell):
                graph.matrices[-1].append(len(graph.edges))
                graph.add_edge(self._matrix_rows, v, {"weight": cell}, line)

    def _vertex(self, cell: str) -> int:
        if not 0 < (vertex := whole_number(cell, "vertex")) <= self._n:
            raise InputError(f"vertex {vertex} is outside 1 to {self._n}, which *Vertices declares")
        return vertex

    def _check_matrix(self) -> None:
        if 0 < self._matrix_rows < self._n:
            raise InputError("the *Matrix has too few rows; the file may be cut short")

    def instances(self, name: str) -> Iterator[Instance | InputError]:
        self._check_matrix()
        if len(self._relations) > 1 and not self._is_split:
            wording = "the edges of the relations {} are goods of one instance; --split-by relation makes one of each"
            self._source.note(wording, listed(list(self._relations.values())))
        vertices = range(1, self._n + 1)
        for relation, graph in (self._graphs or {None: AttributedGraph(self._source)}).items():
            isolated(self._source, [[u, v] for u, v, _, _ in graph.edges], vertices)  # Refuses too many.
            graph.nodes = {vertex: self._labels.get(vertex, str(vertex)) for vertex in vertices}
            graph.default_to_one("weight")
            try:
                if relation is None:
                    yield graph.instance(name, typed=True)
                else:
                    label = self._relations[relation]
                    yield graph.instance(f"{name}:{label}", typed=True, metadata={"relation": label})
            except InputError as error:
                yield self._source.error(error.cause, error.line)
