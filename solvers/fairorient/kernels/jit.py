"""How kernels are declared, compiled and cached.

A kernel's annotations are its one numba signature, so nothing is compiled twice for another integer type.
A `kernel` may be called from Python and is cached on disk. An `inner` is called by kernels only. `hot` is an
`inner` that allocates nothing, and so needs no reference counting; `inline` is a `hot` that is always inlined.

Numba's own cache looks only at the file of the cached function, and would serve stale code after a change to a
function that it calls. Here the key is a digest of the module and of every kernel module that it imports.
"""

import functools
import hashlib
import os
import re
import sys
import tempfile
import typing
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, TypeVar, cast

import numba
import numpy as np
from numba.core import caching, registry, types
from numba.core.runtime import rtsys
from numpy.typing import NDArray

from fairorient.kernels.refs import BY_POINTER, RefType

Ints = Annotated[NDArray[np.int64], types.int64[::1]]
Rows = Annotated[NDArray[np.int64], types.int64[:, ::1]]
Ids = Annotated[NDArray[np.int32], types.int32[::1]]
Flags = Annotated[NDArray[np.int8], types.int8[::1]]
Floats = Annotated[NDArray[np.float64], types.float64[::1]]
Text = Annotated[bytes, types.Bytes(types.uint8, 1, "C", readonly=True)]

Function = TypeVar("Function", bound=Callable[..., Any])

FOLDER = Path(__file__).parent
KERNELS: list["Kernel"] = []
_SCALARS = {int: types.int64, bool: types.boolean, float: types.float64}
_IMPORT = re.compile(rb"^from fairorient\.kernels\.([\w.]+) import", re.MULTILINE)


@functools.cache
def cache_folder() -> Path:
    """Where compiled kernels are kept: the first of the usual places that can be written to."""
    places = [os.environ.get("NUMBA_CACHE_DIR"), os.environ.get("XDG_CACHE_HOME"), os.path.expanduser("~/.cache")]
    checked = "-boundscheck" if numba.config.BOUNDSCHECK else ""
    for place in filter(None, places):
        folder = Path(place, "fairorient", f"{sys.implementation.cache_tag}-numba-{numba.__version__}{checked}")
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError:
            continue
        if os.access(folder, os.W_OK):
            return folder
    return Path(tempfile.mkdtemp(prefix="fairorient-"))


@functools.cache
def digest(module: str) -> str:
    """Of a kernel module, named relative to this package, and all that it imports from here."""
    source = FOLDER.joinpath(*module.split(".")).with_suffix(".py").read_bytes()
    imported = "".join(digest(name.decode()) for name in _IMPORT.findall(source))
    return hashlib.sha256(source + imported.encode()).hexdigest()[:16]


class _Locator(caching._CacheLocator):
    def __init__(self, function: Callable[..., Any]) -> None:
        self._digest = digest(function.__module__.removeprefix("fairorient.kernels."))

    @classmethod
    def from_function(cls, py_func: Callable[..., Any], py_file: str) -> "_Locator":
        return cls(py_func)

    def get_cache_path(self) -> str:
        return str(cache_folder())

    def get_source_stamp(self) -> str:
        return self._digest

    def get_disambiguator(self) -> str:
        return self._digest


class _CacheFormat(caching.CompileResultCacheImpl):
    _locator_classes = [_Locator]  # noqa: RUF012


class _Cache(caching.FunctionCache):
    _impl_class = _CacheFormat

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        """Loading needs numba's runtime but not its compiler, whose set-up would double a command's start."""
        rtsys.initialize(target_context)
        return self._load_overload(sig, target_context)


def _numba_type(hint: Any) -> Any:
    if hint in _SCALARS:
        return _SCALARS[hint]
    if typing.get_origin(hint) is Annotated:
        note = hint.__metadata__[0]
        return RefType(_numba_type(hint.__origin__)) if note == BY_POINTER else note
    fields = typing.get_type_hints(hint, include_extras=True).values()
    return types.BaseTuple.from_types([_numba_type(field) for field in fields], hint)


class Kernel(registry.CPUDispatcher):
    """A dispatcher that compiles its declared signature, on first use, and no other."""

    def declared_types(self) -> tuple[Any, ...]:
        hints = typing.get_type_hints(self.py_func, include_extras=True)
        return tuple(_numba_type(hint) for name, hint in hints.items() if name != "return")

    def prepare(self) -> None:
        with numba.core.compiler_lock.global_compiler_lock:
            if self._can_compile:
                self.compile(self.declared_types())
                self.disable_compile()

    def _compile_for_args(self, *args: Any, **kwargs: Any) -> "Kernel":
        self.prepare()
        return self

    def get_call_template(self, args: Any, kws: Any) -> Any:
        self.prepare()
        return super().get_call_template(args, kws)


def _declare(function: Callable[..., Any], **options: bool) -> Kernel:
    common = {"nopython": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    return Kernel(function, targetoptions={**common, **options})


def kernel(function: Function) -> Function:
    dispatcher = _declare(function, nogil=True)
    dispatcher._cache = _Cache(function)
    KERNELS.append(dispatcher)
    return cast(Function, dispatcher)


def inner(function: Function) -> Function:
    return cast(Function, _declare(function, no_cpython_wrapper=True))


def hot(function: Function) -> Function:
    return cast(Function, _declare(function, no_cpython_wrapper=True, _nrt=False))


def inline(function: Function) -> Function:
    return cast(Function, _declare(function, no_cpython_wrapper=True, _nrt=False, forceinline=True))


def edition(modules: list[str]) -> str:
    """Names the machine code of these modules. Nodes of a cluster may share a home folder but not a processor."""
    processor = registry.cpu_target.target_context.codegen().magic_tuple()
    return hashlib.sha256(repr((processor, [digest(module) for module in modules])).encode()).hexdigest()[:16]
