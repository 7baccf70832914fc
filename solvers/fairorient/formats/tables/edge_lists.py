"""How well a table fits an edge list, whose first row may be an edge or not, and whose first column an end or not."""

import functools
import re
from collections.abc import Iterator

from fairorient.errors import InputError
from fairorient.formats.numerals import is_number, quoted, whole_name
from fairorient.formats.source import either
from fairorient.formats.tables import row_names
from fairorient.formats.tables.edge_columns import EdgeColumns, find_columns
from fairorient.formats.tables.edge_rows import EdgeTable
from fairorient.formats.tables.fit import Fit, Items, Reading
from fairorient.formats.tables.numbered_ends import is_matching, is_plainly_numbered, whole_ends
from fairorient.formats.tables.sheet import SPACE, Sheet
from fairorient.model import headers

_Rows = list[list[str]]

_DIGITS = re.compile(r"[0-9]+")
_DAY = re.compile(r"(19|20)[0-9]{2}(0[1-9]|1[0-2])[0-3][0-9]")
# Seconds since 1970, from 1990 to 2039, or milliseconds.
_MOMENT = re.compile(r"(6[3-9]|[7-9][0-9]|1[0-9]{2}|2[01][0-9])[0-9]{7}(\.[0-9]+|[0-9]{3})?")
_FRACTIONAL = re.compile(r"-?[0-9]*\.[0-9]+([eE][+-]?[0-9]+)?")


def readings(sheet: Sheet) -> Iterator[Reading]:
    try:
        columns = find_columns(sheet)
    except InputError as error:
        yield _faulty(sheet, error)
        return
    body = [row + [""] * (len(columns.names) - len(row)) for row in sheet.cells[columns.start :]]
    read = functools.partial(_read, sheet, columns, body)
    line = sheet.sample[min(columns.start, len(sheet.sample) - 1)][0]
    reading = Reading(Fit.WELL, "an edge list", "--format edgelist", read, line=line)
    if not body or sheet.is_said_to_be_edges or headers.usual_ends(columns.names):
        yield reading
        return
    reading = reading._replace(fit=_fit(columns, body))
    if why := _why_first_row_may_be_no_edge(sheet, columns, body):
        reading = reading._replace(read=None, why=why)
        yield reading._replace(name="an edge list below a header", flags="--format edgelist --header")
        yield reading._replace(name="an edge list from the first row on", flags="--format edgelist --no-header")
    else:
        yield reading
    if sheet.may_be_other and columns.is_bare and columns.ends == (0, 1) and _may_have_an_index(sheet, body):
        name, flags = "an edge list beside pandas' index", "--source-column 2 --target-column 3"
        yield Reading(Fit.FAIRLY, name, flags, why="the first column counts from 0", line=line)


def _faulty(sheet: Sheet, error: InputError) -> Reading:
    """The cause names the flags that would mend it."""

    def read() -> Items:
        raise error

    return Reading(Fit.BARELY, "an edge list", error.cause, read, line=error.line)


def _fit(columns: EdgeColumns, body: _Rows) -> Fit:
    if _fractional_name(columns, body):
        return Fit.BARELY
    edges = whole_ends([row[end] for end in columns.ends] for row in body)
    if edges is not None and not is_plainly_numbered(edges):
        return Fit.FAIRLY
    return Fit.WELL


def _fractional_name(columns: EdgeColumns, body: _Rows) -> str | None:
    if headers.known_ends(headers.own_names(columns.names)):
        return None
    return next((row[end] for row in body for end in columns.ends if _FRACTIONAL.fullmatch(whole_name(row[end]))), None)


def _read(sheet: Sheet, columns: EdgeColumns, body: _Rows) -> Items:
    if body and (cause := _times(sheet, columns, body) or _odd_name(sheet, columns, body)):
        raise sheet.source.error(cause, sheet.sample[columns.start][0])
    return EdgeTable(sheet, columns).instances()


def _times(sheet: Sheet, columns: EdgeColumns, body: _Rows) -> str | None:
    if sheet.source.options.value_columns or any(headers.is_value_name(columns.names[i]) for i in columns.values):
        return None
    timed = [i for i in columns.values if _are_times([row[i] for row in body])]
    if len(timed) != 1:
        return None
    (column,) = timed
    first = columns.values[0] + 1
    readings = {f"values in column {first}": f"--value-column {first}", "no values": "--unweighted"}
    if len(columns.values) == 2:
        readings["a value for each end"] = f"--value-column {first} --value-column {columns.values[1] + 1}"
    return either(readings, f"column {column + 1} looks like timestamps")


def _are_times(cells: list[str]) -> bool:
    are_round = all(cell.endswith("000000000") for cell in cells)
    return all(map(_DAY.fullmatch, cells)) or (all(map(_MOMENT.fullmatch, cells)) and not are_round)


