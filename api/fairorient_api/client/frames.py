"""Results as DataFrames, with the columns of the CSV export."""

from collections.abc import Iterable
from decimal import Decimal

import pandas

from fairorient_api.exports import tables
from fairorient_db.results.queries import META, Query, Record

_DTYPES = {int: "Int64", bool: "boolean", float: "float64"}


def result_frame(records: Iterable[Record], query: Query) -> pandas.DataFrame:
    """Decimals in the columns `meta.KEY` become floats; the column `metadata` keeps them exact, as do amounts."""
    rows = list(map(tables.result_row, records))
    keys = sorted({name.removeprefix(META) for row in rows for name in row if name.startswith(META)})
    frame = _frame(rows, tables.result_columns(query, tables.contents_of(rows), dict.fromkeys(keys, object)))
    for name in (META + key for key in keys):
        values = [float(value) if isinstance(value, Decimal) else value for value in frame[name]]
        frame[name] = pandas.Series(values, dtype=object).convert_dtypes()
    return frame


def edge_frame(rows: Iterable[tables.Row]) -> pandas.DataFrame:
    """Agents and values stay as they were given."""
    listed = list(rows)
    return _frame(listed, tables.edge_columns(tables.contents_of(listed)))


def _frame(rows: list[tables.Row], columns: tables.Columns) -> pandas.DataFrame:
    series = {
        name: pandas.Series([row.get(name) for row in rows], dtype=_DTYPES.get(kind, object))
        for name, kind in columns.items()
    }
    return pandas.DataFrame(series)
