"""Valuations as Spliddit's files have them: a line `agents goods`, the values, and perhaps each good's copies."""

from collections.abc import Iterator
from typing import NamedTuple

from fairorient.formats.numerals import is_number, quoted
from fairorient.formats.tables import wide_valuations
from fairorient.formats.tables.fit import Fit, Items, Reading
from fairorient.formats.tables.grids import Grid
from fairorient.formats.tables.sheet import Sheet, TableRow

_MOST_DIGITS = 8


class _Counted(NamedTuple):
    n: int
    m: int
    title: list[TableRow]
    #: All those below the counts.
    rows: list[TableRow]
    agents_are_rows: bool


def readings(sheet: Sheet) -> Iterator[Reading]:
    counted = _counted(sheet)
    if counted is None:
        return
    ends = {end for _, row in counted.rows for end in row[:2]}
    if len(counted.rows) == counted.m and len(ends) <= counted.n:
        return  # The counts are those of as many vertices and edges.
    why = "a line counts the agents and the goods below it, as in Spliddit's files"
    yield Reading(Fit.SURELY, "valuations", "--format valuations", why=why)


def _counted(sheet: Sheet) -> _Counted | None:
    """The counts may be parted by a space where the values are parted by tabs."""
    sample = [" ".join(cells).split() for cells in sheet.cells]
    start = next((at for at, row in enumerate(sample) if is_number(row[0])), 0)
    counts, *below = sample[start:]
    if len(counts) != 2 or not below or not all(map(_is_count, counts)):
        return None
    n, m = map(int, counts)
    width = len(below[0])
    if n < 2 or width not in (n, m) or not all(len(row) == width and is_number(row[0]) for row in below):
        return None
    if width < 3 and sheet.source.ending != ".instance":
        return None
    rows = [(line, " ".join(cells).split()) for line, cells in sheet.whole()[start + 1 :]]
    agents_are_rows = width == m and len(rows) in (n, n + 1)
    if any(len(row) != width for _, row in rows) or not (agents_are_rows or (width, len(rows)) == (n, m)):
        return None
    return _Counted(n, m, sheet.sample[:start], rows, agents_are_rows)


def _is_count(cell: str) -> bool:
    return cell.isdecimal() and len(cell) <= _MOST_DIGITS


def read(sheet: Sheet) -> Items | None:
    """None if no line counts the table."""
    counted = _counted(sheet)
    if counted is None:
        return None
    rows = counted.rows
    goods: list[str] = []
    if counted.agents_are_rows and len(rows) > counted.n:
        rows, goods = _with_copies(sheet, rows[:-1], rows[-1])
    grid = Grid(top=goods, rows=[row for _, row in rows], lines=[line for line, _ in rows])
    if counted.title:
        sheet.source.note("the rows up to line {} were skipped as a title", counted.title[-1][0])
    agents_are_rows = counted.agents_are_rows
    if (agents_in := sheet.source.options.agents_in) is not None:
        agents_are_rows = agents_in == "rows"
    return wide_valuations.of_grid(sheet, grid, agents_are_rows)


def _with_copies(sheet: Sheet, rows: list[TableRow], last: TableRow) -> tuple[list[TableRow], list[str]]:
    """The rows with a column for each copy, and the names of those: `2#1` and `2#2` are the copies of good 2."""
    line, cells = last
    for cell in cells:
        if not _is_count(cell) or int(cell) == 0:
            raise sheet.source.error(f"the last row counts each good's copies, and {quoted(cell)} is no count", line)
    if set(cells) != {"1"} and line == rows[-1][0] + 1:
        raise sheet.source.error("there is a row too many; if it counts copies, put a blank line above it", line)
    copies = list(map(int, cells))
    sheet.source.check_size(sum(copies) * len(rows), line)
    columns, names = [], []
    for good, count in enumerate(copies):
        columns += [good] * count
        if count == 1:
            names.append(str(good))
        else:
            names += [f"{good}#{copy}" for copy in range(1, count + 1)]
            sheet.source.note("line {} counts copies; each is a good of its own, with the value that is listed", line)
    return [(number, [row[good] for good in columns]) for number, row in rows], names
