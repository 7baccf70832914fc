"""Pajek: `*Vertices n` with their labels, then sections of edges. Agents are the labels, if these are distinct."""

import re
from collections.abc import Iterator

from fairorient.errors import InputError
from fairorient.formats.assembly import isolated
from fairorient.formats.graphs.attributed import AttributedGraph, instances
from fairorient.formats.numerals import is_number, quoted, whole_number
from fairorient.formats.source import COMMENT_MARKS, Source
from fairorient.model.instance import Instance

_CELL = re.compile(r'"([^"]*)"|(\S+)')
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
            else:
                networks[-1].add(section, cells, number)
        except InputError as error:
            raise source.error(error.cause, number) from None
    yield from instances(source, [network.finished() for network in networks])


class _Network:
    def __init__(self, source: Source, sizes: list[str]) -> None:
        self._source = source
        self._n = whole_number(sizes[0] if sizes else "", "the number of vertices")
        self._has_two_modes = len(sizes) > 1
        self._graph = AttributedGraph(source)
        self._labels: dict[int, str] = {}
        self._matrix_rows = 0

    def add(self, section: str, cells: list[str], line: int) -> None:
        if section == "*matrix":
            self._add_matrix_row(cells, line)
            return
        u = self._vertex(cells[0])
        self._graph.directed |= section.startswith("*arcs")
        if section == "*vertices":
            self._labels[u] = cells[1] if cells[1:] else str(u)
        elif section.endswith("list"):
            for cell in cells[1:]:
                self._graph.add_edge(u, self._vertex(cell), {}, line)
        elif len(cells) < 2:
            raise InputError("an edge is two vertices, and perhaps a weight")
        else:
            weight = {"weight": cells[2]} if cells[2:] and (is_number(cells[2]) or len(cells) == 3) else {}
            self._graph.add_edge(u, self._vertex(cells[1]), weight, line)

    def _add_matrix_row(self, cells: list[str], line: int) -> None:
        self._matrix_rows += 1
        if self._has_two_modes or len(cells) != self._n or self._matrix_rows > self._n:
            raise InputError(f"a *Matrix is read only if it has {self._n} rows of {self._n} entries, and one mode")
        for v, cell in enumerate(cells, 1):
            if self._source.value(cell):
                self._graph.entries.add(len(self._graph.edges))
                self._graph.add_edge(self._matrix_rows, v, {"weight": cell}, line)

    def _vertex(self, cell: str) -> int:
        if not 0 < (vertex := whole_number(cell, "vertex")) <= self._n:
            raise InputError(f"vertex {vertex} is outside 1 to {self._n}, which *Vertices declares")
        return vertex

    def finished(self) -> AttributedGraph:
        if 0 < self._matrix_rows < self._n:
            raise InputError("the *Matrix has too few rows; the file may be cut short")
        vertices = range(1, self._n + 1)
        isolated(self._source, [[u, v] for u, v, _, _ in self._graph.edges], vertices)  # Refuses too many.
        self._graph.nodes = {vertex: self._labels.get(vertex, str(vertex)) for vertex in vertices}
        self._graph.default_to_one("weight")
        return self._graph
