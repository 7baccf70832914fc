"""A table's cells as text, before anything is known of what they mean."""

import itertools
import re
from collections.abc import Callable, Collection, Iterable, Iterator
from typing import Any

from fairorient.errors import InputError
from fairorient.formats.numerals import Numerals, is_number
from fairorient.formats.source import Source

#: A line's number and its cells, stripped, without the empty ones at the end.
TableRow = tuple[int, list[str]]

SAMPLE_ROWS = 100
MOST_TITLES = 40
SPACE = " "
#: A cell that holds a value or stands for a missing one, and so is no column's name.
NO_DATA = re.compile(r"|[-+?.]+|n/?a|nan|null|none|inf(inity)?|#.*[!?a]|[-+.]?[0-9].*", re.IGNORECASE)
TOTAL = re.compile(r"(grand )?totals?:?|sum:?", re.IGNORECASE)

# networkx and igraph write nothing else under these endings.
_OF_EDGE_LISTS = (".edgelist", ".ncol")


class Sheet:
    """The first rows are at hand as `sample`. The others stream, unless `whole` is called."""

    def __init__(self, source: Source, name: str, rows: Iterable[TableRow], delimiter: str | None = None) -> None:
        self.source = source
        #: What its instance is called.
        self.name = name
        #: None if the cells were never text.
        self.delimiter = delimiter
        self._rest = iter(rows)
        self.sample = list(itertools.islice(self._rest, SAMPLE_ROWS))
        self._loaded: list[TableRow] = []
        #: The cells of the last comment above the first row, which NumPy and SNAP use as the header.
        self.heading: list[str] | None = None
        #: Whether the first row is a header, if the caller or the file's format says.
        self.has_header = source.options.header
        #: Called with the width of a row (None for any), its columns of values and the names, once all are read.
        self.check_comments: Callable[[int | None, Collection[int], Collection[str]], None] = lambda *layout: None

    @property
    def cells(self) -> list[list[str]]:
        """Of the sample."""
        return [cells for _, cells in self.sample]

    @property
    def is_said_to_be_edges(self) -> bool:
        """By a flag, which leaves no other reading to weigh."""
        options = self.source.options
        return options.format == "edgelist" or options.source_column is not None or options.bipartite

    @property
    def may_be_other(self) -> bool:
        """Whether it could be anything but an edge list."""
        return not self.is_said_to_be_edges and self.source.ending not in _OF_EDGE_LISTS

    def rows(self, start: int = 0) -> Iterator[TableRow]:
        return itertools.chain(self.sample[start:], self._loaded, self._rest)

    def whole(self) -> list[TableRow]:
        self._loaded.extend(self._rest)
        return self.sample + self._loaded

    def values(self, texts: Collection[str]) -> list[Any]:
        """For each text its value, or an InputError. Any of them may show the decimal mark of all."""
        options = self.source.options
        numerals = Numerals(texts, options.decimal, self.delimiter == ";", options.allows_negative)
        values: list[Any] = []
        for text in texts:
            try:
                values.append(numerals.value(text))
            except InputError as error:
                values.append(error.with_traceback(None))
        if numerals.used_comma:
            self.source.note("the comma is read as the decimal mark (--decimal changes that)")
        if numerals.used_groups:
            self.source.note("thousands separators in values were dropped (--decimal changes that)")
        return values


def numbered(rows: Iterable[Iterable[object]], lines: Iterable[int] | None = None) -> Iterator[TableRow]:
    """The rows of a table whose cells are typed."""
    for line, row in zip(lines or itertools.count(1), rows, strict=False):
        if cells := without_tail(["" if cell is None or cell != cell else str(cell).strip() for cell in row]):
            yield line, cells


def is_numeric(rows: list[list[str]], column: int) -> bool:
    cells = [row[column] for row in rows if column < len(row) and row[column]]
    return 2 * sum(map(is_number, cells)) > len(cells)


def without_tail(cells: list[str]) -> list[str]:
    while cells and not cells[-1]:
        cells.pop()
    return cells
