"""Graphs on the vertices 1 to n whose header counts the edges: PACE, DIMACS, SteinLib and Matrix Market."""

from fairorient.errors import InputError
from fairorient.formats.assembly import ALL_ONES, Row, assemble
from fairorient.formats.numerals import whole_number
from fairorient.formats.source import Source
from fairorient.model.instance import Instance


class NumberedGraph:
    def __init__(self, source: Source, vertices: str, edges: str) -> None:
        if source.options.value_columns:
            source.note("this format has no named columns, so --value-column does not apply")
        self._source = source
        self.n = whole_number(vertices, "the number of vertices")
        self.m = whole_number(edges, "the number of edges")
        source.check_size(self.m)
        self.rows: list[Row] = []
        self._width = 0

    def add(self, cells: list[str]) -> None:
        """Two vertices and up to two values, as many as every edge before."""
        if len(cells) != self._width or not cells:
            self._check_width(len(cells))
        if len(self.rows) == self.m:
            raise InputError(f"there are more edges than the {self.m} that the header declares")
        u, v = whole_number(cells[0], "vertex"), whole_number(cells[1], "vertex")
        if not (0 < u <= self.n and 0 < v <= self.n):
            raise InputError(
                f"vertex {v if 0 < u <= self.n else u} is outside 1 to {self.n}, which the header declares"
            )
        if len(cells) == 2 or self._source.options.unweighted:
            self.rows.append([u, v, 1, 1])
        else:
            value = self._source.value(cells[2])
            self.rows.append([u, v, value, self._source.value(cells[3]) if len(cells) == 4 else value])

    def _check_width(self, width: int) -> None:
        if not 2 <= width <= 4:
            raise InputError("an edge is two vertices, and at most two values")
        if width < self._width:
            raise InputError("a value is missing; write 0 for a worthless good")
        if self._width:
            raise InputError("this edge has a value that is missing from those before it")
        self._width = width

    def instance(self, header: int | None, directed: bool = False, repeats: str = "keep") -> Instance:
        """`header` is the line that declared the number of edges."""
        if len(self.rows) != self.m:
            cause = f"the header declares {self.m} edges, but there are {len(self.rows)}; the file may be cut short"
            raise self._source.error(cause, header)
        if self._width == 2:
            self._source.note(ALL_ONES)
        return assemble(self._source, self.rows, agents=range(1, self.n + 1), directed=directed, repeats=repeats)
