"""Tables of valuations: wide, with agents along one side and goods along the other, or long, with a row a value."""

import unicodedata
from collections.abc import Iterator
from typing import Any

from fairorient.errors import InputError
from fairorient.formats import columns
from fairorient.formats.assembly import ALL_ONES, agent_names, note_lookalikes, typed_names
from fairorient.formats.numerals import is_number, quoted
from fairorient.formats.source import either
from fairorient.formats.tables.edges import TOTAL
from fairorient.formats.tables.grids import EDGE_WIDTH, Grid, is_matching, is_plainly_numbered, label_names
from fairorient.formats.tables.layout import MOST_TITLES, NO_DATA, is_numeric
from fairorient.formats.tables.matrices import Fit
from fairorient.formats.tables.sheet import Sheet, TableRow
from fairorient.formats.text import UNDECODED, why_undecoded
from fairorient.formats.valuations import of_valuations
from fairorient.model import headers
from fairorient.model.instance import Instance

READINGS = {
    "valuations with an agent a row": "--agents-in rows",
    "valuations with an agent a column": "--agents-in columns",
}

_Entry = tuple[int, str, str, str]


def wide_fit(grid: Grid) -> Fit:
    top = grid.own_top
    if headers.usual_ends([grid.corner, *top]) or any(len(name) > 1 and headers.is_value_name(name) for name in top):
        return Fit.NO
    if [headers.key(name) for name in top] == ["e1", "e2"] and not grid.side:
        return Fit.MAYBE  # Two edges, or the two ends of each.
    if headers.name_goods(top) or (len(top) > 2 and headers.name_agents(top)):
        return Fit.SURE
    if len(set(grid.side)) < len(grid.side):
        return Fit.NO
    if not all(map(is_number, grid.side)):
        return _fit_beside_names(grid)
    is_field_word = headers.is_agent_word(grid.corner) or headers.is_good_word(grid.corner)
    if top and grid.width > 1 and is_field_word:
        return Fit.NO if headers.likely_ends([grid.corner, *top]) else Fit.MAYBE
    return Fit.MAYBE if _has_two_ends_a_good(grid) or _is_of_two_agents(grid) else Fit.NO


def _is_of_two_agents(grid: Grid) -> bool:
    """Two columns or two rows of numbers always fit valuations, so the names or an odd graph must speak for them."""
    top = grid.own_top
    if len(top) < 2 or headers.suggest_edges(top):
        return False
    if any(map(headers.is_given_name, top[:2])):
        return True
    edges = grid.as_edges()
    if edges is None or len(edges) < 2 or is_plainly_numbered(edges) or not is_matching(edges):
        return False
    if grid.width == 2:
        return any(u == v for u, v in edges)
    return len(edges) == 2 and min(map(len, top)) > 2


def _fit_beside_names(grid: Grid) -> Fit:
    """The other reading is an edge list from names to numbers, or between numbers with a name for each edge."""
    corner = grid.corner
    is_field_word = headers.is_agent_word(corner) or headers.is_good_word(corner)
    if headers.likely_ends([corner, *grid.top]) and not headers.likely_ends(grid.top):
        return Fit.NO
    if grid.width == 1:
        return Fit.MAYBE if is_field_word else Fit.NO
    if not grid.top:
        return Fit.MAYBE if len(grid.rows) > 1 else Fit.NO
    if headers.is_agent_word(corner) or (headers.name_goods(grid.side) and grid.width > EDGE_WIDTH):
        return Fit.SURE
    if headers.name_goods(grid.side) and _has_two_ends_a_good(grid):
        return Fit.SURE
    if headers.likely_ends(grid.own_top) or not grid.own_top:
        is_of_edges = (
            headers.is_index_name(corner) and min(map(len, grid.top)) > 2 and not headers.name_agents(grid.top)
        )
        return Fit.NO if is_of_edges else Fit.MAYBE
    has_zeros = not all(map(all, grid.support))
    is_name = headers.is_person_word(corner) or headers.key(corner) == "name"
    return Fit.SURE if is_field_word or not corner or (is_name and has_zeros) else Fit.MAYBE


