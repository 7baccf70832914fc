"""What a table is: an edge list, a matrix, valuations, adjacency lists or an export. Two that fit are a refusal."""

from collections.abc import Iterable

from fairorient.errors import InputError
from fairorient.formats.graphs import adjacency
from fairorient.formats.numerals import is_number
from fairorient.formats.source import either
from fairorient.formats.tables import ambiguities, exported, konect, matrices, row_names, valuations
from fairorient.formats.tables.edges import EdgeTable
from fairorient.formats.tables.grids import EDGE_WIDTH, Grid, grid_of
from fairorient.formats.tables.layout import find_layout, known_header
from fairorient.formats.tables.matrices import Fit
from fairorient.formats.tables.sheet import Sheet, TableRow
from fairorient.model import headers
from fairorient.model.instance import Instance

Items = Iterable[Instance | InputError]


def instances(sheet: Sheet) -> Items:
    """The sheet has at least one row."""
    if layout := konect.layout(sheet):
        sheet.source.note(layout.description)
        return EdgeTable(sheet, layout).instances()
    row_names.find_header(sheet)
    row_names.add_corner(sheet)
    row_names.add_header(sheet)
    items = _as_said(sheet)
    if items is None and sheet.may_be_other:
        items = _as_it_fits(sheet)
    if items is not None:
        return items
    layout = find_layout(sheet)
    ambiguities.check(sheet, layout)
    sheet.source.note(layout.description)
    return EdgeTable(sheet, layout, ambiguities.counting_row).instances()


def is_labelled(sheet: Sheet) -> bool:
    """Whether its labels show a matrix or valuations, where a workbook has other sheets too."""
    if valuations.long_header(sheet) is not None:
        return True
    grid = grid_of(sheet, sheet.sample)
    if grid is None or not grid.is_numeric or not grid.top or not grid.side:
        return False
    return matrices.fit(sheet, grid) is Fit.SURE or (
        valuations.wide_fit(grid) is Fit.SURE and min(max(grid.per_row()), max(grid.per_column())) <= 2
    )


def _as_said(sheet: Sheet) -> Items | None:
    """The reading that a flag asks for, unless that is the edge list."""
    options = sheet.source.options
    if options.format == "adjlist":
        return _of_lists(sheet, _lists(sheet.whole()))
    if options.format == "matrix":
        return matrices.stacked(sheet) or [matrices.read(sheet, _whole_grid(sheet, sheet.whole()), sheet.name)]
    if options.format != "valuations" and options.agents_in is None:
        return None
    header = valuations.long_header(sheet)
    last = sheet.cells[-1]
    is_long = len(last) == len(sheet.cells[0]) == 3 and (
        not is_number(last[1]) or any(map(headers.is_value_name, sheet.cells[0][2:]))
    )
    if options.agents_in is None and (header is not None or is_long):
        return valuations.read_long(sheet, header)
    return [valuations.read_wide(sheet, _whole_grid(sheet, valuations.counted_rows(sheet) or sheet.whole()))]


def _whole_grid(sheet: Sheet, rows: list[TableRow]) -> Grid:
    if (grid := grid_of(sheet, rows)) is None:
        raise sheet.source.error("the table has labels, and no numbers")
    return grid


def _as_it_fits(sheet: Sheet) -> Items | None:
    options = sheet.source.options
    if exported.fits(sheet.cells[0]) and options.split_by is None:
        return exported.read(sheet)
    if (header := valuations.long_header(sheet)) is not None:
        return valuations.read_long(sheet, header)
    if options.value_columns or options.split_by is not None:
        return None
    if valuations.counted_rows(sheet):
        cause = "the first line counts the rows and the columns below it, as in Spliddit's valuations"
        raise sheet.source.error(f"{cause}; --format valuations reads them so, with an agent a row")
    return matrices.stacked(sheet) or _as_lists(sheet) or _as_grid(sheet)


