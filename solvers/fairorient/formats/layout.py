"""Where a table starts and what its columns are, judged from its first rows."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from difflib import SequenceMatcher

from fairorient.errors import InputError
from fairorient.formats import columns
from fairorient.formats.columns import Ends, listed
from fairorient.formats.numerals import is_number, quoted
from fairorient.formats.source import Source

#: A line's number and its cells, stripped, without the empty ones at the end.
TableRow = tuple[int, list[str]]

SAMPLE_ROWS = 100

_WIDEST, _MOST_TITLES = 1000, 40
_NO_DATA = re.compile(r"|[-+?.]+|n/?a|nan|null|none|inf(inity)?|#.*[!?a]|[-+.]?[0-9].*", re.IGNORECASE)
_NAME_THE_ENDS = "name the ends of an edge with --source-column and --target-column"


@dataclass(frozen=True)
class Layout:
    """The edges begin at row `start` of the sample. Without a header, `names` are all empty."""

    start: int
    names: list[str]
    ends: Ends
    values: tuple[int, ...]
    group: int | None
    description: str
    #: The line that counts the edges, and its count, in a list that starts with one.
    counted: tuple[int, int] | None = None


def find_layout(source: Source, sample: list[TableRow], comment: list[str] | None = None) -> Layout:
    """`comment` is the last comment line above the table, which NumPy and SNAP use as the header."""
    rows = [cells for _, cells in sample]
    if max(map(len, rows)) > _WIDEST:
        raise source.error(f"a row has more than the limit of {_WIDEST:,} columns")
    if _is_matrix(rows):
        raise source.error("this is an adjacency matrix; write a row for each edge, or use Matrix Market")
    if _starts_with_counts(rows):
        source.note(f"line {sample[0][0]} was taken to count the {'vertices and edges' if rows[0][1:] else 'vertices'}")
        layout = _columns(source, 1, [""] * len(rows[1]), rows[1:])
        return replace(layout, counted=(sample[0][0], int(rows[0][1]))) if rows[0][1:] else layout
    at = known_header(source, rows)
    if at is not None:
        start, names = at + 1, rows[at]
    elif comment and len(comment) == len(rows[0]) and known_header(source, [comment, *rows]) == 0:
        start, names = 0, comment
    else:
        start, names = _by_shape(source, rows)
    titles = start - 1 if any(names) and start else start
    if titles:
        source.note(f"the rows above line {sample[titles][0]} were skipped as a title, from {quoted(rows[0][0])} on")
    try:
        return _columns(source, start, names, rows[start:])
    except InputError as error:
        raise source.error(error.cause, sample[titles][0]) from None


def _is_matrix(rows: list[list[str]]) -> bool:
    """Whether the same labels run along the top and down the side."""
    (corner, *labels), *below = rows
    if corner and any(map(is_number, labels)):
        return False
    return len(below) > 1 and [row[0] for row in below] == labels[: len(below)] and len(below[0]) == len(labels) + 1


def _starts_with_counts(rows: list[list[str]]) -> bool:
    """Whether the first row is `n` or `n m`, shorter than the edges that follow, all between numbers."""
    first, *below = rows
    if not below or len(first) > 2 or not all(cell.isdecimal() and len(cell) < 19 for cell in first):
        return False
    return all(len(row) > len(first) and row[0].isdecimal() and row[1].isdecimal() for row in below)


def known_header(source: Source, rows: list[list[str]]) -> int | None:
    """The first row that names the ends of an edge, and does not look like an edge itself."""
    if source.options.header is False:
        return None
    flagged, past_an_edge = source.options.source_column is not None or source.options.header, False
    for at, row in enumerate(rows[:_MOST_TITLES]):
        others = [other for other in rows if other != row]
        if len(row) > 1 and (ends := _named_ends(source, row)):
            if flagged or any(map(columns.is_value_name, row)):
                return at
            if at == 0 and source.ending in (".csv", ".tsv") and len(row) == 2 and columns.usual_ends(row):
                return at
            names = [row[end] for end in ends]
            wordy = not any(map(is_number, row)) and not _recurs(names, others)
            if wordy and not past_an_edge and _names_ends(row, names, rows[at + 1 :]):
                return at
        past_an_edge |= len(row) == len(rows[-1]) > 1 and _recurs(row[:2], [other[:2] for other in others])
    return None


def _names_ends(row: list[str], names: list[str], below: list[list[str]]) -> bool:
    """`node1,node2` is a header above `ann,bo`, and an edge above `node3,node4`."""
    if columns.usual_ends(row) or _differs_in_kind(row, below):
        return True
    first, second = map(columns.key, names)
    match = SequenceMatcher(None, first, second).find_longest_match()
    stem = first[match.a : match.a + match.size]
    return len(stem) > 2 and bool(below) and not any(stem in columns.key(cell) for other in below for cell in other)


def _named_ends(source: Source, names: list[str]) -> Ends | None:
    wanted = source.options.source_column, source.options.target_column
    if wanted[0] is None or wanted[1] is None:
        return None if all(map(is_number, names)) else columns.usual_ends(names) or columns.likely_ends(names)
    if wanted[0].isdecimal() and wanted[1].isdecimal():
        return None
    u, v = columns.lookup(wanted[0], names), columns.lookup(wanted[1], names)
    return None if u is None or v is None else (u, v)


def _recurs(cells: list[str], rows: list[list[str]]) -> bool:
    return any(cell and cell in row for row in rows for cell in cells)


def _numeric(rows: list[list[str]], column: int) -> bool:
    cells = [row[column] for row in rows if column < len(row) and row[column]]
    return 2 * sum(map(is_number, cells)) > len(cells)


def _differs_in_kind(row: list[str], below: list[list[str]]) -> bool:
    """Whether the row has only words, one of them above a column of numbers."""
    filled = [i for i, cell in enumerate(row) if cell]
    if any(_NO_DATA.fullmatch(row[i]) for i in filled):
        return False
    all_numbers = [i for i in filled if all(i < len(other) and is_number(other[i]) for other in below)]
    return bool(below) and (any(_numeric(below, i) for i in filled[2:]) or all_numbers[:2] == filled[:2])


def _by_shape(source: Source, rows: list[list[str]]) -> tuple[int, list[str]]:
    """The start of the edges, and the names above them, in a table whose header is of unknown words or absent."""
    widths = Counter(len(row) for row in reversed(rows) if len(row) > 1)
    if not widths:
        raise source.error("no row has the two ends of an edge; --format or --delimiter says how to read the file")
    width = widths.most_common(1)[0][0]
    start = 0
    while source.options.header is not False and _is_title(rows[start], rows[start + 1 :], width):
        start += 1
    first, below = rows[start], rows[start + 1 :]
    if source.options.header is None:
        ends = [cell for cell in first if cell][:2]
        words = first[2:] + [cell for cell in first[:2] if len(cell) > 1]
        named = any(map(columns.is_value_name, words)) and not any(map(is_number, first))
        header = len(first) >= width and (named or _differs_in_kind(first, below)) and not _recurs(ends, below)
    else:
        header = source.options.header
    if header:
        return start + 1, first + [""] * (width - len(first))
    return start, [""] * width


def _is_title(row: list[str], below: list[list[str]], width: int) -> bool:
    """A row that cannot be an edge, nor one with a cell missing."""
    filled = [cell for cell in row if cell]
    if not any(len(other) == width for other in below) or is_number(filled[0]) or _recurs(filled[:2], below):
        return False
    if len(filled) == 1:
        return True
    edges = [other for other in below if len(other) == width]
    if len(filled[0].split()) > 1 + max(len(other[0].split()) for other in edges) or len(row) < width - 1:
        return True
    if any(map(is_number, filled)):
        worded = len(row) > width and not any(map(is_number, row[2:width] or row[width : width + 1]))
        numbered = _numeric(edges, 0) and _numeric(edges, 1) and not is_number(filled[1]) and len(filled[0]) > 2
        return worded or numbered or filled[0].endswith(":")
    return len(row) > width or _differs_in_kind(below[0], below[1:]) or (len(row) < width and _numeric(edges, 0))


def _columns(source: Source, start: int, names: list[str], body: list[list[str]]) -> Layout:
    options = source.options
    group = None if options.split_by is None else columns.column(options.split_by, names)
    used = [i for i, name in enumerate(names) if i != group and (name or any(row[i : i + 1] > [""] for row in body))]
    if options.source_column is not None and options.target_column is not None:
        ends = columns.column(options.source_column, names), columns.column(options.target_column, names)
    else:
        ends = columns.usual_ends(names) or columns.likely_ends(names) or _leading_ends(names, used, body)
    if ends[0] == ends[1]:
        raise InputError("--source-column and --target-column name the same column")
    if any(names) or options.value_columns or options.unweighted:
        values = columns.value_columns(source, names, ends, lambda i: _numeric(body, i))
    else:
        values = tuple(i for i in used if i not in ends)
    if len(values) > 2:
        raise InputError(f"there are {len(used)} columns and no header; give the values' numbers with --value-column")
    return Layout(start, names, ends, values, group, _description(names, ends, values, group))


def _leading_ends(names: list[str], used: list[int], body: list[list[str]]) -> Ends:
    """Without known names the ends come first, provided that only numbers follow."""
    if any(names):
        used = [i for i in used if names[i]]
        first = [names[i] for i in used[:2]]
        doubtful = any(map(columns.is_value_name, first)) or any(map(columns.is_index_name, first))
        if doubtful or not 2 <= len(used) <= 4 or not all(_numeric(body, i) for i in used[2:]):
            raise InputError(f"none of {listed([names[i] for i in used])} is known as an end; {_NAME_THE_ENDS}")
    elif len(used) < 2 or (used[1] > used[0] + 1 and len(used) == 2):
        raise InputError(f"the column of the second end is empty; {_NAME_THE_ENDS}")
    return used[0], used[1]


def _description(names: list[str], ends: Ends, values: tuple[int, ...], group: int | None) -> str:
    def label(i: int) -> str:
        return f"column {quoted(names[i]) if names[i] else i + 1}"

    parts = [] if any(names) else ["the first row is taken as an edge, not a header (--header changes that)"]
    parts.append(f"edges join {label(ends[0])} and {label(ends[1])}")
    parts.append(columns.describe_values([label(i) for i in values]))
    unused = [name for i, name in enumerate(names) if name and i not in (*ends, *values, group)]
    if group is not None:
        parts.append(f"{label(group)} names the instance")
    elif likely := columns.group_column(unused):
        parts.append(f"all rows make one instance (--split-by {quoted(likely)} makes one for each entry there)")
    return "; ".join([*parts, f"not used: {listed(unused)}"] if unused else parts)
