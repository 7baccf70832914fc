"""Adjacency matrices: entry (i, j) is what the good between i and j is worth to i, and 0 both ways is no good."""

import enum
from collections.abc import Hashable, Iterator, Sequence

from fairorient.errors import InputError
from fairorient.formats.assembly import ENTRIES, Row, assemble
from fairorient.formats.numerals import is_number
from fairorient.formats.source import Source, either
from fairorient.formats.tables.grids import EDGE_WIDTH, Grid, grid_of, is_plainly_numbered, label_names
from fairorient.formats.tables.sheet import Sheet, TableRow
from fairorient.model import headers
from fairorient.model.instance import Instance

READING = {"an adjacency matrix": "--format matrix"}


class Fit(enum.Enum):
    """How well a table fits a reading."""

    NO = enum.auto()
    MAYBE = enum.auto()
    SURE = enum.auto()


def fit(sheet: Sheet, grid: Grid) -> Fit:
    if grid.own_top and grid.side and (shared := set(_top_as_side(grid)) & set(grid.side)):
        return _fit_by_labels(grid, shared)
    if not grid.is_square or grid.width < 2 or (grid.own_top and grid.own_side):
        return Fit.NO
    if grid.own_top and not all(map(is_number, grid.top)):
        return _fit_below_names(grid)
    if not all(map(is_number, grid.side)):
        return Fit.SURE if grid.is_hollow and grid.is_symmetric else Fit.NO
    return _fit_of_numbers(sheet, grid)


def _fit_by_labels(grid: Grid, shared: set[str]) -> Fit:
    if len(shared) < max(len(grid.top), len(grid.side)):
        return Fit.MAYBE
    # Agents and goods may both be numbered from 1.
    if all(map(is_number, shared)) and not (grid.is_hollow or grid.is_symmetric):
        return Fit.MAYBE
    return Fit.SURE


def _fit_below_names(grid: Grid) -> Fit:
    """The names are the agents, or the header of an edge list."""
    is_header = bool(headers.usual_ends(grid.top)) or any(map(headers.is_value_name, grid.top))
    is_mirror = grid.is_hollow and grid.is_symmetric
    if headers.name_goods(grid.top):
        return Fit.NO
    if is_header:
        return Fit.MAYBE if is_mirror and grid.width > 2 and max(map(len, grid.top)) == 1 else Fit.NO
    if is_mirror and (grid.width > 2 or not headers.likely_ends(grid.top)):
        return Fit.SURE
    edges = grid.as_edges()
    if edges is None:
        return _fit_of_no_edge_list(grid)
    return Fit.MAYBE if _resembles(grid, edges) else Fit.NO


def _fit_of_numbers(sheet: Sheet, grid: Grid) -> Fit:
    edges = grid.as_edges()
    if edges is None:
        # With its labels, a small one is as wide as an edge list.
        is_wide = grid.width + bool(grid.side and not grid.top) > EDGE_WIDTH
        is_ambiguous = not is_wide and bool(grid.side) and not grid.top
        return Fit.MAYBE if is_ambiguous else _fit_of_no_edge_list(grid)
    if not _resembles(grid, edges):
        return Fit.NO
    if sheet.source.ending == ".mat":
        return Fit.SURE
    is_labelled = bool(grid.top and grid.side) and grid.width > 2
    if is_labelled and grid.is_hollow and grid.is_symmetric and not is_plainly_numbered(edges):
        return Fit.SURE
    return Fit.MAYBE


def _fit_of_no_edge_list(grid: Grid) -> Fit:
    """The other reading is valuations, where each good has two entries."""
    if grid.is_symmetric or (grid.is_hollow and {2} not in (grid.per_row(), grid.per_column())):
        return Fit.SURE
    return Fit.MAYBE


def _resembles(grid: Grid, edges: list[tuple[int, int]]) -> bool:
    """Whether a square of numbers that can be an edge list looks as much like a matrix."""
    if grid.is_hollow:
        return True
    if grid.is_symmetric and grid.width == 2:
        # Any path of two edges is symmetric.
        (first, middle), (_, last) = edges
        has_floats = bool(grid.top) and all("." in text for text in grid.texts)
        return has_floats or not (is_plainly_numbered(edges) or 0 < first < middle < last)
    zeros = sum(row.count(False) for row in grid.support)
    return grid.is_symmetric or (zeros >= grid.width and not is_plainly_numbered(edges))


def _top_as_side(grid: Grid) -> list[str]:
    """The labels at the top in the side's spelling. R makes `X1` of 1, and `New.York` of New York."""
    spellings = {f"x{headers.key(label)}": label for label in grid.side if label[:1].isdecimal()}
    spellings |= {headers.key(label): label for label in grid.side}
    exact = set(grid.side)
    return [label if label in exact else spellings.get(headers.key(label), label) for label in grid.top]