def _as_grid(sheet: Sheet) -> Items | None:
    if _is_said_to_count_edges(sheet):
        return None
    grid = grid_of(sheet, sheet.sample)
    if grid is None or not (grid.is_numeric or grid.has_slips) or _is_ragged(grid):
        return None
    is_headed = known_header(sheet) is not None
    if grid.width > EDGE_WIDTH and not (is_headed and matrices.fit(sheet, grid) is valuations.wide_fit(grid) is Fit.NO):
        grid = _whole_grid(sheet, sheet.whole())
    as_matrix = matrices.fit(sheet, grid)
    if as_matrix is Fit.SURE:
        return [matrices.read(sheet, _whole_grid(sheet, sheet.whole()), sheet.name)]
    as_valuations = valuations.wide_fit(grid)
    if as_valuations is Fit.SURE and as_matrix is Fit.NO:
        return [valuations.read_wide(sheet, _whole_grid(sheet, sheet.whole()))]
    if as_matrix is as_valuations is Fit.NO:
        return None
    readings = (
        dict(matrices.READING)
        if as_matrix is Fit.MAYBE or (grid.is_square and (grid.is_symmetric or not grid.top))
        else {}
    )
    if as_valuations is not Fit.NO or not grid.is_symmetric:
        readings |= valuations.READINGS
    if grid.width <= EDGE_WIDTH:
        readings |= ambiguities.edge_readings(sheet)
    grid.check_comments(sheet)
    raise sheet.source.error(either(readings, "the table's shape does not say what it is"), grid.lines[0])


def _is_said_to_count_edges(sheet: Sheet) -> bool:
    """Whether `--header` means a sole number, above bare numbers that are no wider than edges."""
    first, *below = sheet.cells
    if not sheet.has_header or len(first) > 1 or not first[0].isdecimal():
        return False
    return all(len(row) <= EDGE_WIDTH and all(map(is_number, row)) for row in below)


def _is_ragged(grid: Grid) -> bool:
    """Among bare numbers, an empty cell is a fault of an edge list. Only labels show that it is an entry left out."""
    return not (grid.top and grid.side) and not all(map(all, grid.rows))


def _as_lists(sheet: Sheet) -> Items | None:
    """Adjacency lists are ragged, or else list each edge from both ends."""
    sample = _lists(sheet.sample)
    widths = set(map(len, sample))
    if sheet.has_header or len({each[0] for each in sample}) < len(sample) or max(widths) == 1 or widths == {2}:
        return None
    if not all(row[0] for row in sheet.cells) or (len(widths) == 1 and not _may_be_regular(sample)):
        return None
    if _is_matrix_below_its_size(sheet):
        return None
    lists = _lists(sheet.whole())
    # A line with one name is no edge, but the first may be a title or a count.
    has_lone = any(len(each) == 1 for each in lists[1:])
    width = max(map(len, lists))
    is_even = len(set(map(len, lists))) == 1 or (width == 2 and not has_lone)
    if not adjacency.is_closed(lists) or (is_even and not adjacency.is_symmetric(lists)):
        return None
    if has_lone or (adjacency.is_symmetric(lists) and width > (EDGE_WIDTH if is_even else 0)):
        return _of_lists(sheet, lists)
    readings = {"adjacency lists": "--format adjlist"} | ambiguities.edge_readings(sheet)
    raise sheet.source.error(either(readings, "every name heads a row of its own"))


def _of_lists(sheet: Sheet, lists: list[list[str]]) -> Items:
    sheet.check_comments(None, (), {name for each in lists for name in each})
    return [adjacency.of_texts(sheet.source, lists, sheet.name)]


def _is_matrix_below_its_size(sheet: Sheet) -> bool:
    first, *below = sheet.cells
    if first != [str(len(below))] or {len(row) for row in below} != {len(below)}:
        return False
    grid = grid_of(sheet, sheet.sample)
    return grid is not None and grid.is_numeric and (grid.is_hollow or grid.is_symmetric)


def _may_be_regular(sample: list[list[str]]) -> bool:
    """Whether the lists that are at hand agree with each other."""
    lists = {each[0]: each[1:] for each in sample}
    known = [(u, v) for u, neighbours in lists.items() for v in neighbours if v in lists]
    return bool(known) and all(u != v and u in lists[v] for u, v in known)


def _lists(rows: list[TableRow]) -> list[list[str]]:
    return [list(filter(None, cells)) for _, cells in rows]
