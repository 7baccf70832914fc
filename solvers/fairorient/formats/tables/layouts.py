"""Which layout a table has. Each layout says how well it fits, and only `_best` weighs one against another."""

from fairorient.formats.source import either
from fairorient.formats.tables import (
    adjacency_lists,
    counted_valuations,
    edge_lists,
    exported,
    konect,
    long_valuations,
    matrices,
    row_names,
    wide_valuations,
)
from fairorient.formats.tables.fit import LEAD, Fit, Items, Reading
from fairorient.formats.tables.sheet import Sheet

#: Each has `readings(sheet)`. The flags that name a column apply only to the first kind.
_WITH_COLUMNS = (exported, long_valuations, edge_lists)
_WITHOUT_COLUMNS = (counted_valuations, matrices, adjacency_lists, wide_valuations)


def instances(sheet: Sheet) -> Items:
    """The sheet has at least one row."""
    options = sheet.source.options
    if konect.fits(sheet):
        return konect.read(sheet)
    row_names.mend(sheet)
    if options.format == "adjlist":
        return adjacency_lists.read(sheet)
    if options.format == "matrix":
        return matrices.read(sheet)
    if options.format == "valuations" and options.agents_in is None and long_valuations.has_its_columns(sheet):
        return long_valuations.read(sheet)
    if options.format == "valuations" or options.agents_in is not None:
        return counted_valuations.read(sheet) or wide_valuations.read(sheet)
    return _best(sheet, readings(sheet))


def readings(sheet: Sheet) -> list[Reading]:
    """Those that fit at all, the best first. The edge list is always among them."""
    options = sheet.source.options
    if not sheet.may_be_other:
        layouts = [edge_lists]
    elif options.value_columns or options.split_by is not None:
        layouts = [*_WITH_COLUMNS]
    else:
        layouts = [*_WITHOUT_COLUMNS, *_WITH_COLUMNS]
    found = [reading for layout in layouts for reading in layout.readings(sheet) if reading.fit > Fit.NO]
    return sorted(found, key=lambda reading: -reading.fit)


def _best(sheet: Sheet, found: list[Reading]) -> Items:
    """Without a clear winner the table is refused, with all its readings."""
    rivals = [reading for reading in found if found[0].fit - reading.fit < LEAD]
    if len(rivals) == 1 and rivals[0].read is not None:
        return rivals[0].read()
    sheet.check_comments(None, range(1, max(map(len, sheet.cells))), {cell for row in sheet.cells for cell in row})
    telling = next((reading for reading in rivals if reading.why), rivals[0])
    why = telling.why or "the table's shape does not say what it is"
    choices = {reading.name: reading.flags for reading in found}
    raise sheet.source.error(either(choices, why), telling.line or sheet.sample[0][0])
