"""Results as the bytes of a JSON Lines, CSV or Parquet file, made as they are needed."""

from collections.abc import Iterable, Iterator
from pathlib import PurePath
from typing import TYPE_CHECKING, Any

from fairorient import InputError, jsontext
from fairorient_api.exports import tables
from fairorient_api.exports.csvfile import csv_blocks
from fairorient_db.results.queries import Export

if TYPE_CHECKING:
    from fairorient_db.results.selection import Selection

_ENDINGS = {".jsonl": "jsonl", ".ndjson": "jsonl", ".json": "jsonl", ".csv": "csv", ".parquet": "parquet"}
_BLOCK = 2**18


def format_of(path: str | PurePath) -> str:
    if (found := _ENDINGS.get(PurePath(path).suffix.lower())) is None:
        raise InputError(f"the ending of {path} names no format; use .jsonl, .csv or .parquet, or give the format")
    return found


def query_for(export: Export) -> Export:
    """What to select, so that the records have all that the export needs."""
    return export.model_copy(update={"edges": True, "orientation": True}) if export.per_edge else export


def exported(selection: "Selection", export: Export) -> Iterator[bytes]:
    """`selection` was made with `query_for(export)`."""
    if export.per_edge:
        rows = tables.edge_rows(selection, unoriented=export.edges)
        return encoded(rows, tables.edge_columns(selection.contents()), export.format)
    if export.format == "jsonl":
        return _json_blocks(selection)
    columns = tables.result_columns(export, selection.contents(), selection.metadata_types())
    return encoded(map(tables.result_row, selection), columns, export.format)


def encoded(rows: Iterable[tables.Row], columns: tables.Columns, format: str) -> Iterator[bytes]:
    if format == "parquet":
        from fairorient_api.exports.parquetfile import parquet_blocks

        return parquet_blocks(rows, columns)
    return csv_blocks(rows, columns, _BLOCK) if format == "csv" else _json_blocks(rows)


def _json_blocks(rows: Iterable[Any]) -> Iterator[bytes]:
    block = bytearray()
    for row in rows:
        block += jsontext.dumps(row)
        block += b"\n"
        if len(block) > _BLOCK:
            yield bytes(block)
            block.clear()
    yield bytes(block)
