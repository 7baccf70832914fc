"""The two ways to run a kernel: compiled, on words of 64 bits, or as plain Python, on integers of any size.

It is the same code. Interpreted, arrays hold Python's integers and records are plain objects.
"""

import functools
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from fairorient.runtime.jit import unchecked
from fairorient.runtime.records import Record, fields, single

Arrays = TypeVar("Arrays", bound=tuple[Any, ...])
Function = TypeVar("Function", bound=Callable[..., Any])

_entry_point = functools.cache(unchecked)


class Arithmetic(NamedTuple):
    is_compiled: bool
    #: NumPy's type for a word.
    word: Any
    #: Roughly how many times as long as compiled code it takes.
    slowdown: int

    def choose(self, compiled: Function, interpreted: Function) -> Function:
        """Of a kernel and the function that it wraps."""
        return compiled if self.is_compiled else interpreted

    def zeros(self, size: int, dtype: Any = np.int64) -> NDArray[Any]:
        return np.zeros(size, dtype if self.is_compiled else object)

    def unset(self, size: int, dtype: Any = np.int64) -> NDArray[Any]:
        return np.empty(size, dtype) if self.is_compiled else np.zeros(size, object)

    def unset_records(self, kind: type[Record], size: int) -> Any:
        return np.empty(size, kind.dtype) if self.is_compiled else self.records(kind, size)

    def call(self, compiled: Callable[..., Any], *arguments: Any) -> Any:
        """A kernel, or the function that it wraps. The arguments' types are not checked."""
        if self.is_compiled:
            return _entry_point(compiled)(*arguments)
        return compiled.py_func(*arguments)  # type: ignore[attr-defined]

    def records(self, kind: type[Record], size: int) -> Any:
        """Zeroed, as is a `single` one."""
        if self.is_compiled:
            return np.zeros(size, kind.dtype)
        return [self.single(kind) for _ in range(size)]

    def single(self, kind: type[Record]) -> Any:
        if self.is_compiled:
            return single(kind.dtype)
        return SimpleNamespace(**dict.fromkeys(kind.dtype.names, 0))

    def fields(self, record: Any) -> Any:
        """A single record as Python can read and write it."""
        return fields(record) if self.is_compiled else record

    def adopt(self, arrays: Arrays) -> Arrays:
        """A named tuple whose arrays give numbers of this arithmetic."""
        if self.is_compiled:
            return arrays
        return type(arrays)(*(each.astype(object) if isinstance(each, np.ndarray) else each for each in arrays))


COMPILED = Arithmetic(is_compiled=True, word=np.int64, slowdown=1)
INTERPRETED = Arithmetic(is_compiled=False, word=object, slowdown=500)
