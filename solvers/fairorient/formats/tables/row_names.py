"""The row names that R's `write.table` puts beside a table, with no header of their own."""

import re

from fairorient.formats.numerals import is_number
from fairorient.formats.source import either
from fairorient.formats.tables.sheet import Sheet
from fairorient.model import headers

# R quotes the names of rows, and not the numbers beside them.
_NAMED_ROW = re.compile(r'"[0-9]+"[ \t,;][0-9]')
_NAMED_COLUMNS = re.compile(r'"[0-9]+"([ \t,;]"[0-9]+")+')


def is_quoted(sheet: Sheet) -> bool:
    """Whether the first two lines start with a quotation mark, as R's do."""
    lines = sheet.source.head[:2]
    return len(lines) == 2 and all(line.startswith('"') for line in lines)


def mend(sheet: Sheet) -> None:
    """Give the sample the header that `write.csv` would have given it."""
    _find_header(sheet)
    _add_corner(sheet)
    _add_header(sheet)


def _find_header(sheet: Sheet) -> None:
    """R quotes labels, and not entries. So numbers in quotes above bare ones are a header."""
    first, *below = sheet.source.head or [""]
    if (
        sheet.has_header is None
        and below
        and _NAMED_COLUMNS.fullmatch(first)
        and not any('"' in line for line in below)
    ):
        sheet.has_header = True


def _add_header(sheet: Sheet) -> None:
    """With `col.names=FALSE`, only the quotation marks tell the row names from data."""
    source = sheet.source
    rows = sheet.cells
    if sheet.has_header or source.options.source_column == "1" or len({row[0] for row in rows}) < len(rows):
        return
    if len(rows[0]) > 2 and source.head and all(map(_NAMED_ROW.match, source.head[: len(rows)])):
        source.note("the first column was skipped as R's row names (--source-column 1 --target-column 2 reads it)")
        sheet.sample.insert(0, (sheet.sample[0][0], ["", *(f"V{i}" for i in range(1, len(rows[0])))]))
        sheet.has_header = True


def _add_corner(sheet: Sheet) -> None:
    """R's `write.table` gives the row names no header, so that the first row is a cell short."""
    first, *below = sheet.cells
    side = [row[0] for row in below]
    if sheet.has_header is False or {len(row) for row in below} != {len(first) + 1} or len(set(side)) < len(side):
        return
    if _labels_numbers(sheet, first, below) or (len(first) > 1 and _is_short_header(sheet, first, below)):
        sheet.sample[0] = sheet.sample[0][0], ["", *first]


def _labels_numbers(sheet: Sheet, first: list[str], below: list[list[str]]) -> bool:
    """Whether the row names the goods of valuations, or numbers the agents of a matrix."""
    side = [row[0] for row in below]
    if not all(is_number(cell) for row in below for cell in row[1:]):
        return False
    if headers.name_goods(first):
        return len(first) > 1 or is_quoted(sheet) or not any(map(is_number, side))
    may_count_two_edges = first[1:] == ["2"] and first[0] not in ("0", "1")
    return len(first) > 1 and first == side and not may_count_two_edges


def _is_short_header(sheet: Sheet, first: list[str], below: list[list[str]]) -> bool:
    side = [row[0] for row in below]
    if is_quoted(sheet):
        return True
    if any(map(is_number, first)):
        return False
    if headers.default_prefix(first) is not None or first[: len(side)] == side:
        return True
    if headers.counts_up(side) and not any(is_number(cell) for row in below for cell in row[1:3]):
        return True
    return _heads_numbered_rows(sheet, first, side)


def _heads_numbered_rows(sheet: Sheet, first: list[str], side: list[str]) -> bool:
    """Words above rows that count from 1 are a header, or a title."""
    is_known = bool(headers.known_ends(first))
    if side[0] != "1" or not headers.counts_up(side):
        return is_known and bool(sheet.has_header)
    if is_known or sheet.has_header:
        return True
    is_sentence = first[0].istitle() and first[1].islower()
    if sheet.has_header is None and sheet.may_be_other and not is_sentence:
        readings = {"a header, with R's row names below": "--header", "a title": "--format edgelist"}
        raise sheet.source.error(either(readings, "the first row is a cell short"), sheet.sample[0][0])
    return False
