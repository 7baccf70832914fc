"""CSV, TSV and edge lists: tables as text."""

import ast
import csv
import itertools
import re
from collections import Counter
from collections.abc import Iterator

from fairorient.errors import InputError
from fairorient.formats.attributed import AttributedGraph
from fairorient.formats.layout import SAMPLE_ROWS, TableRow, find_layout
from fairorient.formats.numerals import is_number
from fairorient.formats.source import COMMENT_MARKS, Line, Source
from fairorient.formats.tables import Table
from fairorient.model.instance import Instance

_SPACE = " "
_NAMES = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", _SPACE: "spaces"}
_QUOTED = re.compile(r'"[^"]*"')
_LOOSE_COMMA = re.compile(r"(?<![0-9]),|,(?![0-9])")
_EXCEL_HINT = re.compile(r'"?sep=(.)"?', re.IGNORECASE)
_TRAILING_COMMENT = re.compile(r"\s#(\s|$)")
_NETWORKX = re.compile(r"(\([^()]*\)|\S+)\s+(\([^()]*\)|\S+)\s+(\{.{0,10000}\})\s*")


def read(source: Source) -> Iterator[Instance | InputError]:
    plain = [line for line in source.head if not line.startswith(COMMENT_MARKS)][:SAMPLE_ROWS]
    if plain and _NETWORKX.fullmatch(plain[0]):
        yield _networkx_edge_list(source)
        return
    lines = source.lines()
    delimiter = source.options.delimiter or ("\t" if source.options.format == "tsv" else None)
    if plain and (hint := _EXCEL_HINT.fullmatch(source.head[0])):
        delimiter = delimiter or hint[1]
        next(lines)
    delimiter = delimiter or _delimiter(plain)
    splitter = _Splitter(source, lines, delimiter)
    rows = splitter.rows()
    if sample := list(itertools.islice(rows, SAMPLE_ROWS)):
        layout = find_layout(source, sample, splitter.heading)
        source.note(f"cells are parted by {_NAMES.get(delimiter, repr(delimiter))}; {layout.description}")
        splitter.note_comments(len(layout.names))
        table = Table(source, layout, source.stem, delimiter == ";")
        yield from table.instances(itertools.chain(sample[layout.start :], rows))


def _delimiter(lines: list[str]) -> str:
    """The character that parts the most lines, and the most evenly. White space is the last resort."""
    lines = [_QUOTED.sub("q", line[:10_000]) for line in lines]
    fits = {delimiter: _fit(lines, delimiter) for delimiter in _NAMES if delimiter != _SPACE}
    best = max(fits, key=fits.__getitem__)
    if best == ",":
        for other in (";", "\t"):
            parted = [line for line in lines if other in line]
            if parted and other in lines[-1] and not any(_LOOSE_COMMA.search(line) for line in parted):
                return other
    if _is_spaced(lines, best):
        return _SPACE
    return best if fits[best][0] > _fit(lines, None)[0] / 2 or (lines and best in lines[-1]) else _SPACE


def _fit(lines: list[str], delimiter: str | None) -> tuple[int, int]:
    """How many lines are parted, and how many of them into the most usual number of cells."""
    widths = Counter(width for line in lines if (width := len(line.split(delimiter))) > 1)
    return widths.total(), max(widths.values(), default=0)


def _is_spaced(lines: list[str], rival: str) -> bool:
    """In "1 2 3,5", and in a list aligned with both tabs and spaces, the rival only seems to part the cells."""

    def is_edge(line: str) -> bool:
        cells = line.split()
        return len(cells) > 2 and all(map(is_number, cells[2:])) and rival not in cells[0] + cells[1]

    body = list(itertools.dropwhile(lambda line: not is_edge(line), lines))
    if not body or not all(map(is_edge, body)) or _fit(body, None)[1] < len(body):
        return False
    if rival != "\t":
        return True
    return _fit(body, rival)[1] < len(body) or all(line.split()[0].isdecimal() and _SPACE in line for line in body)


class _Splitter:
    def __init__(self, source: Source, lines: Iterator[Line], delimiter: str) -> None:
        self._source, self._lines, self._delimiter = source, lines, delimiter
        self._width = 0
        self._comments: list[Line] = []
        #: The cells of the last comment above the first row.
        self.heading: list[str] | None = None

    def rows(self) -> Iterator[TableRow]:
        spaced, started = self._delimiter == _SPACE, False
        for number, line in self._lines:
            if line.lstrip().startswith(COMMENT_MARKS):
                self._comment(number, line.strip(), started)
                continue
            if spaced and "#" in line and '"' not in line:
                line = _TRAILING_COMMENT.split(line, 1)[0]
            if '"' in line:
                cells = self._unquoted(number, line.strip().replace("\t", " ") if spaced else line)
            else:
                cells = line.split() if spaced else line.split(self._delimiter)
            cells = [cell.strip().strip("\0") for cell in cells]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                started = True
                yield number, cells

    def _cells(self, line: str) -> list[str]:
        return [cell.strip() for cell in line.split(None if self._delimiter == _SPACE else self._delimiter)]

    def _comment(self, number: int, line: str, started: bool) -> None:
        if not started:
            self.heading = self._cells(line.lstrip("#%/"))
        if line[1:2].isalnum():
            self._comments.append((number, line))
            if self._width:
                self.note_comments(self._width)

    def note_comments(self, width: int) -> None:
        """A line like `#1,#2,5` may be an edge that was struck out, or one between agents with such names."""
        self._width = width
        for number, line in self._comments:
            if len(self._cells(line)) == width:
                self._source.note(f"line {number} was skipped as a comment; if it is an edge, put its names in quotes")
        self._comments.clear()

    def _unquoted(self, number: int, line: str) -> list[str]:
        def record() -> Iterator[str]:
            yield line + "\n"
            yield from (more + "\n" for _, more in self._lines)
            raise self._source.error("a quotation mark is never closed", number)

        try:
            return next(csv.reader(record(), delimiter=self._delimiter, skipinitialspace=True))
        except csv.Error:
            raise self._source.error("a quotation mark is never closed, or a cell is too long", number) from None


def _networkx_edge_list(source: Source) -> Instance:
    """What `networkx.write_edgelist` writes by default: two names and a dictionary."""
    graph = AttributedGraph(source)
    for number, line in source.lines():
        if not line.lstrip().startswith(COMMENT_MARKS):
            match = _NETWORKX.fullmatch(line.strip())
            try:
                attributes = ast.literal_eval(match[3]) if match else None
            except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
                attributes = None
            if not match or not isinstance(attributes, dict):
                raise source.error("an edge here is two names and a dictionary, as in 1 2 {'weight': 3}", number)
            graph.add_edge(match[1], match[2], {str(name): value for name, value in attributes.items()}, number)
    return graph.instance(typed=True)
