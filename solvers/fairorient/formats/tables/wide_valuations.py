"""Valuations with the agents along one side of a table, and the goods along the other."""

from collections.abc import Iterator
from typing import Any

from fairorient.formats.numerals import is_number, quoted
from fairorient.formats.source import either
from fairorient.formats.tables.fit import Fit, Items, Reading
from fairorient.formats.tables.grids import EDGE_WIDTH, Grid, label_names, sampled_grid, whole_grid
from fairorient.formats.tables.numbered_ends import is_matching, whole_ends
from fairorient.formats.tables.sheet import NO_DATA, Sheet
from fairorient.formats.valuations import of_valuations
from fairorient.model import headers

_SIDES = {
    "valuations with an agent a row": "--agents-in rows",
    "valuations with an agent a column": "--agents-in columns",
}


def readings(sheet: Sheet) -> Iterator[Reading]:
    grid = sampled_grid(sheet)
    why = ""
    if grid is None:
        fit = Fit.CLEARLY if _is_sole_header(sheet) else Fit.NO
    elif grid.holds_numbers:
        fit = _fit(grid)
    elif headers.heads_labels(grid.corner) and grid.width >= EDGE_WIDTH:
        fit = Fit.POORLY
        why = f"as valuations, each column needs numbers, and {quoted(grid.top[grid.worded_columns[0]])} has words"
    else:
        return
    if fit is Fit.CLEARLY:
        yield Reading(fit, "valuations", "--format valuations", lambda: read(sheet))
    else:
        yield from (Reading(fit, name, flags, why=why) for name, flags in _SIDES.items())


def _is_sole_header(sheet: Sheet) -> bool:
    corner, *labels = sheet.cells[-1]
    if len(labels) < 2 or headers.usual_ends(sheet.cells[-1]) or any(map(NO_DATA.fullmatch, labels)):
        return False
    return len(sheet.sample) == 1 and (not corner or headers.heads_labels(corner) or len(labels) >= EDGE_WIDTH)


def _fit(grid: Grid) -> Fit:
    """Any block of numbers may be valuations, so it is the labels that must speak for them."""
    top = grid.own_top
    if headers.usual_ends([grid.corner, *top]):
        return Fit.NO
    if any(len(name) > 1 and headers.is_value_name(name) for name in top):
        return Fit.BARELY
    shared = set(top) & set(grid.side)
    if shared and (grid.is_square or not all(map(is_number, shared))):
        return Fit.FAIRLY  # Agents and goods are seldom called alike, unless both are numbered.
    if [headers.key(name) for name in top] == ["e1", "e2"] and not grid.side:
        return Fit.FAIRLY  # Two edges, or the two ends of each.
    if headers.name_goods(top):
        return Fit.CLEARLY
    if all(map(is_number, grid.side)) and (grid.is_hollow or (grid.is_symmetric and grid.width > 2)):
        return Fit.POORLY if _has_two_ends_a_good(grid) else Fit.BARELY  # Values seldom fall so.
    if len(top) > 2 and headers.name_agents(top):
        return Fit.CLEARLY
    if headers.is_agent_word(grid.corner) and grid.width >= EDGE_WIDTH and not headers.suggest_edges(top):
        return Fit.CLEARLY
    if len(set(grid.side)) < len(grid.side):
        return Fit.BARELY
    if headers.likely_ends([grid.corner, *grid.top]) and not headers.likely_ends(grid.top):
        return Fit.NO
    if all(map(is_number, grid.side)):
        return _fit_beside_numbers(grid)
    return _fit_beside_names(grid)


def _fit_beside_names(grid: Grid) -> Fit:
    corner = grid.corner
    if grid.width == 1:
        return Fit.FAIRLY if headers.is_field_word(corner) else Fit.NO
    if not grid.top:
        return Fit.FAIRLY if len(grid.rows) > 1 else Fit.NO
    is_wide = grid.width > EDGE_WIDTH
    if headers.is_agent_word(corner) or (headers.name_goods(grid.side) and (is_wide or _has_two_ends_a_good(grid))):
        return Fit.CLEARLY
    if not grid.own_top or (headers.likely_ends(grid.top) and not headers.is_series(grid.top)):
        names_edges = headers.is_index_name(corner) and min(map(len, grid.top)) > 2
        return Fit.NO if names_edges and not headers.name_agents(grid.top) else Fit.FAIRLY
    if headers.is_field_word(corner) or not corner:
        return Fit.CLEARLY
    is_of_people = headers.is_person_word(corner) or headers.key(corner) == "name"
    has_many_goods = grid.width >= EDGE_WIDTH and (headers.is_series(grid.top) or not headers.suggest_edges(grid.top))
    if is_of_people and (has_many_goods or not all(map(all, grid.support))):
        return Fit.CLEARLY
    return Fit.FAIRLY


def _fit_beside_numbers(grid: Grid) -> Fit:
    """Also where the rows have no labels."""
    top = grid.own_top
    if len(top) > 1 and headers.is_field_word(grid.corner):
        return Fit.NO if headers.likely_ends([grid.corner, *top]) else Fit.FAIRLY
    if not top and grid.width > 1 and headers.heads_labels(grid.corner):
        return Fit.FAIRLY
    if _has_two_ends_a_good(grid):
        return Fit.POORLY
    if headers.likely_ends(top) and not headers.is_series(top):
        return Fit.NO
    if len(top) < 2 or headers.suggest_edges(top):
        return Fit.BARELY
    if any(map(headers.is_given_name, top[:2])):
        return Fit.FAIRLY
    # Two agents, or two goods, whose values are all different but for a tie.
    pairs = whole_ends(row[:2] for row in grid.rows) or []
    has_tie = grid.width == 2 and any(u == v for u, v in pairs)
    is_two_rows = grid.width > 2 and len(pairs) == 2 and min(map(len, top)) > 2
    return Fit.POORLY if len(pairs) > 1 and is_matching(pairs) and (has_tie or is_two_rows) else Fit.BARELY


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
