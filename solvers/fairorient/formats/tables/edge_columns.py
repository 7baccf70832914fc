"""Where an edge list starts and what its columns are, judged from its first rows."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from typing import NamedTuple

from fairorient.errors import InputError
from fairorient.formats import columns
from fairorient.formats.columns import NAME_THE_ENDS, listed
from fairorient.formats.numerals import is_number, quoted
from fairorient.formats.source import Source
from fairorient.formats.tables.sheet import MOST_TITLES, NO_DATA, Sheet, is_numeric
from fairorient.model import headers
from fairorient.model.headers import Ends

_WIDEST = 1000
_ARROWS = {"-", "--", "---", "->", "-->", "<->", "=>", "\u2192", "\u2194", "\u2013"}
_TYPE = re.compile(r"(?i)<?(u?int|integer|long|float|double|dbl|real|num|numeric|number|str|string|chr|text)[0-9]*>?")


class Counts(NamedTuple):
    """A line that counts the vertices, and perhaps the edges."""

    line: int
    n: int
    m: int | None = None
    #: Whether a table that contradicts it is refused.
    is_binding: bool = True


@dataclass(frozen=True, kw_only=True)
class EdgeColumns:
    """The edges begin at row `start` of the sample. Without a header, `names` are all empty."""

    start: int
    names: list[str]
    ends: Ends
    values: tuple[int, ...]
    description: str
    group: int | None = None
    counts: Counts | None = None
    directed: bool = False
    #: What was skipped above the edges, each as the arguments of a note.
    skipped: tuple[tuple[object, ...], ...] = ()

    @property
    def is_bare(self) -> bool:
        return not any(self.names)


def find_columns(sheet: Sheet) -> EdgeColumns:
    source = sheet.source
    rows = sheet.cells
    if max(map(len, rows)) > _WIDEST:
        raise source.error(f"a row has more than the limit of {_WIDEST:,} columns")
    if counts := _counts(sheet):
        note = "line {} was taken to count the {}", counts.line, " and ".join(["vertices", "edges"][: len(rows[0])])
        return replace(_columns(source, 1, [""] * len(rows[1]), rows[1:]), counts=counts, skipped=(note,))
    start, names = _start_and_names(sheet)
    titles = max(0, start - any(names))
    line = sheet.sample[titles][0]
    skipped: list[tuple[object, ...]] = []
    if titles:
        skipped.append(("the rows above line {} were skipped as a title, from {} on", line, quoted(rows[0][0])))
    if any(names) and _starts_with_types(rows[start:], names):
        skipped.append(("line {} was skipped as a row of types or units", sheet.sample[start][0]))
        start += 1
    try:
        return replace(_columns(source, start, names, rows[start:]), skipped=tuple(skipped))
    except InputError as error:
        raise source.error(error.cause, line) from None


def _starts_with_types(body: list[list[str]], names: list[str]) -> bool:
    """As `int,int,km` below a header. Words above numbers in both ends and in a further column are no edge either."""
    if len(body) < 2 or any(map(is_number, body[0])):
        return False
    first, *below = body
    ends = [end for end in headers.known_ends(names) or (0, 1) if end < len(first)]
    if len(ends) < 2 or _recurs([first[end] for end in ends], below):
        return False
    numeric = {i for i, cell in enumerate(first) if not NO_DATA.fullmatch(cell) and is_numeric(below, i)}
    # `string,string` are types, where `long,text` may be two agents.
    are_types = bool(numeric) or len(set(first)) < len(first)
    return numeric > set(ends) or (are_types and all(_TYPE.fullmatch(first[end]) for end in ends))


def _counts(sheet: Sheet) -> Counts | None:
    """A first row `n` or `n m` that is shorter than the edges below, or that `--header` says is no edge."""
    first, *below = sheet.cells
    if not below or not all(cell.isdecimal() and len(cell) < 19 for cell in first) or sheet.has_header is False:
        return None
    if known_header(sheet) == 1:
        return None  # The next row is no edge, so this one is a title.
    line = sheet.sample[0][0]
    if len(first) <= 2 and all(len(row) > len(first) for row in below):
        return Counts(line, *map(int, first))  # type: ignore[arg-type]
    if sheet.has_header and len(first) in (2, 3) and headers.default_prefix(first) is None:
        return Counts(line, int(first[0]), is_binding=False)
    return None


def _start_and_names(sheet: Sheet) -> tuple[int, list[str]]:
    rows = sheet.cells
    if _has_default_header(sheet):
        return 1, rows[0]
    if (at := known_header(sheet)) is not None:
        return at + 1, rows[at]
    if sheet.heading and len(sheet.heading) == len(rows[0]) and _known_header(sheet, [sheet.heading, *rows]) == 0:
        return 0, sheet.heading
    return _by_shape(sheet, rows)


def _has_default_header(sheet: Sheet) -> bool:
    """`V1,V2` or `0,1` above names of another kind, or beside an index."""
    first, *below = sheet.cells
    margin = headers.index_width(first)
    prefix = headers.default_prefix(first[margin:])
    if prefix is None or sheet.has_header is False:
        return False
    if sheet.has_header or (margin and any(any(row[:margin]) for row in below)):
        return True
    if prefix and len(first) - margin > 2 and is_numeric(below, len(first) - 1):
        return True
    ends = [cell for row in below for cell in row[margin : margin + 2]]
    return bool(ends) and not any(cell.startswith(prefix) and is_number(cell[len(prefix) :]) for cell in ends)


def known_header(sheet: Sheet) -> int | None:
    """The first row that names the ends of an edge, and does not look like an edge itself."""
    return _known_header(sheet, sheet.cells)


def _known_header(sheet: Sheet, rows: list[list[str]]) -> int | None:
    source = sheet.source
    if sheet.has_header is False:
        return None
    past_an_edge = False
    for at, row in enumerate(rows[:MOST_TITLES]):
        others = [other for other in rows if other != row]
        if len(row) > 1 and (ends := _named_ends(source, row)):
            names = [row[end] for end in ends]
            if source.options.source_column is not None or any(map(headers.is_value_name, row)):
                return at
            # Below the header that the flag means, `a,b` is an edge.
            is_first = all(len(above) != len(row) for above in rows[:at])
            if sheet.has_header and (is_first or (headers.usual_ends(row) and not _recurs(names, others))):
                return at
            if at == 0 and source.ending in (".csv", ".tsv") and len(row) == 2 and headers.usual_ends(row):
                return at
            wordy = not any(map(is_number, row)) and not _recurs(names, others)
            if wordy and not past_an_edge and _names_ends(row, names, rows[at + 1 :]):
                return at
        past_an_edge |= len(row) == len(rows[-1]) > 1 and _recurs(row[:2], [other[:2] for other in others])
    return None


def _names_ends(row: list[str], names: list[str], below: list[list[str]]) -> bool:
    """`node1,node2` is a header above `ann,bo`, and an edge above `node3,node4`."""
    if headers.usual_ends(row) or _differs_in_kind(row, below):
        return True
    first, second = map(headers.key, names)
    match = SequenceMatcher(None, first, second).find_longest_match()
    stem = first[match.a : match.a + match.size]
    return len(stem) > 2 and bool(below) and not any(stem in headers.key(cell) for other in below for cell in other)


def _named_ends(source: Source, names: list[str]) -> Ends | None:
    wanted = source.options.source_column, source.options.target_column
    if wanted[0] is None or wanted[1] is None:
        if all(map(is_number, names)):
            return None
        return headers.known_ends(names)
    if wanted[0].isdecimal() and wanted[1].isdecimal():
        return None
    u, v = columns.lookup(wanted[0], names), columns.lookup(wanted[1], names)
    if u is None or v is None:
        return None
    return u, v


def _recurs(cells: list[str], rows: list[list[str]]) -> bool:
    return any(cell and cell in row for row in rows for cell in cells)


def _differs_in_kind(row: list[str], below: list[list[str]]) -> bool:
    """Whether the row has only words, one of them above a column of numbers."""
    filled = [i for i, cell in enumerate(row) if cell]
    if any(NO_DATA.fullmatch(row[i]) for i in filled):
        return False
    all_numbers = [i for i in filled if all(i < len(other) and is_number(other[i]) for other in below)]
    return bool(below) and (any(is_numeric(below, i) for i in filled[2:]) or all_numbers[:2] == filled[:2])


def _by_shape(sheet: Sheet, rows: list[list[str]]) -> tuple[int, list[str]]:
    """The start of the edges, and the names above them, in a table whose header is of unknown words or absent."""
    widths = Counter(len(row) for row in reversed(rows) if len(row) > 1)
    if not widths:
        raise sheet.source.error(
            "no row has the two ends of an edge; --format or --delimiter says how to read the file"
        )
    width = widths.most_common(1)[0][0]
    start = 0
    while sheet.has_header is not False and _is_title(rows[start], rows[start + 1 :], width):
        start += 1
    first, below = rows[start], rows[start + 1 :]
    if sheet.has_header or (sheet.has_header is None and _is_header(first, below, width)):
        return start + 1, first + [""] * (width - len(first))
    return start, [""] * width


def _is_header(row: list[str], below: list[list[str]], width: int) -> bool:
    """Words that head an index, name a value or two roles, or stand above numbers."""
    if any(map(is_number, row)):
        return False
    if len(row) > 2 and not row[0] and all(row[1:]) and below and headers.counts_up([other[0] for other in below]):
        return True
    if len(row) < width or _recurs([cell for cell in row if cell][:2], below):
        return False
    words = row[2:] + [cell for cell in row[:2] if len(cell) > 1]
    are_roles = bool(below) and all(map(headers.is_role, row[:2]))
    return are_roles or any(map(headers.is_value_name, words)) or _differs_in_kind(row, below)


def _is_title(row: list[str], below: list[list[str]], width: int) -> bool:
    """A row that cannot be an edge, nor one with a cell missing."""
    filled = [cell for cell in row if cell]
    if not any(len(other) == width for other in below) or is_number(filled[0]) or _recurs(filled[:2], below):
        return False
    if len(filled) == 1:
        return True
    edges = [other for other in below if len(other) == width]
    is_like_an_edge = list(map(is_number, filled)) == [
        is_numeric(edges, i) for i in range(width) if _holds_data(edges, i)
    ]
    is_wordy = len(filled[0].split()) > 1 + max(len(other[0].split()) for other in edges)
    if (is_wordy and not is_like_an_edge) or len(row) < width - 1:
        return True
    if any(map(is_number, filled)):
        worded = len(row) > width and not any(map(is_number, row[2:width] or row[width : width + 1]))
        numbered = is_numeric(edges, 0) and is_numeric(edges, 1) and not is_number(filled[1]) and len(filled[0]) > 2
        return worded or numbered or filled[0].endswith(":")
    return len(row) > width or _differs_in_kind(below[0], below[1:]) or (len(row) < width and is_numeric(edges, 0))


def _columns(source: Source, start: int, names: list[str], body: list[list[str]]) -> EdgeColumns:
    options = source.options
    group = columns.group_column(source, names)
    margin = headers.index_width(names) if any(names) else _bare_index_width(body)
    used = [i for i in range(margin, len(names)) if i != group and (names[i] or _holds_data(body, i))]
    own = headers.own_names(names)
    if options.source_column is not None and options.target_column is not None:
        ends = columns.column(options.source_column, names), columns.column(options.target_column, names)
    else:
        ends = columns.known_ends(own) or _leading_ends(own, used, body)
    if ends[0] == ends[1]:
        raise InputError("--source-column and --target-column name the same column")
    if options.value_columns:
        values = tuple(columns.column(wanted, names) for wanted in options.value_columns)
    elif any(own) or options.unweighted:
        values = columns.value_columns(source, own, ends, lambda i: is_numeric(body, i))
    else:
        values = tuple(i for i in used if i not in ends and not _is_index(body, i, ends))
    if len(values) > 2:
        advice = "give the values' numbers with --value-column, or use --unweighted"
        if options.source_column is None:
            advice = f"{NAME_THE_ENDS} unless they come first, and {advice}"
        raise InputError(f"there are {len(used)} columns and no header; {advice}")
    description = _description(names, ends, values, group)
    return EdgeColumns(start=start, names=names, ends=ends, values=values, group=group, description=description)


def _holds_data(body: list[list[str]], column: int) -> bool:
    """The arrows in `a -> b` are none."""
    cells = {row[column] for row in body if column < len(row)} - {""}
    return bool(cells) and not (column == 1 and cells <= _ARROWS)


def _bare_index_width(body: list[list[str]]) -> int:
    """1 if the first column has a number of its own for each row, and two names follow."""
    is_numbered = all(row[0].isdecimal() for row in body) and len({row[0] for row in body}) == len(body)
    return int(is_numbered and all(len(row) > 2 and not any(map(NO_DATA.fullmatch, row[1:3])) for row in body))


def _is_index(body: list[list[str]], column: int, ends: Ends) -> bool:
    return column < min(ends) and headers.counts_up([row[column] for row in body if column < len(row)])


def _leading_ends(names: list[str], used: list[int], body: list[list[str]]) -> Ends:
    if any(names):
        used = [i for i in used if names[i]]
        if headers.leading_ends(names, used, lambda i: is_numeric(body, i)) is None:
            raise InputError(f"none of {listed([names[i] for i in used])} is known as an end; {NAME_THE_ENDS}")
    elif len(used) < 2 or (len(used) == 2 and used[1] > used[0] + 1 and not _ARROWS.intersection(body[0])):
        raise InputError(f"the column of the second end is empty; {NAME_THE_ENDS}")
    return used[0], used[1]


def _description(names: list[str], ends: Ends, values: tuple[int, ...], group: int | None) -> str:
    def label(i: int) -> str:
        return f"column {quoted(names[i]) if names[i] else i + 1}"

    parts = []
    if not any(names):
        parts.append("the first row is taken as an edge, not a header (--header changes that)")
    parts.append(f"edges join {label(ends[0])} and {label(ends[1])}")
    parts.append(columns.describe_values([label(i) for i in values]))
    unused = [name for i, name in enumerate(names) if name and i not in (*ends, *values, group)]
    if group is not None:
        parts.append(f"{label(group)} names the instance")
    elif likely := next(filter(headers.is_group_name, unused), None):
        parts.append(f"all rows make one instance (--split-by {quoted(likely)} makes one for each entry there)")
    if unused:
        parts.append(f"not used: {listed(unused)}")
    return "; ".join(parts)
