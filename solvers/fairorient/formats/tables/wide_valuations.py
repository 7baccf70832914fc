"""Valuations with the agents along one side of a table, and the goods along the other."""

from collections.abc import Iterator
from typing import Any

from fairorient.formats.numerals import is_number, quoted
from fairorient.formats.source import either
from fairorient.formats.tables.fit import Fit, Items, Reading
from fairorient.formats.tables.grids import EDGE_WIDTH, Grid, label_names
from fairorient.formats.tables.labels import sampled_grid, whole_grid
from fairorient.formats.tables.numbered_ends import is_matching, whole_ends
from fairorient.formats.tables.sheet import NO_DATA, Sheet
from fairorient.formats.valuations import of_valuations
from fairorient.model import headers

_SIDES = {
    "valuations with an agent a row": "--agents-in rows",
    "valuations with an agent a column": "--agents-in columns",
}


def readings(sheet: Sheet) -> Iterator[Reading]:
    """Any block of numbers may be valuations, so it is the labels that must speak for them."""
    grid = sampled_grid(sheet)
    clear = Reading(Fit.CLEARLY, "valuations", "--format valuations", lambda: read(sheet))
    if grid is None:
        if _is_sole_header(sheet):
            yield clear
    elif not grid.holds_numbers:
        if headers.heads_labels(grid.corner) and grid.width >= EDGE_WIDTH and grid.worded_columns:
            why = f"as valuations, each column needs numbers, and {quoted(grid.top[grid.worded_columns[0]])} has words"
            yield from (Reading(Fit.POORLY, name, flags, why=why) for name, flags in _SIDES.items())
    elif not _names_ends(grid):
        if _is_labelled_so(grid):
            yield clear
        else:
            yield from (Reading(_fit_of_shape(grid), name, flags) for name, flags in _SIDES.items())


def _is_sole_header(sheet: Sheet) -> bool:
    corner, *labels = sheet.cells[-1]
    if len(labels) < 2 or headers.usual_ends(sheet.cells[-1]) or any(map(NO_DATA.fullmatch, labels)):
        return False
    return len(sheet.sample) == 1 and (not corner or headers.heads_labels(corner) or len(labels) >= EDGE_WIDTH)


def _names_ends(grid: Grid) -> bool:
    """As `source` and `target` do, or `bus0` above the labels and `bus1` beside it."""
    if headers.name_goods(grid.own_top):
        return False
    header = [grid.corner, *grid.own_top]
    return bool(headers.usual_ends(header) or (headers.likely_ends(header) and not headers.likely_ends(grid.own_top)))


def _names_a_value(grid: Grid) -> bool:
    return any(len(name) > 1 and headers.is_value_name(name) for name in grid.own_top)


def _names_a_pair(grid: Grid) -> bool:
    """As `bus0` and `bus1`, which may be the ends of an edge."""
    return bool(headers.likely_ends(grid.own_top)) and not headers.is_series(grid.own_top)


def _shares_labels(grid: Grid) -> bool:
    """Agents and goods are seldom called alike, unless both are numbered."""
    shared = set(grid.own_top) & set(grid.side)
    return bool(shared) and (grid.is_square or not all(map(is_number, shared)))


def _is_labelled_so(grid: Grid) -> bool:
    top, corner = grid.own_top, grid.corner
    if _names_a_value(grid) or _shares_labels(grid):
        return False
    if headers.name_goods(top):
        return bool(grid.side) or list(map(headers.key, top)) != ["e1", "e2"]  # Two edges, or the ends of each.
    if grid.is_like_a_matrix and not grid.has_named_rows:
        return False
    has_many_goods = grid.width > 2 and (headers.is_series(top) or not headers.suggest_edges(top))
    if (len(top) > 2 and headers.name_agents(top)) or (headers.is_agent_word(corner) and has_many_goods):
        return True
    if not (grid.top and grid.has_named_rows) or grid.width == 1 or len(set(grid.side)) < len(grid.side):
        return False
    is_wide = grid.width > EDGE_WIDTH
    if headers.is_agent_word(corner) or (headers.name_goods(grid.side) and (is_wide or _has_two_ends_a_good(grid))):
        return True
    if not top or _names_a_pair(grid):
        return False
    if headers.is_person_word(corner) or headers.key(corner) == "name":
        return has_many_goods or not all(map(all, grid.support))
    return headers.is_good_word(corner) or not corner


