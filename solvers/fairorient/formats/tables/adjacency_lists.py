"""Adjacency lists as a table: in each row a vertex, and then its neighbours."""

from collections.abc import Iterator

from fairorient.formats.graphs import adjacency
from fairorient.formats.tables.fit import Fit, Items, Reading
from fairorient.formats.tables.grids import EDGE_WIDTH, is_word
from fairorient.formats.tables.sheet import Sheet, TableRow


def readings(sheet: Sheet) -> Iterator[Reading]:
    sample = _lists(sheet.sample)
    if sheet.has_header or len({each[0] for each in sample}) < len(sample) or not all(row[0] for row in sheet.cells):
        return
    widths = set(map(len, sample))
    if len(widths) == 1 and (max(widths) <= 2 or not _agree(sample)):
        return
    lists = _lists(sheet.whole())
    reading = Reading(Fit.FAIRLY, "adjacency lists", "--format adjlist")
    if not adjacency.is_closed(lists):
        if _are_ragged_names(lists):
            yield reading._replace(why="the rows differ in length, and no two start alike")
    elif (fit := _fit(lists)) is Fit.SURELY:
        yield reading._replace(fit=fit, read=lambda: read(sheet))
    else:
        yield reading._replace(fit=fit, why="every name heads a row of its own")


def _fit(lists: list[list[str]]) -> Fit:
    """Lists in which every vertex heads a row are ragged, or else give each edge from both ends."""
    # A line with one name is no edge, but the first may be a title or a count.
    if any(len(each) == 1 for each in lists[1:]):
        return Fit.SURELY
    widths = set(map(len, lists))
    is_even = len(widths) == 1 or max(widths) == 2
    is_symmetric = adjacency.is_symmetric(lists)
    if is_symmetric and not (is_even and max(widths) <= EDGE_WIDTH):
        return Fit.SURELY
    if is_symmetric or not is_even:
        return Fit.FAIRLY
    return Fit.NO


def _are_ragged_names(lists: list[list[str]]) -> bool:
    """As Gephi writes them, where a neighbour need not head a row. A faulty edge list has one length in most rows."""
    widths = [len(each) for each in lists[1:]]
    if len(set(widths)) < 2:
        return False
    if all(is_word(name) for each in lists for name in each):
        return max(widths) > 2 and widths.count(len(lists[0])) < len(widths) - 1
    if any(is_word(name) for each in lists for name in each):
        return False
    return 2 * max(map(widths.count, set(widths))) <= len(widths) and max(widths) > EDGE_WIDTH


def _agree(sample: list[list[str]]) -> bool:
    """Whether the lists that are at hand give their edges from both ends."""
    lists = {each[0]: each[1:] for each in sample}
    known = [(u, v) for u, neighbours in lists.items() for v in neighbours if v in lists]
    return bool(known) and all(u != v and u in lists[v] for u, v in known)


def read(sheet: Sheet) -> Items:
    lists = _lists(sheet.whole())
    sheet.check_comments(None, (), {name for each in lists for name in each})
    return [adjacency.of_texts(sheet.source, lists, sheet.name)]


def _lists(rows: list[TableRow]) -> list[list[str]]:
    return [list(filter(None, cells)) for _, cells in rows]
