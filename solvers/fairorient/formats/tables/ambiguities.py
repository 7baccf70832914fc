"""What else an edge list may be if no header names its ends. An ambiguous table is refused, with its readings."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Any

from fairorient.formats.numerals import is_number, quoted, whole_name
from fairorient.formats.source import either
from fairorient.formats.tables import row_names
from fairorient.formats.tables.grids import is_matching, is_plainly_numbered, whole_ends
from fairorient.formats.tables.layout import Layout
from fairorient.formats.tables.sheet import SPACE, Sheet
from fairorient.model import headers

_EDGE_LIST = {"an edge list": "--format edgelist"}
_SKIP_INDEX = "--source-column 2 --target-column 3"

_DIGITS = re.compile(r"[0-9]+")
_DAY = re.compile(r"(19|20)[0-9]{2}(0[1-9]|1[0-2])[0-3][0-9]")
# Seconds since 1970, from 1990 to 2039, or milliseconds.
_MOMENT = re.compile(r"(6[3-9]|[7-9][0-9]|1[0-9]{2}|2[01][0-9])[0-9]{7}(\.[0-9]+|[0-9]{3})?")
_FRACTIONAL = re.compile(r"-?[0-9]*\.[0-9]+([eE][+-]?[0-9]+)?")


def check(sheet: Sheet, layout: Layout) -> None:
    """Refuse a table whose sampled rows fit another reading as well as this layout."""
    body = [row + [""] * (len(layout.names) - len(row)) for row in sheet.cells[layout.start :]]
    if not body:
        return
    cause = _times(sheet, layout, body) or _stray_bracket(sheet, layout, body[0])
    if sheet.may_be_other and not (headers.known_ends(layout.names)):
        if layout.is_bare and sheet.has_header is None and layout.start == 0 and len(body) > 1:
            cause = cause or _default_header(sheet, body) or _unknown_header(sheet, layout, body)
        if layout.is_bare and layout.ends == (0, 1):
            cause = cause or _index_column(sheet, body)
        cause = cause or _fractional_names(layout, body) or _long_valuations(sheet, layout, body)
    if cause:
        raise sheet.source.error(cause, sheet.sample[layout.start][0])


def edge_readings(sheet: Sheet) -> dict[str, str]:
    """Each way to read the table as an edge list, with its flags.

    Under `--format edgelist` `check` does not ask about a header or an index, so these flags must settle that too.
    """
    rows = sheet.cells
    edges = _numbered_ends(rows, 0)
    readings = dict(_EDGE_LIST)
    if edges is None or len(rows) < 2 or len(set(map(len, rows))) > 1:
        return readings
    valued = [[*edge, row[-1], row[-1]] for edge, row in zip(edges, rows, strict=True)]
    if sheet.has_header is None and (_default_header(sheet, rows) or counting_row(valued, len(rows[0]))):
        readings = {
            "an edge list below a header": "--format edgelist --header",
            "an edge list from the first row on": "--format edgelist --no-header",
        }
    if _index_column(sheet, rows):
        readings["an edge list beside an index"] = _SKIP_INDEX
    return readings


def _numbered_ends(rows: list[list[str]], column: int) -> list[tuple[int, int]] | None:
    """The edges in this column and the next, if all their ends are whole numbers."""
    return whole_ends((row[column : column + 2] for row in rows), digits=8)


def counting_row(rows: Sequence[Sequence[Any]], width: int) -> str | None:
    """The first of all the edges may instead count the vertices, and the edges below it."""
    n, m, value, _ = rows[0]
    if width == 3 and n == m:
        m = value  # The sizes of a sparse matrix.
    elif width != 2:
        return None
    if len(rows) == 1 or str(m) != str(len(rows) - 1) or not str(n).isdecimal() or len(str(n)) > 18:
        return None
    others = {end for row in rows[1:] for end in row[:2]}
    if len(others) > int(n) or (isinstance(n, int) and max(others) > n - (0 in others)):
        return None
    return either({"the counts of vertices and edges": "--header", "an edge": "--no-header"}, "the first row fits both")


def _times(sheet: Sheet, layout: Layout, body: list[list[str]]) -> str | None:
    if sheet.source.options.value_columns or any(headers.is_value_name(layout.names[i]) for i in layout.values):
        return None
    timed = [i for i in layout.values if _are_times([row[i] for row in body])]
    if len(timed) != 1:
        return None
    (column,) = timed
    first = layout.values[0] + 1
    readings = {f"values in column {first}": f"--value-column {first}", "no values": "--unweighted"}
    if len(layout.values) == 2:
        readings["a value for each end"] = f"--value-column {first} --value-column {layout.values[1] + 1}"
    return either(readings, f"column {column + 1} looks like timestamps")


def _are_times(cells: list[str]) -> bool:
    are_round = all(cell.endswith("000000000") for cell in cells)
    return all(map(_DAY.fullmatch, cells)) or (all(map(_MOMENT.fullmatch, cells)) and not are_round)


def _stray_bracket(sheet: Sheet, layout: Layout, row: list[str]) -> str | None:
    name = row[layout.ends[0]]
    if sheet.is_said_to_be_edges or not name.startswith(("(", "[", "{")) or any(sign in name for sign in ")]}"):
        return None
    return (
        f"the name {quoted(name)} opens a bracket, as in a program's printout; write an edge a line, without brackets"
    )


def _header_or_edge(why: str) -> str:
    return either({"a header": "--header", "an edge": "--no-header"}, why)


def _default_header(sheet: Sheet, body: list[list[str]]) -> str | None:
    """pandas writes commas unless told otherwise, and never a comment."""
    first, *below = body
    if headers.default_prefix(first) != "" or sheet.heading is not None:
        return None
    is_repeated = any(row[:2] == first[:2] for row in below)
    is_likely = sheet.delimiter in (",", None) or is_repeated or all("." in row[-1] for row in below)
    if (is_likely and sheet.delimiter != SPACE) or _stands_apart(sheet, body):
        return _header_or_edge(f"the first row is {','.join(first)}, as pandas calls columns that have no names")
    return None


def _stands_apart(sheet: Sheet, body: list[list[str]]) -> bool:
    """Whether a first edge `0 1` meets no other, where the others do meet, and are not numbered on from it."""
    edges = _numbered_ends(body, 0)
    if edges is None or is_matching(edges) or min(map(min, edges[1:])) < 2:
        return False
    edges = _numbered_ends([cells for _, cells in sheet.whole()], 0)
    return edges is not None and min(map(min, edges[1:])) > 1 and not is_plainly_numbered(edges)


def _unknown_header(sheet: Sheet, layout: Layout, body: list[list[str]]) -> str | None:
    """Words that come nowhere below, and are not of a kind with the names there."""
    first, *below = body
    words = [first[end] for end in layout.ends]
    names = {row[end] for row in below for end in layout.ends}
    if any(map(is_number, first)) or not names.isdisjoint(words):
        return None
    stems = {_DIGITS.sub("0", name) for name in names}
    if any(_DIGITS.search(word) and _DIGITS.sub("0", word) in stems for word in words):
        return None
    if max(map(len, [*words, *names])) == 1 and (words == ["a", "b"] or not headers.likely_ends(words)):
        return None
    differs = {_style(word) for word in words}.isdisjoint(map(_style, names))
    if sheet.delimiter != SPACE or row_names.is_quoted(sheet) or differs or any(map(headers.is_person_word, words)):
        return _header_or_edge(f"{quoted(words[0])} and {quoted(words[1])} come only in the first row")
    return None


def _style(name: str) -> tuple[bool, ...]:
    return name[:1].isupper(), name.isupper(), len(name) == 1, bool(_DIGITS.search(name))


def _index_column(sheet: Sheet, body: list[list[str]]) -> str | None:
    """0, 1, 2 down the first column are also the first ends of a path, or of a cycle."""
    if body[0][0] != "0" or not headers.counts_up([row[0] for row in body]):
        return None
    if (edges := _numbered_ends(body, 1)) is None:
        return None
    has_loop = any(u == position for position, (u, _) in enumerate(edges))
    is_path = all(u == position for position, (u, _) in enumerate(edges[:-1], 1))
    is_simple = all(u != v for u, v in edges)
    is_sorted = len(edges) > 1 and all(u < v for u, v in edges) and is_plainly_numbered(edges)
    ends_in_floats = len(body[0]) == 4 and all("." in row[3] and "." not in row[2] for row in body)
    if sheet.delimiter == SPACE:
        # Most such files are `u v w`, so the shifted columns must make a much likelier graph.
        is_odd = not is_plainly_numbered([(position, u) for position, (u, _) in enumerate(edges)])
        shares_names = not {u for u, _ in edges}.isdisjoint(v for _, v in edges)
        is_graph = (shares_names and len(edges) >= len(body[0]) - 1) or is_plainly_numbered(edges)
        may_be_index = is_simple and len(edges) > 1 and (ends_in_floats or (is_odd and is_graph))
    else:
        may_be_index = has_loop or is_sorted or ends_in_floats or (is_simple and not is_path)
    if not may_be_index:
        return None
    readings = {"an index, as pandas writes one": _SKIP_INDEX, "an end": "--format edgelist"}
    return either(readings, "the first column counts from 0")


def _fractional_names(layout: Layout, body: list[list[str]]) -> str | None:
    for name in (row[end] for row in body for end in layout.ends):
        if _FRACTIONAL.fullmatch(whole_name(name)):
            readings = _EDGE_LIST | {
                "valuations": "--agents-in rows, or columns",
                "an adjacency matrix": "--format matrix",
            }
            return either(readings, f"the table would have an agent called {quoted(name)}")
    return None


def _long_valuations(sheet: Sheet, layout: Layout, body: list[list[str]]) -> str | None:
    """The second names are none of the first, and each comes twice, as a good does."""
    if layout.ends != (0, 1) or layout.values != (2,):
        return None
    ends = [0, 1]
    if headers.is_good_word(layout.names[0]):
        ends.reverse()
    agents = {row[ends[0]] for row in body}
    goods = Counter(row[ends[1]] for row in body)
    if not agents.isdisjoint(goods) or max(goods.values()) > 2:
        return None
    is_headed = headers.is_agent_word(layout.names[0]) or any(map(headers.is_good_word, layout.names[:2]))
    is_paired = len(goods) > 1 and set(goods.values()) == {2} and not all(map(is_number, goods))
    if is_headed or headers.name_goods(list(goods)) or (is_paired and sheet.delimiter != SPACE):
        readings = _EDGE_LIST | {"valuations, as agent, good and value": "--format valuations"}
        return either(readings, "the two columns share no name")
    return None