def _has_two_ends_a_good(grid: Grid) -> bool:
    """Whether bare numbers have just two entries in each row or column, and would be an odd edge list."""
    edges = grid.as_edges()
    if edges is not None and is_plainly_numbered(edges):
        return False
    if headers.likely_ends(grid.own_top) and not headers.name_agents(grid.own_top) and len(grid.top[0]) > 1:
        return False
    by_columns = len(grid.rows) > 2 and grid.width > 1 and grid.per_column() == {2}
    by_rows = grid.width > 2 and grid.per_row() == {2} and 0 not in grid.per_column()
    return by_columns or by_rows


def read_wide(sheet: Sheet, grid: Grid) -> Instance:
    grid.check_comments(sheet)
    grid.check_title(sheet, is_matrix=False)
    side = grid.side or list(map(str, range(len(grid.rows))))
    top = grid.top or list(map(str, range(grid.width)))
    rows: Any = grid.rows
    are_rows = _agents_are_rows(sheet, grid)
    if not are_rows:
        side, top, rows = top, side, zip(*rows, strict=True)
    values = grid.values(sheet)
    goods = label_names(sheet, top)
    valuations = {
        agent: {good: values[cell] for good, cell in zip(goods, row, strict=True) if cell}
        for agent, row in zip(label_names(sheet, side), rows, strict=True)
    }
    wording = "the agents are the {}, from {} on (--agents-in changes that)"
    sheet.source.note(wording, "rows" if are_rows else "columns", quoted(side[0]))
    return of_valuations(sheet.source, valuations, sheet.name, {})


def _agents_are_rows(sheet: Sheet, grid: Grid) -> bool:
    """By the flag, else by the labels, else by the one way in which at most two agents want each good."""
    options = sheet.source.options
    if options.agents_in is not None:
        return options.agents_in == "rows"
    if (labelled := headers.agents_are_rows(grid.corner, grid.top, grid.side)) is not None:
        return labelled
    if max(grid.per_row()) > 2:
        return True
    if max(grid.per_column()) > 2 and grid.width > 2 and grid.per_row() == {2}:
        return False
    if options.format == "valuations":
        return True
    raise sheet.source.error(either(READINGS, "the labels do not say which side the agents are on"))


def counted_rows(sheet: Sheet) -> list[TableRow] | None:
    """Spliddit's form: a line `agents goods`, a row for each agent, and perhaps a row with the copies of each good."""
    counts = " ".join(sheet.cells[0]).split()
    if len(counts) != 2 or not all(count.isdecimal() and len(count) < 9 for count in counts):
        return None
    n, m = map(int, counts)
    sample = [" ".join(cells).split() for cells in sheet.cells[1:]]
    if m < 3 or n < 2 or not all(len(row) == m and is_number(row[0]) for row in sample):
        return None
    rows = [(line, " ".join(cells).split()) for line, cells in sheet.whole()[1:]]
    if len(rows) not in (n, n + 1):
        return None
    if len(rows) == m and all(end.isdecimal() and len(end) < 9 and int(end) <= n for _, row in rows for end in row[:2]):
        return None  # These are the counts of an edge list.
    if len(rows) > n and set(rows[n][1]) != {"1"}:
        raise sheet.source.error("valuations of goods with several copies are not read; list each copy", rows[n][0])
    return rows[:n]


def long_header(sheet: Sheet) -> int | None:
    """The row that names a column of agents and one of goods."""
    if sheet.has_header is False:
        return None
    for position, row in enumerate(sheet.cells[:MOST_TITLES]):
        if not any(map(is_number, row)) and headers.agent_and_good(row):
            return position
        if len(row) >= len(sheet.cells[-1]):
            break
    return None


def read_long(sheet: Sheet, header: int | None) -> Iterator[Instance | InputError]:
    """Without a known header, the columns are the agent, the good and the value."""
    source = sheet.source
    groups = _long_entries(sheet, header)
    if not groups:
        raise source.error("the table has no values below its header")
    texts = list({entry[3] for entries in groups.values() for entry in entries})
    values = dict(zip(texts, sheet.values(texts), strict=True))
    for label, entries in groups.items():
        metadata = {source.options.split_by: typed_names([label])[0]} if source.options.split_by else {}
        try:
            name = f"{sheet.name}:{label}" if label else sheet.name
            yield of_valuations(source, _valuations(sheet, entries, values), name, metadata)
        except InputError as error:
            yield source.error(error.cause, error.line)