def read(sheet: Sheet, grid: Grid, name: str) -> Instance:
    grid.check_comments(sheet)
    grid.check_title(sheet, is_matrix=True)
    side, top = _labels(sheet, grid)
    labels = list(dict.fromkeys(side + top))
    label_names(sheet, side)
    label_names(sheet, top)
    agents = dict(zip(labels, label_names(sheet, labels), strict=True))
    values = grid.values(sheet)
    entries = [
        [agents[u], agents[v], values[cell], values[cell]]
        for u, row in zip(side, grid.rows, strict=True)
        for v, cell in zip(top, row, strict=True)
        if cell and values[cell]
    ]
    if side == top and _is_half(grid):
        sheet.source.note("read as half of a symmetric adjacency matrix")
        return assemble(sheet.source, entries, agents=agents.values(), name=name)
    return of_entries(sheet.source, entries, list(agents.values()), name)


def of_entries(source: Source, entries: list[Row], agents: Sequence[Hashable], name: str) -> Instance:
    places = {(u, v) for u, v, _, _ in entries if u != v}
    is_said = source.options.format == "matrix" or source.options.repeats or source.options.unweighted
    if places and not is_said and not any((v, u) in places for u, v in places):
        readings = {"half of a symmetric one": "--repeats pair", "one whose other entries are 0": "--format matrix"}
        raise source.error(either(readings, "no entry of this adjacency matrix has its opposite"))
    return assemble(source, entries, agents=agents, directed=True, repeats=ENTRIES, name=name)


def _labels(sheet: Sheet, grid: Grid) -> tuple[list[str], list[str]]:
    """Those of the rows and of the columns."""
    if grid.own_top and grid.side and set(_top_as_side(grid)) & set(grid.side):
        return grid.side, _top_as_side(grid)
    if not grid.is_square:
        cause = f"a matrix is square, and this has {len(grid.rows)} rows of {grid.width} entries"
        raise sheet.source.error(cause, grid.lines[0])
    if grid.own_top and grid.own_side:
        raise sheet.source.error("a matrix has the same labels along its top and its side", grid.lines[0])
    first = 1 if grid.top and not grid.top[0].endswith("0") else 0
    labels = grid.own_top or grid.side or list(map(str, range(first, first + grid.width)))
    return labels, labels


def _is_half(grid: Grid) -> bool:
    """Whether all cells on one side of the diagonal are empty, where the other has its zeros written out."""
    above = [cell for i, row in enumerate(grid.rows) for cell in row[i + 1 :]]
    below = [cell for i, row in enumerate(grid.rows) for cell in row[:i]]
    return (all(above) and not any(below)) or (all(below) and not any(above))


def stacked(sheet: Sheet) -> Iterator[Instance | InputError] | None:
    """House of Graphs writes a matrix for each graph, with a blank line between, and perhaps facts as `name: value`."""
    first, *others = _blocks(sheet.sample) or [[]]
    has_facts = any(_is_fact(cells) for _, cells in sheet.sample)
    if not (others or has_facts) or not _is_of_a_simple_graph(first):
        return None
    blocks = _blocks(sheet.whole())
    is_said = sheet.source.options.format == "matrix" or sheet.source.ending == ".mat"
    if all(map(_is_of_a_simple_graph, blocks)) and (is_said or max(map(len, blocks)) > 2):
        return _each(sheet, blocks)
    return None


def _each(sheet: Sheet, blocks: list[list[TableRow]]) -> Iterator[Instance]:
    for position, block in enumerate(blocks, 1):
        if grid := grid_of(sheet, block):
            yield read(sheet, grid, f"{sheet.name}:{position}" if blocks[1:] else sheet.name)


def _is_fact(cells: list[str]) -> bool:
    return any(":" in cell for cell in cells)


def _blocks(rows: list[TableRow]) -> list[list[TableRow]]:
    blocks: list[list[TableRow]] = []
    for line, cells in rows:
        if _is_fact(cells):
            continue
        if not blocks or line > blocks[-1][-1][0] + 1:
            blocks.append([])
        blocks[-1].append((line, cells))
    return blocks


def _is_of_a_simple_graph(block: list[TableRow]) -> bool:
    rows = [cells for _, cells in block]
    if not rows or any(
        len(row) != len(rows) or row[i] != "0" or not set(row) <= {"0", "1"} for i, row in enumerate(rows)
    ):
        return False
    return rows == list(map(list, zip(*rows, strict=True)))
