"""METIS and Chaco: a line `n m [format [weights]]`, then a line for each vertex from 1 with its neighbours."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator

from fairorient.errors import InputError
from fairorient.formats.assembly import ALL_ONES, assemble
from fairorient.formats.numerals import whole_number
from fairorient.formats.source import COMMENT_MARKS, Line, Source
from fairorient.model.instance import Instance

_HEADER = re.compile(r"([0-9]{1,18})\s+([0-9]{1,18})(?:\s+([01]{1,3})(?:\s+([0-9]{1,4}))?)?")
_OTHERWISE = "if it is an edge list, --format edgelist reads it, with --header if the first line is of counts"


def read(source: Source) -> Iterator[Instance]:
    lists = _Lists(source)
    lists.read(source.lines())
    lists.check_complete()
    if not lists.has_weights:
        source.note(ALL_ONES)
    rows = [[u, v, value, value] for u, v, value in lists.edges]
    yield assemble(source, rows, agents=range(1, lists.n + 1))


def fits(source: Source) -> bool:
    """Whether the first block is METIS throughout, with each edge listed from both its ends."""
    lists = _Lists(source)
    lines = source.opening if source.is_short else source.opening[:-1]
    try:
        lists.read((number, line) for number, line in enumerate(lines, 1) if line)
        if source.is_short:
            lists.check_complete()
    except InputError:
        return False
    return len(lists.edges) > lists.awaited.total()


def may_start(lines: list[str]) -> bool:
    """Whether the first line could be the header of those below. That is enough where the ending says METIS."""
    header = _HEADER.fullmatch(lines[0]) if lines else None
    if header is None:
        return False
    return bool(header[3]) or all(
        cell.isdecimal() and len(cell) < 19 and 0 < int(cell) <= int(header[1])
        for line in lines[1:]
        for cell in line.split()
    )


class _Lists:
    def __init__(self, source: Source) -> None:
        self._source = source
        self.n = self.m = 0
        self.has_weights = False
        self._skipped = 0
        self.edges: list[tuple[int, int, object]] = []
        #: The edges that their later end has yet to list.
        self.awaited: Counter[tuple[int, int, object]] = Counter()

    def read(self, lines: Iterable[Line]) -> None:
        """A blank line is a vertex without neighbours, so the vertices are counted by line numbers."""
        above = None
        for number, line in lines:
            try:
                if line.lstrip().startswith(COMMENT_MARKS):
                    above = above and above + 1
                elif above is None:
                    self._declare(line.strip())
                    above = number
                else:
                    self._add(number - above, line.split()[self._skipped :])
            except InputError as error:
                raise self._source.error(f"read as METIS, {error.cause}; {_OTHERWISE}", number) from None

    def _declare(self, line: str) -> None:
        if (header := _HEADER.fullmatch(line)) is None:
            raise InputError("the first line is `VERTICES EDGES`, perhaps with a format such as 001")
        self.n = int(header[1])
        self.m = int(header[2])
        has_sizes, has_vertex_weights, self.has_weights = (digit == "1" for digit in (header[3] or "").zfill(3))
        self._skipped = has_sizes + has_vertex_weights * int(header[4] or 1)

    def _add(self, u: int, cells: list[str]) -> None:
        if u > self.n:
            raise InputError(f"there are more lines than the {self.n} vertices that the header declares")
        if self.has_weights and len(cells) % 2:
            raise InputError("a neighbour has no weight")
        for place in range(0, len(cells), 1 + self.has_weights):
            v = whole_number(cells[place], "vertex")
            value = self._source.value(cells[place + 1]) if self.has_weights else 1
            if not 0 < v <= self.n or v == u:
                raise InputError(f"vertex {u} lists {v}, which is not another vertex from 1 to {self.n}")
            if u < v:
                self.edges.append((u, v, value))
                self.awaited[u, v, value] += 1
            elif self.awaited[v, u, value]:
                self.awaited[v, u, value] -= 1
            else:
                raise InputError(f"vertex {u} lists {v}, which does not list it alike")

    def check_complete(self) -> None:
        if self.awaited.total() or len(self.edges) != self.m:
            found = len(self.edges) - self.awaited.total()
            cause = f"the header declares {self.m} edges, but {found} are listed from both ends"
            raise self._source.error(f"read as METIS, {cause}; the file may be cut short, or {_OTHERWISE}")
