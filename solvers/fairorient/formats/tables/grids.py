"""A table seen as a block of numbers with labels along its top and its side: a matrix, or valuations."""

import functools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from fairorient.errors import InputError
from fairorient.formats.assembly import agent_names, note_lookalikes
from fairorient.formats.numerals import is_number, is_zero, quoted, whole_name
from fairorient.formats.source import either
from fairorient.formats.tables.edges import TOTAL
from fairorient.formats.tables.layout import MOST_TITLES
from fairorient.formats.tables.sheet import SAMPLE_ROWS, SPACE, Sheet, TableRow
from fairorient.formats.text import UNDECODED, why_undecoded
from fairorient.model import headers

#: The most columns that an edge list has without a header.
EDGE_WIDTH = 4

_SPELLINGS = {"NA": "", "NaN": "", "nan": "", "-": "", ".": "", "True": "1", "TRUE": "1", "False": "0", "FALSE": "0"}


@dataclass(frozen=True)
class Grid:
    """`top` and `side` are empty where there are no labels. All rows are as long, and "" is an empty cell."""

    corner: str
    top: list[str]
    side: list[str]
    rows: list[list[str]]
    lines: list[int]
    #: The rows above it that were skipped.
    title: Sequence[TableRow] = ()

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

    @property
    def has_slips(self) -> bool:
        """Whether it is labelled numbers but for a few cells, which are then at fault rather than the layout."""
        if not (self.own_top and self.own_side):
            return False
        words = {text for text in self.texts if not is_number(text)}
        return all(2 * sum(cell in words for cell in column) <= len(column) for column in zip(*self.rows, strict=True))

    @functools.cached_property
    def support(self) -> list[list[bool]]:
        """Which cells hold anything but 0."""
        filled = {text for text in self.texts if not is_zero(text)}
        return [[cell in filled for cell in row] for row in self.rows]

    @property
    def is_symmetric(self) -> bool:
        if not self.is_square:
            return False
        plain = {text: "0" if is_zero(text) else text.removesuffix(".0") for text in self.texts} | {"": "0"}
        return all(
            plain[cell] == plain[self.rows[j][i]] for i, row in enumerate(self.rows) for j, cell in enumerate(row)
        )

    @property
    def is_hollow(self) -> bool:
        """Square, with nothing on the diagonal."""
        return self.is_square and not any(row[i] for i, row in enumerate(self.support))

    def per_row(self) -> set[int]:
        """How many entries but 0 the rows have."""
        return set(map(sum, self.support))

    def per_column(self) -> set[int]:
        return set(map(sum, zip(*self.support, strict=True)))

    def as_edges(self) -> list[tuple[int, int]] | None:
        """The ends that the numbers give as an edge list, if they can be one."""
        if not 2 <= self.width <= EDGE_WIDTH or not all(map(all, self.rows)):
            return None
        return whole_ends(row[:2] for row in self.rows)

    def check_comments(self, sheet: Sheet) -> None:
        """A row whose label starts with `#` must not vanish."""
        labels = {*self.side, *self.top} if self.side else self.texts
        sheet.check_comments(None, range(1, self.width + 1), labels)

    def check_title(self, sheet: Sheet, *, is_matrix: bool) -> None:
        """Say what was skipped above the table, or refuse it if that may as well be its first row."""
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


def whole_ends(pairs: Iterable[Sequence[str]], digits: int = 18) -> list[tuple[int, int]] | None:
    """The edges, if each has two ends and all are whole numbers of at most so many digits."""
    edges = []
    for pair in pairs:
        ends = list(map(whole_name, pair))
        if len(ends) != 2 or not all(end.isdecimal() and len(end) <= digits for end in ends):
            return None
        edges.append((int(ends[0]), int(ends[1])))
    return edges


def is_plainly_numbered(edges: Sequence[tuple[int, int]]) -> bool:
    """As most edge lists are: without loops, and with no gap in the vertices' numbers."""
    vertices = {end for edge in edges for end in edge}
    return all(u != v for u, v in edges) and min(vertices) <= 1 and max(vertices) - min(vertices) < len(vertices)


def is_matching(edges: Sequence[tuple[int, int]]) -> bool:
    """Whether no two edges meet."""
    ends = [end for edge in edges for end in set(edge)]
    return len(set(ends)) == len(ends)


def label_names(sheet: Sheet, labels: Sequence[str]) -> list[Any]:
    if undecoded := next(filter(UNDECODED.search, labels), None):
        raise sheet.source.error(why_undecoded(undecoded))
    names = agent_names(labels)
    seen = set()
    for name in names:
        if name == "" or name in seen:
            raise sheet.source.error(f"two rows or columns are called {quoted(name)}" if name else "a label is missing")
        seen.add(name)
    note_lookalikes(sheet.source, names)
    return names


