"""Where the labels of a grid are, and what around it is a title, a total or a remark."""

from typing import Any

from fairorient.formats.columns import listed
from fairorient.formats.numerals import is_number
from fairorient.formats.tables.grids import EDGE_WIDTH, Grid, is_word, spelled
from fairorient.formats.tables.sheet import MOST_TITLES, NO_DATA, SAMPLE_ROWS, SPACE, TOTAL, Sheet, TableRow
from fairorient.model import headers


def sampled_grid(sheet: Sheet) -> Grid | None:
    """Of as many rows as a guess needs. Among bare numbers an empty cell is a fault, so then there is none."""
    first, *below = sheet.cells
    if sheet.has_header and len(first) == 1 and first[0].isdecimal() and all(map(_is_bare_edge, below)):
        return None  # The flag means that the number counts an edge list's vertices.
    grid = grid_of(sheet, sheet.sample)
    if grid is not None and grid.width > len(grid.rows) and len(sheet.sample) >= SAMPLE_ROWS:
        grid = grid_of(sheet, sheet.whole())  # It may be square.
    if grid is None or not (grid.top or all(map(all, grid.rows))):
        return None
    return grid


def _is_bare_edge(row: list[str]) -> bool:
    return len(row) <= EDGE_WIDTH and all(map(is_number, row))


def whole_grid(sheet: Sheet) -> Grid:
    if (grid := grid_of(sheet, sheet.whole())) is None:
        raise sheet.source.error("the table has no values below its header")
    return grid


def grid_of(sheet: Sheet, rows: list[TableRow]) -> Grid | None:
    """None if there is nothing but labels."""
    height = 0
    if sheet.has_header is not False:
        height = _title_height([cells for _, cells in rows])
    title = rows[:height]
    rows = _without_margin(rows[height:])
    lines = [line for line, _ in rows]
    width = max(len(cells) for _, cells in rows)
    cells = [row + [""] * (width - len(row)) for _, row in rows]
    # `--header` may mean a count.
    is_said = sheet.has_header and not (title and is_number(title[-1][1][0]))
    if is_said or (sheet.has_header is not False and _has_top(cells, sheet.delimiter)):
        return _headed(cells[0], cells[1:], lines[1:], title)
    if not _has_side(cells):
        return Grid(rows=list(map(spelled, cells)), lines=lines, title=title)
    if width == 1:
        return None
    return Grid(rows=[spelled(row[1:]) for row in cells], side=[row[0] for row in cells], lines=lines, title=title)


def _headed(top: list[str], cells: list[list[str]], lines: list[int], title: list[TableRow]) -> Grid | None:
    if not cells:
        return None
    used = [at for at, label in enumerate(top) if label or any(row[at] for row in cells)]
    top, *cells = ([row[at] for at in used] for row in [top, *cells])
    labels, entries = _columns(top, cells)
    skipped: list[tuple[Any, ...]] = []
    if labels is not None and len(cells) > 1 and not cells[0][labels] and not any(map(is_number, cells[0])):
        skipped.append(("line {} has no label and no numbers, and was skipped as a row of units", lines.pop(0)))
        cells.pop(0)
    if labels is not None and len(cells) > 1 and TOTAL.fullmatch(cells[-1][labels]):
        skipped.append(("line {} was skipped as a row of totals", lines.pop()))
        cells.pop()
    if others := _other_columns(top, cells, labels, entries):
        skipped.append(("columns of totals or remarks were skipped: {}", listed([top[at] for at in others])))
    entries = [at for at in entries if at not in others]
    if not entries:
        return None
    corner, side = "", []
    if labels is not None:
        side = [row[labels] for row in cells]
        if not headers.is_saved_index(top[labels]):
            corner = top[labels]
    rows = [spelled([row[at] for at in entries]) for row in cells]
    return Grid(
        rows=rows, lines=lines, corner=corner, top=[top[at] for at in entries], side=side, title=title, skipped=skipped
    )


def _columns(top: list[str], cells: list[list[str]]) -> tuple[int | None, list[int]]:
    """The column of the rows' labels, if there is one, and those of the entries. Any others only number the rows."""
    margin = headers.index_width(top)
    beyond = list(range(margin, len(top)))
    named = [at for at in beyond if headers.heads_labels(top[at]) or headers.key(top[at]) == "name"]
    is_late = len(named) == 1 and named[0] > margin and not _heads_edges(top) and not _is_worded(cells, margin)
    if is_late and (headers.is_agent_word(top[named[0]]) or _is_worded(cells, named[0])):
        return named[0], [at for at in beyond if at not in named]
    for at in range(margin + 1):
        if _is_worded(cells, at) and not (at < margin and _is_worded(cells, at + 1)):
            return at, list(range(at + 1, len(top)))
    if margin:
        return margin - 1, beyond
    is_index = headers.is_saved_index(top[0]) and top[0] != "X"
    first = [row[0] for row in cells]
    if is_index or headers.heads_labels(top[0]) or any(map(is_word, first)) or (is_word(top[0]) and first == top[1:]):
        return 0, beyond[1:]
    return None, beyond


