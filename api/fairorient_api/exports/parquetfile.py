"""Parquet, a row group at a time. The footer comes last, so a file that was cut short cannot be opened."""

import io
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy
import pyarrow
import pyarrow.parquet

from fairorient import jsontext
from fairorient_api.exports.tables import Columns, Row
from fairorient_db.results.amounts import amount_text

_GROUP_ROWS, _GROUP_CHARACTERS = 5000, 4 * 2**20


def _json(value: Any) -> str | None:
    return None if value is None else jsontext.dumps(value).decode()


def _text(value: Any) -> str | None:
    return str(value) if type(value) in (str, Fraction) else _json(value)


def _integer(value: Any) -> int | None:
    return int(value) if isinstance(value, (int, Decimal)) and -(2**63) < value < 2**63 else None


def _double(value: Any) -> float | None:
    if value is None or type(value) is float:
        return value
    try:
        return float(Fraction(value) if type(value) is str else value)
    except (ValueError, ArithmeticError):
        return None


def _flag(value: Any) -> bool | None:
    return {True: True, "true": True, False: False, "false": False}.get(value)


_TYPES: dict[type, tuple[Any, Callable[[Any], Any]]] = {
    int: (pyarrow.int64(), _integer),
    float: (pyarrow.float64(), _double),
    Decimal: (pyarrow.float64(), _double),
    Fraction: (pyarrow.string(), amount_text),
    bool: (pyarrow.bool_(), _flag),
    str: (pyarrow.string(), _text),
    object: (pyarrow.string(), _json),
}


class _Outlet(io.RawIOBase):
    """Holds what was written until it is taken."""

    def __init__(self) -> None:
        self._blocks: list[bytes] = []

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        self._blocks.append(bytes(data))
        return len(data)

    def take(self) -> bytes:
        blocks, self._blocks = self._blocks, []
        return b"".join(blocks)


def parquet_blocks(rows: Iterable[Row], columns: Columns) -> Iterator[bytes]:
    """An exact number has two columns, its text and the nearest double.

    For a good's value they are `NAME_exact` and `NAME`. For an amount, which often outgrows a double, they are `NAME`
    and `NAME_float`.
    """
    plan = [(name, name, *_TYPES[kind]) for name, kind in columns.items()]
    plan += [(f"{name}_exact", name, *_TYPES[str]) for name, kind in columns.items() if kind is Decimal]
    plan += [(f"{name}_float", name, *_TYPES[float]) for name, kind in columns.items() if kind is Fraction]
    schema = pyarrow.schema([(title, kind) for title, _, kind, _ in plan])
    cells = [(name, convert) for _, name, _, convert in plan]
    texts = [place for place, field in enumerate(schema) if columns.get(field.name) in (object, Fraction)]
    outlet = _Outlet()
    with pyarrow.parquet.ParquetWriter(outlet, schema, compression="zstd") as writer:
        for group in _groups(([convert(row.get(name)) for name, convert in cells] for row in rows), texts):
            arrays = list(map(_array, zip(*group, strict=True), schema.types))
            writer.write_batch(pyarrow.RecordBatch.from_arrays(arrays, schema=schema))
            group.clear()
            yield outlet.take()
    yield outlet.take()


def _array(values: tuple[Any, ...], kind: Any) -> Any:
    """As `pyarrow.array`, which would load pandas and so add a fifth to the memory of an export."""
    buffers: list[Any] = [numpy.packbits([value is not None for value in values], bitorder="little")]
    if kind == pyarrow.string():
        texts = [value.encode() if value else b"" for value in values]
        buffers += [numpy.cumsum([0, *map(len, texts)], dtype=numpy.int32), b"".join(texts)]
    elif kind == pyarrow.bool_():
        buffers.append(numpy.packbits(list(map(bool, values)), bitorder="little"))
    else:
        buffers.append(numpy.array([value or 0 for value in values], "i8" if kind == pyarrow.int64() else "f8"))
    return pyarrow.Array.from_buffers(kind, len(values), list(map(pyarrow.py_buffer, buffers)))


def _groups(rows: Iterable[list[Any]], texts: list[int]) -> Iterator[list[list[Any]]]:
    group, size = [], 0
    for row in rows:
        group.append(row)
        size += sum(len(row[place] or "") for place in texts)
        if len(group) >= _GROUP_ROWS or size > _GROUP_CHARACTERS:
            yield group
            group, size = [], 0
    if group:
        yield group
