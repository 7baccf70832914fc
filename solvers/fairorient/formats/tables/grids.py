"""A table seen as a block of numbers with labels along its top and its side: a matrix, or valuations."""

import functools
import itertools
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from fairorient.errors import InputError
from fairorient.formats.assembly import agent_names, note_lookalikes
from fairorient.formats.numerals import is_number, is_zero, quoted
from fairorient.formats.source import either
from fairorient.formats.tables.sheet import Sheet, TableRow
from fairorient.formats.text import UNDECODED, why_undecoded
from fairorient.model import headers

#: The most columns that an edge list has without a header.
EDGE_WIDTH = 4

_SPELLINGS = {"NA": "", "NaN": "", "nan": "", "-": "", ".": "", "True": "1", "TRUE": "1", "False": "0", "FALSE": "0"}


@dataclass(frozen=True, kw_only=True)
class Grid:
    """`top` and `side` are empty where there are no labels. All rows are as long, and "" is an empty cell."""

    rows: list[list[str]]
    lines: Sequence[int] = ()
    corner: str = ""
    top: list[str] = field(default_factory=list)
    side: list[str] = field(default_factory=list)
    #: The rows above it that were skipped.
    title: Sequence[TableRow] = ()
    #: What else was skipped, each as the arguments of a note.
    skipped: Sequence[tuple[Any, ...]] = ()

    @property
    def width(self) -> int:
        return len(self.rows[0])

    @property
    def is_square(self) -> bool:
        return len(self.rows) == self.width

    @property
    def own_top(self) -> list[str]:
        """The labels, unless a program made them up."""
        is_mirrored = self.top == self.side and not all(map(is_number, self.top))
        return self.top if is_mirrored or headers.default_prefix(self.top) is None else []

    @property
    def own_side(self) -> list[str]:
        return [] if headers.counts_up(self.side) else self.side

    @functools.cached_property
    def texts(self) -> set[str]:
        return set().union(*self.rows) - {""}

    @property
    def is_numeric(self) -> bool:
        return bool(self.texts) and all(map(is_number, self.texts))

    @functools.cached_property
    def worded_columns(self) -> list[int]:
        """Those in which most cells are words."""
        words = {text for text in self.texts if not is_number(text)}
        columns = enumerate(zip(*self.rows, strict=True))
        return [at for at, column in columns if 2 * sum(cell in words for cell in column) > len(column)]

    @property
    def holds_numbers(self) -> bool:
        """Between labels, a few other cells are at fault, and not the layout."""
        if self.is_numeric:
            return True
        has_labels = bool(self.own_top) and (bool(self.own_side) or headers.is_agent_word(self.corner))
        return has_labels and any(map(is_number, self.texts)) and not self.worded_columns

    @functools.cached_property
    def support(self) -> list[list[bool]]:
        """Which cells hold anything but 0."""
        filled = {text for text in self.texts if not is_zero(text)}
        return [[cell in filled for cell in row] for row in self.rows]

    @property
    def is_symmetric(self) -> bool:
        if not self.is_square:
            return False
        plain = {text: text.removesuffix(".0") for text in self.texts if not is_zero(text)}
        return all(
            plain.get(cell) == plain.get(self.rows[j][i])
            for i, row in enumerate(self.rows)
            for j, cell in enumerate(row)
        )

    @property
    def is_hollow(self) -> bool:
        """Square, with nothing on the diagonal."""
        return self.is_square and not any(row[i] for i, row in enumerate(self.support))

    @property
    def is_mirror(self) -> bool:
        """As the matrix of a graph without loops, whose goods are worth the same to both ends."""
        return self.is_hollow and self.is_symmetric

    @property
    def is_like_a_matrix(self) -> bool:
        """Any path of two edges is symmetric too."""
        return self.is_numeric and (self.is_hollow or (self.is_symmetric and self.width > 2))

    @property
    def has_named_rows(self) -> bool:
        return not all(map(is_number, self.side))

    def per_row(self) -> set[int]:
        """How many entries but 0 the rows have."""
        return set(map(sum, self.support))

    def per_column(self) -> set[int]:
        return set(map(sum, zip(*self.support, strict=True)))

    def check_surroundings(self, sheet: Sheet, *, is_matrix: bool) -> None:
        """Say what was skipped, and refuse a comment or a title that may as well be a row."""
        sheet.check_comments(None, range(1, self.width + 1), {*self.side, *self.top} if self.side else self.texts)
        for note in self.skipped:
            sheet.source.note(*note)
        if not self.title:
            return
        line, cells = self.title[-1]
        if sheet.has_header is None and not self.top and (readings := self._readings_of(cells[0], is_matrix)):
            raise sheet.source.error(either(readings, f"the row has only {quoted(cells[0])}"), line)
        first = next(filter(None, self.title[0][1]))
        sheet.source.note("the rows up to line {} were skipped as a title or a count, from {} on", line, quoted(first))

    def _readings_of(self, cell: str, is_matrix: bool) -> dict[str, str]:
        """Of a sole cell above rows that have no header. Empty if it cannot start such a row."""
        if is_number(cell) and not is_matrix and not any(map(is_word, self.side)):
            return {"the number of rows": "--header", "a row": "--no-header"}
        if not is_word(cell) or (is_matrix and (self.is_hollow or all(map(all, self.rows)))):
            return {}
        if any(is_word(label) and len(label.split()) >= len(cell.split()) for label in self.side):
            return {"a title": "--header if labels follow, else remove it", "a row without entries": "--no-header"}
        return {}

    def values(self, sheet: Sheet) -> dict[str, Any]:
        """Each text's value. Raises InputError for the first cell that has none."""
        values = dict(zip(self.texts, sheet.values(self.texts), strict=True))
        if wrong := {text for text, value in values.items() if isinstance(value, InputError)}:
            line, cell = next(
                (n, cell) for n, row in zip(self.lines, self.rows, strict=True) for cell in row if cell in wrong
            )
            raise sheet.source.error(values[cell].cause, line)
        return values


def label_names(sheet: Sheet, labels: Sequence[str], lines: Sequence[int] = ()) -> list[Any]:
    """`lines` are those of the labels, if each has its own."""
    if undecoded := next(filter(UNDECODED.search, labels), None):
        raise sheet.source.error(why_undecoded(undecoded))
    names = agent_names(labels)
    seen = set()
    for name, line in itertools.zip_longest(names, lines[: len(names)]):
        if name == "":
            raise sheet.source.error("the label of a row or a column is missing", line)
        if name in seen:
            raise sheet.source.error(f"two rows or columns have the label {quoted(name)}", line)
        seen.add(name)
    note_lookalikes(sheet.source, names)
    return names


def spelled(row: list[str]) -> list[str]:
    return list(map(_SPELLINGS.get, row, row))


def is_word(cell: str) -> bool:
    return bool(cell) and cell not in _SPELLINGS and not is_number(cell)
