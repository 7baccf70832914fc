"""A table seen as a block of numbers with labels along its top and its side: a matrix, or valuations."""

import functools
import itertools
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from fairorient.errors import InputError
from fairorient.formats.assembly import agent_names, note_lookalikes
from fairorient.formats.columns import listed
from fairorient.formats.numerals import is_number, is_zero, quoted
from fairorient.formats.source import either
from fairorient.formats.tables.sheet import MOST_TITLES, NO_DATA, SAMPLE_ROWS, SPACE, TOTAL, Sheet, TableRow
from fairorient.formats.text import UNDECODED, why_undecoded
from fairorient.model import headers

#: The most columns that an edge list has without a header.
EDGE_WIDTH = 4

_SPELLINGS = {"NA": "", "NaN": "", "nan": "", "-": "", ".": "", "True": "1", "TRUE": "1", "False": "0", "FALSE": "0"}
_LETTERS = re.compile(r"[^\W\d_]{2}")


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
        return bool(self.own_top and self.own_side) and any(map(is_number, self.texts)) and not self.worded_columns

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


def sampled_grid(sheet: Sheet) -> Grid | None:
    """Of as many rows as a guess needs. Among bare numbers an empty cell is a fault, so then there is none."""
    first, *below = sheet.cells
    if sheet.has_header and len(first) == 1 and first[0].isdecimal() and all(map(_is_bare_edge, below)):
        return None  # The flag means that the number counts an edge list's vertices.
    grid = grid_of(sheet, sheet.sample)
    if grid is not None and grid.width > len(grid.rows) and len(sheet.sample) >= SAMPLE_ROWS:
        grid = grid_of(sheet, sheet.whole())  # It may be square.
    if grid is None or not (grid.top or all(map(all, grid.rows))):
        return None
    return grid


def _is_bare_edge(row: list[str]) -> bool:
    return len(row) <= EDGE_WIDTH and all(map(is_number, row))


def whole_grid(sheet: Sheet) -> Grid:
    if (grid := grid_of(sheet, sheet.whole())) is None:
        raise sheet.source.error("the table has no values below its header")
    return grid


def grid_of(sheet: Sheet, rows: list[TableRow]) -> Grid | None:
    """None if there is nothing but labels."""
    height = 0 if sheet.has_header is False else _title_height([cells for _, cells in rows])
    title = rows[:height]
    rows = _without_margin(rows[height:])
    lines = [line for line, _ in rows]
    width = max(len(cells) for _, cells in rows)
    cells = [row + [""] * (width - len(row)) for _, row in rows]
    # `--header` may mean a count.
    is_said = sheet.has_header and not (title and is_number(title[-1][1][0]))
    if is_said or (sheet.has_header is not False and _has_top(cells, sheet.delimiter)):
        return _headed(cells[0], cells[1:], lines[1:], title)
    if not _has_side(cells):
        return Grid(rows=list(map(_spelled, cells)), lines=lines, title=title)
    if width == 1:
        return None
    return Grid(rows=[_spelled(row[1:]) for row in cells], side=[row[0] for row in cells], lines=lines, title=title)


def _headed(top: list[str], cells: list[list[str]], lines: list[int], title: list[TableRow]) -> Grid | None:
    if not cells:
        return None
    used = [at for at, label in enumerate(top) if label or any(row[at] for row in cells)]
    top, *cells = ([row[at] for at in used] for row in [top, *cells])
    labels, entries = _columns(top, cells)
    skipped: list[tuple[Any, ...]] = []
    if labels is not None and len(cells) > 1 and not cells[0][labels] and not any(map(is_number, cells[0])):
        skipped.append(("line {} has no label and no numbers, and was skipped as a row of units", lines.pop(0)))
        cells.pop(0)
    if labels is not None and len(cells) > 1 and TOTAL.fullmatch(cells[-1][labels]):
        skipped.append(("line {} was skipped as a row of totals", lines.pop()))
        cells.pop()
    if others := _other_columns(top, cells, labels, entries):
        skipped.append(("columns of totals or remarks were skipped: {}", listed([top[at] for at in others])))
    entries = [at for at in entries if at not in others]
    if not entries:
        return None
    corner, side = "", []
    if labels is not None:
        side = [row[labels] for row in cells]
        if not headers.is_saved_index(top[labels]):
            corner = top[labels]
    rows = [_spelled([row[at] for at in entries]) for row in cells]
    return Grid(
        rows=rows, lines=lines, corner=corner, top=[top[at] for at in entries], side=side, title=title, skipped=skipped
    )


