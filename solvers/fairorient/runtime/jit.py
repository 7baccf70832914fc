"""How kernels are declared and compiled.

A function's annotations are its one numba signature, so nothing is compiled twice for another integer type.

- `kernel` is called from Python. It is compiled when first needed, and cached on disk.
- `python_kernel` is a `kernel` that keeps Python's lock, and so may read Python's objects.
- `inner` is called by kernels.
- `hot` is an `inner` that allocates nothing, and so needs no reference counting.
- `inline` is a `hot` that is always inlined. Called from Python, these three run as plain Python.

With NUMBA_BOUNDSCHECK=1 every index is checked, and so are the invariants written under `if CHECKED:`.
"""

import contextlib
import functools
import sys
import typing
from collections.abc import Callable
from typing import Annotated, Any, TypeVar, cast

import numba
import numpy as np
from numba.core import registry, types
from numpy.typing import NDArray

from fairorient.runtime import cache, clock, interrupts
from fairorient.runtime.garbage import uncollected
from fairorient.runtime.link_only import LinkOnly
from fairorient.runtime.native_results import NativeBoxing
from fairorient.runtime.records import Record, Records
from fairorient.runtime.refs import BY_POINTER, RefType

Ints = Annotated[NDArray[np.int64], types.int64[::1]]
Rows = Annotated[NDArray[np.int64], types.int64[:, ::1]]
Ids = Annotated[NDArray[np.int32], types.int32[::1]]
Flags = Annotated[NDArray[np.int8], types.int8[::1]]
Floats = Annotated[NDArray[np.float64], types.float64[::1]]
Text = Annotated[bytes, types.Bytes(types.uint8, 1, "C", readonly=True)]

Function = TypeVar("Function", bound=Callable[..., Any])

CHECKED = bool(numba.config.BOUNDSCHECK)
NOTICE = "fairorient: compiling kernels for this machine. Each is compiled once, which can take a minute or two."
#: Those of the modules imported so far.
KERNELS: list["Kernel"] = []

_SCALARS = {int: types.int64, bool: types.boolean, float: types.float64}
_OPTIONS = {"nopython": True, "error_model": "numpy", "no_cfunc_wrapper": True}


@functools.cache
def announce_compiling() -> None:
    """Tell the user about the wait, once in a process."""
    with contextlib.suppress(OSError):  # Standard error may be a file on a full disk.
        print(NOTICE, file=sys.stderr, flush=True)


@functools.cache
def _numba_type(hint: Any) -> Any:
    if hint in _SCALARS:
        return _SCALARS[hint]
    if typing.get_origin(hint) is Records:
        return numba.from_dtype(typing.get_args(hint)[0].dtype)[::1]
    if typing.get_origin(hint) is Annotated:
        note = hint.__metadata__[0]
        return RefType(_numba_type(hint.__origin__)) if note == BY_POINTER else note
    if issubclass(hint, Record):
        return types.Array(numba.from_dtype(hint.dtype), 0, "C")
    fields = typing.get_type_hints(hint, include_extras=True).values()
    return types.BaseTuple.from_types([_numba_type(field) for field in fields], hint)


class _Declared(registry.CPUDispatcher):
    """A dispatcher that compiles its declared signature, on first use, and no other."""

    def prepare(self) -> None:
        with numba.core.compiler_lock.global_compiler_lock:
            if self._can_compile:
                hints = typing.get_type_hints(self.py_func, include_extras=True)
                self.compile(tuple(_numba_type(hint) for name, hint in hints.items() if name != "return"))
                self.disable_compile()

    def get_call_template(self, args: Any, kws: Any) -> Any:
        self.prepare()
        return super().get_call_template(args, kws)


class _Inner(_Declared):
    def __call__(self, *arguments: Any) -> Any:
        return self.py_func(*arguments)


class Kernel(_Declared):
    @property
    def is_cached(self) -> bool:
        return self._cache.read() is not None

    def prepare(self) -> None:
        """Load the kernel, or compile it while other processes that need it wait."""
        with clock.paused(), numba.core.compiler_lock.global_compiler_lock, interrupts.held_back_within_llvm():
            if not self._can_compile or self.is_cached:
                super().prepare()
                return
            announce_compiling()
            with self._cache.locked(), uncollected():
                super().prepare()

    def _compile_for_args(self, *args: Any, **kwargs: Any) -> "Kernel":
        self.prepare()
        return self


def _kernel(function: Function, **options: Any) -> Function:
    dispatcher = Kernel(function, targetoptions={**_OPTIONS, **options}, pipeline_class=NativeBoxing)
    dispatcher._cache = cache.KernelCache(function)
    KERNELS.append(dispatcher)
    return cast(Function, dispatcher)


def kernel(function: Function) -> Function:
    return _kernel(function, nogil=True)


def python_kernel(function: Function) -> Function:
    return _kernel(function)


def _inner(function: Function, **options: Any) -> Function:
    options = {**_OPTIONS, "no_cpython_wrapper": True, **options}
    return cast(Function, _Inner(function, targetoptions=options, pipeline_class=LinkOnly))


def inner(function: Function) -> Function:
    return _inner(function)


def hot(function: Function) -> Function:
    return _inner(function, _nrt=False)


def inline(function: Function) -> Function:
    return _inner(function, _nrt=False, forceinline=True)


def unchecked(function: Function) -> Function:
    """A kernel without the check of its arguments' types, which on a tiny instance costs more than the work."""
    dispatcher = cast(Kernel, function)
    dispatcher.prepare()
    (compiled,) = dispatcher.overloads.values()
    return cast(Function, compiled.entry_point)
