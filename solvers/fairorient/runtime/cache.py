"""Where compiled kernels are kept, for all processes of a user."""

import functools
import hashlib
import os
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from llvmlite import binding as llvm
from numba.core import caching, registry
from numba.core.runtime import rtsys

from fairorient.runtime import sources


@functools.cache
def cache_folder() -> Path:
    """The first of the usual places that can be written to."""
    places = [os.environ.get("NUMBA_CACHE_DIR"), os.environ.get("XDG_CACHE_HOME"), os.path.expanduser("~/.cache")]
    name = f"{sys.implementation.cache_tag}-numba-{numba.__version__}"
    if numba.config.BOUNDSCHECK:
        name += "-boundscheck"
    for place in filter(None, places):
        folder = Path(place, "fairorient", name)
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError:
            continue
        if os.access(folder, os.W_OK):
            return folder
    return Path(tempfile.mkdtemp(prefix="fairorient-"))


@functools.cache
def _processor() -> str:
    return repr(registry.cpu_target.target_context.codegen().magic_tuple())


def marker(name: str, digests: list[str]) -> Path:
    """A file that exists once these sources are compiled. Nodes of a cluster may share a home but not a processor."""
    code = hashlib.sha256(repr((_processor(), digests)).encode()).hexdigest()[:16]
    return cache_folder() / f"{name}-{code}.complete"


def digest_of(function: Callable[..., Any]) -> str:
    return sources.digest(Path(function.__code__.co_filename))


class _Locator(caching._CacheLocator):
    def __init__(self, function: Callable[..., Any]) -> None:
        self._digest = digest_of(function)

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

    def rebuild(self, target_context: Any, payload: Any) -> Any:
        """Reading the bitcode would be most of the work, and only a kernel that is compiled against this needs it."""
        (name, kind, (machine_code, bitcode)), function, *rest = payload
        # Numba looks in the bitcode for the names of the functions that the machine code has.
        names = (function.llvm_func_name, function.llvm_cpython_wrapper_name)
        outline = llvm.parse_assembly("".join(f'define void @"{each}"() {{ ret void }}' for each in names))
        library = (name, kind, (machine_code, outline.as_bitcode()))
        compiled = super().rebuild(target_context, (library, function, *rest))
        compiled.library._get_module_for_linking = functools.cache(lambda: llvm.parse_bitcode(bitcode))
        return compiled


class KernelCache(caching.FunctionCache):
    """Numba's cache, keyed by every source that the function depends on."""

    _impl_class = _CacheFormat

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        """Loading needs numba's runtime but not its compiler, whose set-up would double a command's start."""
        rtsys.initialize(target_context)
        return self._load_overload(sig, target_context)