def _columns(top: list[str], cells: list[list[str]]) -> tuple[int | None, list[int]]:
    """The column of the rows' labels, if there is one, and those of the entries. Any others only number the rows."""
    margin = headers.index_width(top)
    beyond = list(range(margin, len(top)))
    if (late := _late_labels(top, cells, margin)) is not None:
        return late, [at for at in beyond if at != late]
    for at in range(margin + 1):
        if _is_worded(cells, at) and not (at < margin and _is_worded(cells, at + 1)):
            return at, list(range(at + 1, len(top)))
    if margin:
        return margin - 1, beyond
    is_index = headers.is_saved_index(top[0]) and top[0] != "X"
    first = [row[0] for row in cells]
    if is_index or headers.heads_labels(top[0]) or any(map(is_word, first)) or (is_word(top[0]) and first == top[1:]):
        return 0, beyond[1:]
    return None, beyond


def _late_labels(top: list[str], cells: list[list[str]], margin: int) -> int | None:
    """A column of labels that is not the first, and is known by its name."""
    named = [at for at, name in enumerate(top) if headers.heads_labels(name) or headers.key(name) == "name"]
    if len(named) != 1 or named[0] <= margin or _heads_edges(top) or _is_worded(cells, margin):
        return None
    return named[0] if headers.is_agent_word(top[named[0]]) or _is_worded(cells, named[0]) else None


def _other_columns(top: list[str], cells: list[list[str]], labels: int | None, entries: list[int]) -> list[int]:
    """A last one of totals; and beside labels, one of ids, and those of text after two of numbers."""
    others = [at for at in entries[-1:] if TOTAL.fullmatch(top[at])]
    if labels is None or _heads_edges(top):
        return others
    side = {row[labels] for row in cells}
    numeric = 0
    for at in entries:
        texts = [row[at] for row in cells if not NO_DATA.fullmatch(row[at]) or is_number(row[at])]
        is_text = bool(texts) and not any(map(is_number, _spelled(texts))) and any(map(_LETTERS.search, texts))
        is_id = headers.key(top[at]) == "id" and headers.heads_labels(top[labels])
        if top[at] not in side and (is_id or (is_text and (numeric >= 2 or at < labels or headers.is_remark(top[at])))):
            others.append(at)
        numeric += not is_text
    return sorted(set(others))


def _heads_edges(top: list[str]) -> bool:
    return headers.suggest_edges([label for label in top if not headers.name_goods([label])])


def _is_worded(cells: list[list[str]], column: int) -> bool:
    return 2 * sum(is_word(row[column]) for row in cells) > len(cells)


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
        return not any(map(is_word, side)) or side == labels or headers.heads_labels(corner) or is_default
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
    return Grid(rows=list(map(_spelled, cells)))


def _is_like_a_matrix(grid: Grid) -> bool:
    return grid.is_numeric and (grid.is_hollow or (grid.is_symmetric and grid.width > 2))


def _has_side(cells: list[list[str]]) -> bool:
    """Of a table without a header. Numbers label a matrix if there is one column too many."""
    first = [row[0] for row in cells]
    if any(map(is_word, first)):
        return True
    if len(cells[0]) != len(cells) + 1 or len(set(first)) < max(2, len(first)):
        return False
    rest = _bare([row[1:] for row in cells])
    if headers.counts_up(first):
        return _is_like_a_matrix(rest)
    return rest.is_symmetric and rest.is_hollow