def _fit_of_shape(grid: Grid) -> Fit:
    top, corner = grid.own_top, grid.corner
    lists_agents = headers.is_agent_word(corner) and grid.has_named_rows and not _names_a_pair(grid)
    if _names_a_value(grid) and not (lists_agents and grid.width > 2):
        return Fit.BARELY
    if len(set(grid.side)) < len(grid.side):
        return Fit.BARELY
    if _shares_labels(grid) or headers.name_goods(top):
        return Fit.FAIRLY
    if grid.has_named_rows:
        return _fit_beside_names(grid)
    if not grid.is_like_a_matrix:
        has_corner = headers.is_field_word(corner) or (headers.heads_labels(corner) and not top)
        has_people = any(map(headers.is_given_name, top[:2])) and not headers.suggest_edges(top)
        if grid.width > 1 and (has_people or (has_corner and not _names_a_pair(grid))):
            return Fit.FAIRLY
    if _has_two_ends_a_good(grid) or _is_of_two(grid):
        return Fit.POORLY
    if _names_a_pair(grid):
        return Fit.NO
    return Fit.BARELY


def _fit_beside_names(grid: Grid) -> Fit:
    """The names may also be the first ends of edges, or the names of edges."""
    if grid.width == 1 and not headers.is_field_word(grid.corner):
        return Fit.NO
    if not grid.top and len(grid.rows) == 1:
        return Fit.NO
    heads_edges = headers.is_index_name(grid.corner) and (_names_a_pair(grid) or not grid.own_top)
    if grid.top and heads_edges and min(map(len, grid.top)) > 2 and not headers.name_agents(grid.top):
        return Fit.NO
    return Fit.FAIRLY


def _is_of_two(grid: Grid) -> bool:
    """Two rows below words, or two columns with a tie, in which no other value comes twice."""
    top = grid.own_top
    pairs = whole_ends(row[:2] for row in grid.rows) or []
    if len(top) < 2 or headers.suggest_edges(top) or len(pairs) < 2 or not is_matching(pairs):
        return False
    if grid.width == 2:
        return any(u == v for u, v in pairs)
    return len(pairs) == 2 and min(map(len, top)) > 2


def _has_two_ends_a_good(grid: Grid) -> bool:
    """Whether there are just two entries in each row, or in each column."""
    if headers.likely_ends(grid.own_top) and not headers.name_agents(grid.own_top) and len(grid.top[0]) > 1:
        return False
    by_columns = len(grid.rows) > 2 and grid.width > 1 and grid.per_column() == {2}
    by_rows = grid.width > 2 and grid.per_row() == {2} and 0 not in grid.per_column()
    return by_columns or by_rows


def read(sheet: Sheet) -> Items:
    grid = whole_grid(sheet)
    grid.check_surroundings(sheet, is_matrix=False)
    return of_grid(sheet, grid, _agents_are_rows(sheet, grid))


def of_grid(sheet: Sheet, grid: Grid, agents_are_rows: bool) -> Items:
    values = grid.values(sheet)
    agents = label_names(sheet, grid.side, grid.lines) or list(range(len(grid.rows)))
    goods = label_names(sheet, grid.top) or list(range(grid.width))
    rows: Any = grid.rows
    side = "rows"
    if not agents_are_rows:
        agents, goods, rows, side = goods, agents, zip(*rows, strict=True), "columns"
    valuations = {
        agent: {good: values[cell] for good, cell in zip(goods, row, strict=True) if cell}
        for agent, row in zip(agents, rows, strict=True)
    }
    sheet.source.note("the agents are the {}, from {} on (--agents-in changes that)", side, quoted(agents[0]))
    return [of_valuations(sheet.source, valuations, sheet.name, {}, order=goods)]


def _agents_are_rows(sheet: Sheet, grid: Grid) -> bool:
    """By the flag, else by the labels, else by the one way that makes a graph. If none does, rows are the custom."""
    options = sheet.source.options
    if options.agents_in is not None:
        return options.agents_in == "rows"
    if (labelled := headers.agents_are_rows(grid.corner, grid.top, grid.side)) is not None:
        return labelled
    has_full_row, has_full_column = max(grid.per_row()) > 2, max(grid.per_column()) > 2
    if has_full_column and grid.width > 2 and grid.per_row() == {2}:
        return False
    has_people_on_top = any(map(headers.is_given_name, grid.top)) or headers.are_proper_names(grid.top, grid.side)
    if options.format == "valuations" or (has_full_row and not (has_full_column and has_people_on_top)):
        return True
    raise sheet.source.error(either(_SIDES, "the labels do not say which side the agents are on"))
