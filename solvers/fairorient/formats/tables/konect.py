"""KONECT's edge lists, whose first comments say what they hold: `% sym unweighted`, then `% edges left right`."""

import re

from fairorient.formats import columns
from fairorient.formats.source import either
from fairorient.formats.tables.edge_columns import Counts, EdgeColumns
from fairorient.formats.tables.edge_rows import EdgeTable
from fairorient.formats.tables.fit import Items
from fairorient.formats.tables.sheet import Sheet

KIND = re.compile(r"%\s*(sym|asym|bip)\s+(unweighted|positive|dynamic|(multi)?(posweighted|weighted|signed))\b.*")
_SIZES = re.compile(r"%\s*[0-9]+\s+([0-9]{1,18})\s+[0-9]+")
_WEIGHT = 2


def fits(sheet: Sheet) -> bool:
    return any(map(KIND.fullmatch, sheet.source.head[:1]))


def read(sheet: Sheet) -> Items:
    """The columns are the two ends, a weight and a time."""
    source = sheet.source
    kind = KIND.fullmatch(source.head[0])
    assert kind is not None
    if kind[1] == "bip" and not source.options.bipartite:
        cause = "KONECT's header says that the graph is bipartite, so vertex 1 of one column is not that of the other"
        raise source.error(f"{cause}; --bipartite names the two sides apart", 1)
    if kind[2] == "dynamic":
        raise source.error("a dynamic KONECT network adds and removes edges over time, and is not read", 1)
    width = max(map(len, sheet.cells))
    values = _values(sheet, width, is_weighted=kind[2] not in ("unweighted", "positive"))
    sizes = _SIZES.fullmatch(source.head[1]) if source.head[1:] else None
    worth = columns.describe_values([f"column {column + 1}" for column in values])
    found = EdgeColumns(
        start=0,
        names=[""] * max(width, 2),
        ends=(0, 1),
        values=values,
        description=f"read by KONECT's header, where a fourth column is the time; {worth}",
        counts=Counts(line=2, n=int(sizes[1]), is_binding=False) if sizes else None,
        directed=kind[1] == "asym",
    )
    return EdgeTable(sheet, found).instances()


def _values(sheet: Sheet, width: int, is_weighted: bool) -> tuple[int, ...]:
    options = sheet.source.options
    if options.value_columns:
        return tuple(columns.column(wanted, [""] * width) for wanted in options.value_columns)
    if options.unweighted or width <= _WEIGHT:
        return ()
    if not is_weighted and any(cells[_WEIGHT : _WEIGHT + 1] not in ([], ["1"]) for _, cells in sheet.whole()):
        readings = {"the value of one good": "--value-column 3", "of no account": "--unweighted"}
        raise sheet.source.error(either(readings, "KONECT's third column counts how often an edge occurs"))
    return (_WEIGHT,) if is_weighted else ()
