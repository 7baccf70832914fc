"""Adjacency matrices: entry (i, j) is what the good between i and j is worth to i, and 0 both ways is no good."""

from collections.abc import Hashable, Iterator, Sequence

from fairorient.formats.assembly import ENTRIES, Row, assemble
from fairorient.formats.columns import listed
from fairorient.formats.numerals import is_number
from fairorient.formats.source import Source, either
from fairorient.formats.tables.fit import Fit, Items, Reading
from fairorient.formats.tables.grids import EDGE_WIDTH, Grid, label_names
from fairorient.formats.tables.labels import grid_of, sampled_grid, whole_grid
from fairorient.formats.tables.numbered_ends import whole_ends
from fairorient.formats.tables.sheet import Sheet, TableRow
from fairorient.model import headers
from fairorient.model.instance import Instance


def readings(sheet: Sheet) -> Iterator[Reading]:
    reading = Reading(Fit.SURELY, "an adjacency matrix", "--format matrix", lambda: read(sheet))
    grid = sampled_grid(sheet)
    if _stacked(sheet):
        yield reading
    elif grid is None or not grid.holds_numbers:
        return
    elif grid.own_top and set(top := _top_as_side(grid)) & set(grid.side):
        if lone := sorted(set(top) ^ set(grid.side)):
            why = f"the top and the side share only some labels, and not {listed(lone)}"
            yield reading._replace(fit=Fit.FAIRLY, read=None, why=why)
        elif all(map(is_number, top)) and not (grid.is_hollow or grid.is_symmetric):
            yield reading._replace(fit=Fit.FAIRLY, read=None)  # Agents and goods may both be numbered from 1.
        else:
            yield reading
    elif grid.is_square and grid.width > 1 and not (grid.own_top and grid.own_side):
        fit = _fit_of_a_square(sheet, grid)
        if fit < Fit.WELL and grid.own_top and grid.width <= EDGE_WIDTH and whole_ends(row[:2] for row in grid.rows):
            reading = reading._replace(read=None)  # The names may be the header of a faulty edge list.
        yield reading._replace(fit=fit)


def _fit_of_a_square(sheet: Sheet, grid: Grid) -> Fit:
    """It has labels of its own along one side at most."""
    is_worded = not all(map(is_number, grid.own_top))
    if grid.has_named_rows and not grid.is_mirror:
        return Fit.BARELY
    if headers.name_goods(grid.own_top):
        return Fit.NO
    if headers.usual_ends(grid.top) or any(map(headers.is_value_name, grid.top)):
        if grid.is_mirror and grid.width > 2 and max(map(len, grid.top)) == 1:
            return Fit.FAIRLY  # Vertices are called u, v and w too.
        return Fit.NO
    if grid.is_mirror and (
        grid.has_named_rows or (is_worded and (grid.width > 2 or not headers.likely_ends(grid.top)))
    ):
        return Fit.SURELY
    if grid.is_mirror and grid.top and grid.side and grid.width > 2:
        return Fit.CLEARLY
    fit = _fit_of_entries(grid)
    if fit > Fit.POORLY and sheet.source.ending == ".mat":
        return Fit.SURELY
    return fit


def _fit_of_entries(grid: Grid) -> Fit:
    pairs = whole_ends(grid.rows)
    if grid.is_symmetric and (grid.is_hollow or pairs is None):
        return Fit.WELL
    if grid.is_hollow or (grid.is_symmetric and grid.top and all("." in text for text in grid.texts)):
        return Fit.FAIRLY
    # Any path of two edges is symmetric, and its numbers mostly rise.
    if grid.is_symmetric and pairs and not 0 < pairs[0][0] < pairs[0][1] < pairs[1][1]:
        return Fit.POORLY
    if sum(row.count(False) for row in grid.support) >= grid.width:
        return Fit.POORLY
    return Fit.BARELY


def _top_as_side(grid: Grid) -> list[str]:
    """The labels at the top in the side's spelling. R makes `X1` of 1, and `New.York` of New York."""
    spellings = {f"x{headers.key(label)}": label for label in grid.side if label[:1].isdecimal()}
    spellings |= {headers.key(label): label for label in grid.side}
    exact = {label: label for label in grid.side}
    return [exact.get(label) or spellings.get(headers.key(label), label) for label in grid.top]


def read(sheet: Sheet) -> Items:
    blocks = _stacked(sheet)
    if not blocks:
        yield _instance(sheet, whole_grid(sheet), sheet.name)
    for position, block in enumerate(blocks, 1):
        if grid := grid_of(sheet, block):
            yield _instance(sheet, grid, f"{sheet.name}:{position}" if blocks[1:] else sheet.name)


def _instance(sheet: Sheet, grid: Grid, name: str) -> Instance:
    grid.check_surroundings(sheet, is_matrix=True)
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
    first = int(bool(grid.top) and not grid.top[0].endswith("0"))  # R counts from 1.
    labels = grid.own_top or grid.side or list(map(str, range(first, first + grid.width)))
    return labels, labels


def _is_half(grid: Grid) -> bool:
    """Whether all cells on one side of the diagonal are empty, where the other has its zeros written out."""
    above = [cell for i, row in enumerate(grid.rows) for cell in row[i + 1 :]]
    below = [cell for i, row in enumerate(grid.rows) for cell in row[:i]]
    return (all(above) and not any(below)) or (all(below) and not any(above))


def _stacked(sheet: Sheet) -> list[list[TableRow]]:
    """House of Graphs writes a matrix for each graph, with a blank line between, and perhaps facts as `name: value`."""
    first, *others = _blocks(sheet.sample) or [[]]
    has_facts = any(_is_fact(cells) for _, cells in sheet.sample)
    if not (others or has_facts) or not _is_of_a_simple_graph(first):
        return []
    blocks = _blocks(sheet.whole())
    is_said = sheet.source.options.format == "matrix" or sheet.source.ending == ".mat"
    if all(map(_is_of_a_simple_graph, blocks)) and (is_said or max(map(len, blocks)) > 2):
        return blocks
    return []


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