def grid_of(sheet: Sheet, rows: list[TableRow]) -> Grid | None:
    """None if there is nothing but labels."""
    height = 0 if sheet.has_header is False else _title_height([cells for _, cells in rows])
    title = rows[:height]
    rows = _without_margin(rows[height:])
    lines = [line for line, _ in rows]
    width = max(len(cells) for _, cells in rows)
    cells = [row + [""] * (width - len(row)) for _, row in rows]
    top: list[str] = []
    # `--header` may mean a count.
    is_said = sheet.has_header and not (title and is_number(title[-1][1][0]))
    if is_said or (sheet.has_header is not False and _has_top(cells, sheet.delimiter)):
        top = cells.pop(0)
        lines.pop(0)
    if not cells:
        return None
    if top:
        top, *cells = _without_spacers([top, *cells])
        width = len(top)
    cut = _side_width(top, cells)
    if top and cut and len(cells) > 1 and TOTAL.fullmatch(cells[-1][cut - 1]):
        sheet.source.note("line {} was skipped as a row of totals", lines.pop())
        cells.pop()
    if top and TOTAL.fullmatch(top[-1]):
        sheet.source.note("the last column was skipped as one of totals")
        width -= 1
    if cut >= width:
        return None
    return Grid(
        corner=top[cut - 1] if top and cut and not headers.is_saved_index(top[cut - 1]) else "",
        top=top[cut:width],
        side=[row[cut - 1] for row in cells] if cut else [],
        rows=[_spelled(row[cut:width]) for row in cells],
        lines=lines,
        title=title,
    )


def _title_height(rows: list[list[str]]) -> int:
    """How many rows are a title or a count. Above labels any short row is; above entries, only words or the count."""
    short = 0
    while short < min(len(rows) - 1, MOST_TITLES) and _is_short(rows[short], rows[short + 1], rows[-1]):
        short += 1
    if any(map(is_word, rows[short][1:])):
        return short
    height = 0
    while height < short and (all(map(is_word, filter(None, rows[height]))) or _starts_with_count(rows, height)):
        height += 1
    return height


def _starts_with_count(rows: list[list[str]], start: int) -> bool:
    """Whether that row is the number of those below it, and not the tip of a triangle."""
    (count, *others), *below = rows[start:]
    if others or not count.isdecimal() or len(count) > 18:
        return False
    if all(len(row) == width for width, row in enumerate(below, 2)):
        return False
    may_go_on = len(rows) == SAMPLE_ROWS
    return int(count) == len(below) or (may_go_on and int(count) > len(below))


def _without_margin(rows: list[TableRow]) -> list[TableRow]:
    """Without empty columns at the left."""
    margin = min(next(i for i, cell in enumerate(cells) if cell) for _, cells in rows)
    return [(line, cells[margin:]) for line, cells in rows]


def _without_spacers(rows: list[list[str]]) -> list[list[str]]:
    """Without the columns that have neither a label nor an entry."""
    kept = [i for i, label in enumerate(rows[0]) if label or any(row[i] for row in rows)]
    if len(kept) == len(rows[0]):
        return rows
    return [[row[i] for i in kept] for row in rows]


def _is_short(row: list[str], below: list[str], last: list[str]) -> bool:
    if len(row) >= len(last) and len(row) >= len(below):
        return False
    filled = list(filter(None, row))
    return len(filled) == 1 or (len(filled) == 2 and not any(map(is_number, filter(None, below))))


def _spelled(row: list[str]) -> list[str]:
    return list(map(_SPELLINGS.get, row, row))


def is_word(cell: str) -> bool:
    return bool(cell) and cell not in _SPELLINGS and not is_number(cell)


def _has_top(cells: list[list[str]], delimiter: str | None) -> bool:
    (corner, *labels), *below = cells
    side = [row[0] for row in below]
    if any(map(is_word, labels)) or (not corner and all(labels) and all(side)):
        return True
    if is_word(corner):
        is_default = headers.default_prefix(labels) is not None and len(labels) > 2 and len(below) > 1
        heads_labels = headers.is_person_word(corner) or headers.is_good_word(corner)
        return not any(map(is_word, side)) or side == labels or heads_labels or is_default
    # Numbers label a matrix if there is one row too many.
    if len(below) != len(cells[0]) or len(set(cells[0]) - {""}) < len(below):
        return False
    grid = _bare(below)
    if all(map(str.isdecimal, cells[0])) and grid.is_numeric and all("." in text for text in grid.texts):
        return grid.is_hollow or grid.is_symmetric
    if delimiter == SPACE and not (grid.width > 2 and grid.is_symmetric):
        return False
    return _is_like_a_matrix(grid)


def _bare(cells: list[list[str]]) -> Grid:
    return Grid(corner="", top=[], side=[], rows=list(map(_spelled, cells)), lines=[])


def _is_like_a_matrix(grid: Grid) -> bool:
    return grid.is_numeric and (grid.is_hollow or (grid.is_symmetric and grid.width > 2))


def _side_width(top: list[str], cells: list[list[str]]) -> int:
    """How many columns are labels. Of several, all but the last only number the rows."""
    cut = headers.index_width(top) if top else 0
    first = [row[cut] for row in cells]
    if 2 * sum(map(is_word, first)) > (len(first) if cut else 0):
        return cut + 1
    if cut:
        return cut
    if top:
        is_label = (
            headers.is_person_word(top[0])
            or headers.is_good_word(top[0])
            or (headers.is_saved_index(top[0]) and top[0] != "X")
        )
        return int(is_label or (first == top[1:] and is_word(top[0])))
    if len(cells[0]) != len(cells) + 1 or len(set(first)) < max(2, len(first)):
        return 0
    rest = _bare([row[1:] for row in cells])
    if headers.counts_up(first):
        return int(_is_like_a_matrix(rest))
    return int(rest.is_symmetric and rest.is_hollow)