def _odd_name(sheet: Sheet, columns: EdgeColumns, body: _Rows) -> str | None:
    name = body[0][columns.ends[0]]
    if not sheet.is_said_to_be_edges and name.startswith(("(", "[", "{")) and not any(sign in name for sign in ")]}"):
        return f"the name {quoted(name)} opens a bracket, as in a printout; write an edge a line, without brackets"
    if sheet.may_be_other and (fraction := _fractional_name(columns, body)):
        return f"the table would have an agent called {quoted(fraction)}; if that is right, use --format edgelist"
    return None


def _why_first_row_may_be_no_edge(sheet: Sheet, columns: EdgeColumns, body: _Rows) -> str | None:
    if not columns.is_bare or columns.counts or sheet.has_header is not None or len(body) < 2:
        return None
    if _may_count(sheet, columns, body):
        return "the first row may count the vertices and the edges"
    if not sheet.may_be_other or columns.start:
        return None
    if _may_be_default_header(sheet, body):
        return f"the first row is {','.join(body[0])}, as pandas calls columns that have no names"
    words = [body[0][end] for end in columns.ends]
    if not any(map(is_number, body[0])) and _stand_out(sheet, words, {r[e] for r in body[1:] for e in columns.ends}):
        return f"{quoted(words[0])} and {quoted(words[1])} come only in the first row"
    return None


def _may_count(sheet: Sheet, columns: EdgeColumns, body: _Rows) -> bool:
    """As `n m` does, or `n n m` above a sparse matrix."""
    first = body[0]
    counts = whole_ends([[first[0], first[-1]]])
    if counts is None or not (len(first) == 2 or (len(first) == 3 and first[0] == first[1])):
        return False
    ((n, m),) = counts

    def are_few(rows: _Rows) -> bool:
        ends = {whole_name(end) for row in rows for end in row[:2]}
        if len(ends) > n or len(rows) > m:
            return False
        return whole_ends([end, end] for end in ends) is None or max(map(int, ends)) <= n - ("0" in ends)

    if not are_few(body[1:]):
        return False
    rows = [cells for _, cells in sheet.whole()[columns.start + 1 :]]
    return len(rows) == m and are_few(rows)


def _may_be_default_header(sheet: Sheet, body: _Rows) -> bool:
    """pandas writes commas unless told otherwise, and never a comment."""
    first, *below = body
    if headers.default_prefix(first) != "" or sheet.heading is not None:
        return False
    is_repeated = any(row[:2] == first[:2] for row in below)
    is_likely = sheet.delimiter in (",", None) or is_repeated or all("." in row[-1] for row in below)
    if is_likely and sheet.delimiter != SPACE:
        return True
    # Otherwise the edge `0 1` must meet no other, where the others do meet, and are not numbered on from it.
    edges = whole_ends(row[:2] for row in body)
    if edges is None or is_matching(edges) or min(map(min, edges[1:])) < 2:
        return False
    edges = whole_ends(cells[:2] for _, cells in sheet.whole())
    return edges is not None and min(map(min, edges[1:])) > 1 and not is_plainly_numbered(edges)


def _stand_out(sheet: Sheet, words: list[str], names: set[str]) -> bool:
    """Whether the words are none of the names, and not of a kind with them."""
    stems = {_DIGITS.sub("0", name) for name in names}
    if any(_DIGITS.sub("0", word) in stems for word in words):
        return False
    if max(map(len, [*words, *names])) == 1 and (words == ["a", "b"] or not headers.likely_ends(words)):
        return False
    differs = {_style(word) for word in words}.isdisjoint(map(_style, names))
    return sheet.delimiter != SPACE or row_names.is_quoted(sheet) or differs or any(map(headers.is_person_word, words))


def _style(name: str) -> tuple[bool, ...]:
    return name[:1].isupper(), name.isupper(), len(name) == 1, bool(_DIGITS.search(name))


def _may_have_an_index(sheet: Sheet, body: _Rows) -> bool:
    """0, 1, 2 down the first column are also the first ends of a path, or of a cycle."""
    edges = whole_ends(row[1:3] for row in body)
    if edges is None or body[0][0] != "0" or not headers.counts_up([row[0] for row in body]):
        return False
    unshifted = [(position, u) for position, (u, _) in enumerate(edges)]
    is_simple = all(u != v for u, v in edges)
    ends_in_floats = len(body[0]) == 4 and all("." in row[3] and "." not in row[2] for row in body)
    if sheet.delimiter == SPACE:
        # Most such files are `u v w`, so the shifted columns must make a much likelier graph.
        shares_names = not {u for u, _ in edges}.isdisjoint(v for _, v in edges)
        is_graph = (shares_names and len(edges) >= len(body[0]) - 1) or is_plainly_numbered(edges)
        return is_simple and len(edges) > 1 and (ends_in_floats or (is_graph and not is_plainly_numbered(unshifted)))
    has_loop = any(u == v for u, v in unshifted)
    is_path = all(u + 1 == v for u, v in unshifted[:-1])
    is_sorted = len(edges) > 1 and all(u < v for u, v in edges) and is_plainly_numbered(edges)
    return has_loop or is_sorted or ends_in_floats or (is_simple and not is_path)