def _other_columns(top: list[str], cells: list[list[str]], labels: int | None, entries: list[int]) -> list[int]:
    """A last one of totals; and beside labels, one of ids, and those of text after two of numbers."""
    others = [at for at in entries[-1:] if TOTAL.fullmatch(top[at])]
    if labels is None or _heads_edges(top):
        return others
    side = {row[labels] for row in cells}
    numeric = 0
    for at in entries:
        texts = [cell for cell in spelled([row[at] for row in cells]) if cell]
        is_text = not any(map(is_number, texts)) and not all(map(NO_DATA.fullmatch, texts))
        is_id = headers.key(top[at]) == "id" and headers.heads_labels(top[labels])
        is_remark = is_text and (numeric >= 2 or at < labels or headers.is_remark(top[at]))
        if (is_id or is_remark) and top[at] not in side:
            others.append(at)
        numeric += not is_text
    return sorted(set(others))


def _heads_edges(top: list[str]) -> bool:
    return headers.suggest_edges([label for label in top if not headers.name_goods([label])])


def _is_worded(cells: list[list[str]], column: int) -> bool:
    return 2 * sum(is_word(row[column]) for row in cells) > len(cells)


def _title_height(rows: list[list[str]]) -> int:
    """How many rows are a title or a count. Above labels any short row is; above entries, only words or the count."""
    short = 0
    while short < min(len(rows) - 1, MOST_TITLES) and _is_short(rows[short], rows[short + 1], rows[-1]):
        short += 1
    if any(map(is_word, rows[short][1:])):
        return short
    height = 0
    while height < short and (all(map(is_word, filter(None, rows[height]))) or _starts_with_count(rows, height)):
        height += 1
    return height


def _starts_with_count(rows: list[list[str]], start: int) -> bool:
    """Whether that row is the number of those below it, and not the tip of a triangle."""
    (count, *others), *below = rows[start:]
    if others or not count.isdecimal() or len(count) > 18:
        return False
    if all(len(row) == width for width, row in enumerate(below, 2)):
        return False
    may_go_on = len(rows) == SAMPLE_ROWS
    return int(count) == len(below) or (may_go_on and int(count) > len(below))


def _without_margin(rows: list[TableRow]) -> list[TableRow]:
    """Without empty columns at the left."""
    margin = min(next(i for i, cell in enumerate(cells) if cell) for _, cells in rows)
    return [(line, cells[margin:]) for line, cells in rows]


def _is_short(row: list[str], below: list[str], last: list[str]) -> bool:
    if len(row) >= len(last) and len(row) >= len(below):
        return False
    filled = list(filter(None, row))
    return len(filled) == 1 or (len(filled) == 2 and not any(map(is_number, filter(None, below))))


def _has_top(cells: list[list[str]], delimiter: str | None) -> bool:
    (corner, *labels), *below = cells
    side = [row[0] for row in below]
    if any(map(is_word, labels)) or (not corner and all(labels) and all(side)):
        return True
    if is_word(corner):
        is_default = headers.default_prefix(labels) is not None and len(labels) > 2 and len(below) > 1
        return not any(map(is_word, side)) or side == labels or headers.heads_labels(corner) or is_default
    # Numbers label a matrix if there is one row too many.
    if len(below) != len(cells[0]) or len(set(cells[0]) - {""}) < len(below):
        return False
    grid = Grid(rows=list(map(spelled, below)))
    if all(map(str.isdecimal, cells[0])) and grid.is_numeric and all("." in text for text in grid.texts):
        return grid.is_hollow or grid.is_symmetric
    if delimiter == SPACE and not (grid.width > 2 and grid.is_symmetric):
        return False
    return grid.is_like_a_matrix


def _has_side(cells: list[list[str]]) -> bool:
    """Of a table without a header. Numbers label a matrix if there is one column too many."""
    first = [row[0] for row in cells]
    if any(map(is_word, first)):
        return True
    if len(cells[0]) != len(cells) + 1 or len(set(first)) < max(2, len(first)):
        return False
    rest = Grid(rows=[spelled(row[1:]) for row in cells])
    if headers.counts_up(first):
        return rest.is_like_a_matrix
    return rest.is_mirror
