"""Parquet, as a table whose first row has the columns' names. A line is a row, counted as in a CSV file."""

import itertools
from collections.abc import Iterator
from typing import Any

from fairorient.errors import InputError
from fairorient.formats import containers
from fairorient.formats.source import Source
from fairorient.formats.tables import layouts
from fairorient.formats.tables.sheet import Sheet, numbered
from fairorient.model.instance import Instance
from fairorient.model.values import widened

_BYTES_A_CELL = 8


def read(source: Source) -> Iterator[Instance | InputError]:
    sheet = Sheet(source, source.stem, numbered(rows(source)))
    sheet.has_header = True
    if sheet.sample:
        yield from layouts.instances(sheet)


def rows(source: Source) -> Iterator[Any]:
    """The names, then each row. pandas saves its index last, and here it comes first."""
    import pyarrow
    import pyarrow.parquet

    with containers.seekable_copy(source.stream, source.allowance) as copy:
        try:
            file = pyarrow.parquet.ParquetFile(copy)
            source.allowance.spend(_BYTES_A_CELL * file.metadata.num_rows * file.metadata.num_columns)
            index = (file.schema_arrow.pandas_metadata or {}).get("index_columns", ())
            names = sorted(file.schema_arrow.names, key=lambda name: name not in index)
            yield ["" if name.startswith("__index_level_") else name for name in names]
            batches = (zip(*(_cells(batch[name]) for name in names), strict=True) for batch in file.iter_batches())
            yield from itertools.chain.from_iterable(batches)
        except (pyarrow.ArrowException, UnicodeError, KeyError) as error:
            raise source.error(f"it is not Parquet, or is damaged ({error})") from None


def _cells(column: Any) -> list[Any]:
    return widened(column.to_pylist(), str(column.type))
