"""The row names that R's `write.table` puts beside a table, with no header of their own."""

import re

from fairorient.formats.numerals import is_number
from fairorient.formats.source import either
from fairorient.formats.tables.sheet import Sheet
from fairorient.model import headers

# R quotes the names of rows, and not the numbers beside them.
_NAMED_ROW = re.compile(r'"[0-9]+"[ \t,;][0-9]')


def add_header(sheet: Sheet) -> None:
    """With `col.names=FALSE`, only the quotation marks tell the row names from data."""
    source = sheet.source
    rows = sheet.cells
    if sheet.has_header or source.options.source_column == "1" or len({row[0] for row in rows}) < len(rows):
        return
    if len(rows[0]) > 2 and source.head and all(map(_NAMED_ROW.match, source.head[: len(rows)])):
        source.note("the first column was skipped as R's row names (--source-column 1 --target-column 2 reads it)")
        sheet.sample.insert(0, (sheet.sample[0][0], ["", *(f"V{i}" for i in range(1, len(rows[0])))]))
        sheet.has_header = True


def add_corner(sheet: Sheet) -> None:
    """R's `write.table` gives the row names no header, so that the first row is a cell short."""
    first, *below = sheet.cells
    side = [row[0] for row in below]
    if len(first) < 2 or {len(row) for row in below} != {len(first) + 1} or len(set(side)) < len(side):
        return
    lines = sheet.source.head[:2]
    is_header = len(lines) == 2 and all(line.startswith('"') for line in lines)
    if not any(map(is_number, first)):
        ends_are_words = not any(is_number(row[1]) for row in below)
        body_is_numbers = all(is_number(cell) for row in below for cell in row[1:])
        is_header |= headers.default_prefix(first) is not None or first[: len(side)] == side
        is_header |= headers.counts_up(side) and ends_are_words and not any(is_number(row[2]) for row in below)
        is_header |= body_is_numbers and not any(map(is_number, side)) and headers.name_goods(first)
        is_header = is_header or _heads_numbered_rows(sheet, first, side)
    if is_header and sheet.has_header is not False:
        sheet.sample[0] = sheet.sample[0][0], ["", *first]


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
