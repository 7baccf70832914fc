"""What pandas and R put around a table of their own accord: a default header, and a column that numbers the rows."""

import re
from collections.abc import Sequence

from fairorient.formats.numerals import is_number
from fairorient.formats.tables.sheet import Sheet
from fairorient.model import headers

_NUMBERED_NAME = re.compile(r"(V|X|\.\.\.|Var|_c|[cC]ol(?:umn)?[ _]?|)([01])")
# An index that was saved and read back has one of these names.
_INDEX_NAME = re.compile(r"|X(\.[0-9]+)?|\.\.\.[0-9]+|Unnamed: 0(\.[0-9]+)?|index|level_[0-9]|__index_level_[0-9]__")


def default_prefix(names: Sequence[str]) -> str | None:
    """`V` for `V1, V2, V3`, nothing for `0, 1, 2`, and None for names that somebody chose."""
    first = _NUMBERED_NAME.fullmatch(names[0]) if len(names) > 1 else None
    if first is None or names[0] == "1":
        return None
    counting = (f"{first[1]}{number}" for number in range(int(first[2]), int(first[2]) + len(names)))
    return first[1] if list(names) == list(counting) else None


def is_index(name: str) -> bool:
    return bool(_INDEX_NAME.fullmatch(name))


def index_width(names: Sequence[str]) -> int:
    """How many columns at the left of a header only number the rows."""
    if default_prefix(names) is not None:
        return 0
    width = 0
    while len(names) - width > 2 and is_index(names[width]) and names[width + 1] != "Y":
        width += 1
    return width


def counts_up(cells: Sequence[str]) -> bool:
    """From 0 as in pandas, or from 1 as in R."""
    return any(list(cells) == list(map(str, range(first, first + len(cells)))) for first in (0, 1))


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
        is_header |= default_prefix(first) is not None or first[: len(side)] == side
        is_header |= counts_up(side) and ends_are_words and not any(is_number(row[2]) for row in below)
        is_header |= body_is_numbers and not any(map(is_number, side)) and headers.name_goods(first)
    if is_header and sheet.has_header is not False:
        sheet.sample[0] = sheet.sample[0][0], ["", *first]