def _has_other_header(sheet: Sheet) -> bool:
    """Whether the first of the rows `agent, good, value` is a header, though not of known words."""
    if sheet.has_header is not None:
        return sheet.has_header
    first, *below = sheet.cells
    line = sheet.sample[0][0]
    recurs = any(row != first and (row[0] == first[0] or row[1:2] == first[1:2]) for row in below)
    if headers.default_prefix(first) == "":
        if any(is_number(cell) for row in below for cell in row[1:2]):
            readings = {"a header": "--header", "an agent, a good and a value": "--no-header"}
            why = "the first row is 0,1,2, as pandas calls columns that have no names"
            raise sheet.source.error(either(readings, why), line)
    elif is_number(first[-1]) or NO_DATA.fullmatch(first[-1]) or recurs:
        return False
    sheet.source.note("line {} was taken as a header (--no-header changes that)", line)
    return True


def _long_entries(sheet: Sheet, header: int | None) -> dict[str, list[_Entry]]:
    names = sheet.cells[header or 0]
    has_header = header is not None or _has_other_header(sheet)
    start = (header or 0) + has_header
    is_good_first = has_header and headers.is_good_word(names[0])
    agent, good = headers.agent_and_good(names) or ((1, 0) if is_good_first else (0, 1))
    worth: tuple[int, ...] = (2,)
    if has_header and headers.default_prefix(names) is None:
        worth = columns.value_columns(sheet.source, names, (agent, good), lambda i: is_numeric(sheet.cells[start:], i))
    if len(worth) > 1:
        raise sheet.source.error("valuations have one value a row; choose it with --value-column")
    if not worth and not sheet.source.options.unweighted:
        sheet.source.note(ALL_ONES)
    split_by = sheet.source.options.split_by
    group = None if split_by is None else columns.column(split_by, names)
    groups: dict[str, list[_Entry]] = {}
    for line, cells in sheet.rows(start):
        if len(cells) > len(names):
            raise sheet.source.error(f"the row has {len(cells)} cells where the table has {len(names)}", line)
        cells = cells + [""] * (len(names) - len(cells))
        if not (cells[agent] and cells[good]) and TOTAL.fullmatch(cells[agent] + cells[good]):
            sheet.source.note("line {} was skipped as a row of totals", line)
        elif has_header and cells == names and not is_number(names[-1]):
            sheet.source.note("line {} repeats the header and was skipped", line)
        else:
            entry = line, cells[agent], cells[good], cells[worth[0]] if worth else "1"
            groups.setdefault("" if group is None else cells[group], []).append(entry)
    sheet.check_comments(len(names), worth, {entry[1] for entries in groups.values() for entry in entries})
    return groups


def _valuations(sheet: Sheet, entries: list[_Entry], values: dict[str, Any]) -> dict[Any, dict[Any, Any]]:
    agents, goods = (_typed([entry[column] for entry in entries]) for column in (1, 2))
    note_lookalikes(sheet.source, agents.values())
    valuations: dict[Any, dict[Any, Any]] = {}
    for line, agent, good, text in entries:
        own = valuations.setdefault(agents[agent], {})
        if not (agent and good):
            raise InputError("the agent or the good is missing", line=line)
        if UNDECODED.search(agent + good):
            raise InputError(why_undecoded(agent + good), line=line)
        if isinstance(values[text], InputError):
            raise InputError(values[text].cause, line=line)
        if goods[good] in own:
            raise InputError(f"{quoted(agent)} has a second value for {quoted(good)}; see --split-by", line=line)
        own[goods[good]] = values[text]
    return valuations


def _typed(cells: list[Any]) -> dict[str, Any]:
    """An accent is the same, joined to its letter or not."""
    texts = dict.fromkeys(cells)
    return dict(zip(texts, agent_names([unicodedata.normalize("NFC", text) for text in texts]), strict=True))
