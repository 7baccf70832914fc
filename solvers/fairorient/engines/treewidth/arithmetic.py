"""The two ways to run the DP: compiled, on words of 64 bits, or as plain Python, on integers of any size.

It is the same code. Interpreted, arrays hold Python's integers, and one word holds the fields of all agents.
"""

from collections.abc import Callable
from types import SimpleNamespace
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from fairorient.engines.treewidth import limits, machine
from fairorient.runtime.records import Record, fields, single

Arrays = TypeVar("Arrays", bound=tuple[Any, ...])


class Arithmetic(NamedTuple):
    is_compiled: bool
    #: NumPy's type for a word.
    word: Any
    #: Zeroed records: `records(kind, how many)` and `single(kind)`; and `fields(single)`, for Python to read.
    records: Callable[[type[Record], int], Any]
    single: Callable[[type[Record]], Any]
    fields: Callable[[Any], Any]
    # The entry points.
    assess: Callable[..., tuple[int, bool, bool]]
    fill_limits: Callable[..., float]
    run_steps: Callable[..., int]
    trace_back: Callable[..., None]

    def zeros(self, size: int, dtype: Any = np.int64) -> NDArray[Any]:
        return np.zeros(size, dtype if self.is_compiled else object)

    def adopt(self, arrays: Arrays) -> Arrays:
        """A named tuple whose arrays give numbers of this arithmetic."""
        if self.is_compiled:
            return arrays
        return type(arrays)(*(each.astype(object) if isinstance(each, np.ndarray) else each for each in arrays))


def _namespace(kind: type[Record]) -> SimpleNamespace:
    return SimpleNamespace(**dict.fromkeys(kind.dtype.names, 0))


COMPILED = Arithmetic(
    is_compiled=True,
    word=np.int64,
    records=lambda kind, size: np.zeros(size, kind.dtype),
    single=lambda kind: single(kind.dtype),
    fields=fields,
    assess=limits.assess_compiled,
    fill_limits=limits.fill_limits_compiled,
    run_steps=machine.run_steps_compiled,
    trace_back=machine.trace_back_compiled,
)

INTERPRETED = Arithmetic(
    is_compiled=False,
    word=object,
    records=lambda kind, size: [_namespace(kind) for _ in range(size)],
    single=_namespace,
    fields=lambda record: record,
    assess=limits.assess,
    fill_limits=limits.fill_limits,
    run_steps=machine.run_steps,
    trace_back=machine.trace_back,
)
