"""Arrays as bytes, so that another process can go on with a search. Nothing is pickled."""

import io
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np


def freeze(items: Iterable[Any]) -> bytes:
    """Each item is an array, or a number or a list that NumPy makes one of, or bytes."""
    stream = io.BytesIO()
    for item in items:
        array = np.frombuffer(item, np.uint8) if isinstance(item, bytes) else np.asarray(item)
        np.save(stream, array, allow_pickle=False)
    return stream.getvalue()


def thaw(data: bytes) -> list[Any]:
    """The arrays. What was bytes needs `.tobytes()`."""
    stream = io.BytesIO(data)
    arrays = []
    while stream.tell() < len(data):
        arrays.append(np.load(stream, allow_pickle=False))
    return arrays


def arrays_in(state: Any, skipped: type) -> Iterator[Any]:
    """The arrays of a named tuple and of those inside it, except those of one type."""
    for field in state:
        if isinstance(field, np.ndarray):
            yield field
        elif isinstance(field, tuple) and not isinstance(field, skipped):
            yield from arrays_in(field, skipped)
