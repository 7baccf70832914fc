"""Tables as compressed bytes, for chunks and checkpoints."""

import struct
import zlib
from collections.abc import Callable, Sequence

import numpy as np

from fairorient.runtime.jit import Rows

_HEADER = struct.Struct("<qq")
_LENGTH = struct.Struct("<q")
_BLOCK_WORDS = 1 << 18


def _blocks(rows: int, columns: int) -> list[slice]:
    size = max(1, _BLOCK_WORDS // max(1, columns))
    return [slice(start, start + size) for start in range(0, rows, size)]


def encode(tables: Sequence[Rows], poll: Callable[[], None]) -> bytes:
    """Each block goes byte column by byte column: in sorted rows most of those hardly change."""
    pieces = []
    for table in tables:
        pieces.append(_HEADER.pack(*table.shape))
        for block in _blocks(*table.shape):
            poll()
            packed = zlib.compress(np.ascontiguousarray(table[block], "<i8").view(np.uint8).T.tobytes(), 1)
            pieces += [_LENGTH.pack(len(packed)), packed]
    return b"".join(pieces)


def decode(data: bytes, poll: Callable[[], None]) -> list[Rows]:
    tables = []
    at = 0
    while at < len(data):
        rows, columns = _HEADER.unpack_from(data, at)
        table = np.empty((rows, columns), "<i8")
        at += _HEADER.size
        for block in _blocks(rows, columns):
            poll()
            start = at + _LENGTH.size
            at = start + _LENGTH.unpack_from(data, at)[0]
            byte_columns = np.frombuffer(zlib.decompress(data[start:at]), np.uint8)
            table[block].view(np.uint8).T[:] = byte_columns.reshape(8 * columns, -1)
        tables.append(table.astype(np.int64, copy=False))
    return tables
