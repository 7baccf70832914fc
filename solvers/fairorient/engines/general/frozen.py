"""A search's arrays as bytes, without what is scratch or unused."""

from collections.abc import Iterator, Mapping
from typing import Any, TypeVar

import numpy as np

Arrays = TypeVar("Arrays", bound=tuple[Any, ...])

#: For each array of a `Search` at level 0 that is not used up: the count that says how much is, and times what.
SEARCH_COUNTS = {
    "low": ("variables", 2),
    "draft": ("variables", 1),
    "variables": ("variables", 1),
    "sides": ("variables", 2),
    "suspects": ("suspects", 1),
    "rows": ("rows", 1),
    "terms": ("terms", 1),
    "clauses": ("clauses", 1),
    "literals": ("literals", 1),
    "mentions": ("mentions", 1),
    "events": ("events", 1),
}
SEARCH_SCRATCH = ("items", "causes", "changes", "levels", "marked", "log")
LP_SCRATCH = ("touched", "candidates", "written", "point", "pool")


def frozen(arrays: Any, used: Mapping[str, int]) -> Iterator[Any]:
    """The lengths of a named tuple's arrays, and then of each as much as is used."""
    yield [len(array) if array.ndim else -1 for array in arrays]
    for name, array in arrays._asdict().items():
        yield array[: used[name]] if name in used else array


def thawed(kind: type[Arrays], saved: Iterator[Any]) -> Arrays:
    """The inverse of `frozen`."""
    arrays = []
    for length in next(saved).tolist():
        used = next(saved)
        dtype = np.dtype((np.record, used.dtype)) if used.dtype.names else used.dtype
        array = np.zeros(() if length < 0 else length, dtype)
        array.reshape(-1)[: used.size] = used.reshape(-1)
        arrays.append(array)
    return kind(*arrays)
