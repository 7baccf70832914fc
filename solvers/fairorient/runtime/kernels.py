"""Compiling or loading kernels ahead of their first use."""

import contextlib
import importlib
import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING

from fairorient.runtime import clock, sources

if TYPE_CHECKING:
    from fairorient.runtime.jit import Kernel

#: The kind of numba event that spans each `loading`.
LOADING = "fairorient:loading"

_lazy: set[bool] = set()


def compile_kernels() -> None:
    """Make sure that every kernel is in the cache, and announce the wait if one is not."""
    if not all(kernel.is_cached for kernel in _all_kernels()):
        with _second_compiler():
            load_kernels()


def _all_kernels() -> list["Kernel"]:
    from fairorient.runtime.jit import KERNELS

    for file in sources.kernel_files():
        importlib.import_module(sources.module_of(file))
    return list(KERNELS)


@contextlib.contextmanager
def _second_compiler() -> Iterator[None]:
    """With a core to spare, another process compiles from the other end of the list."""
    import subprocess

    from fairorient.runtime import machine

    if machine.cores() < 2:
        yield
        return
    program = f"from {__name__} import load_kernels; load_kernels(backwards=True)"
    with subprocess.Popen([sys.executable, "-c", program], stderr=subprocess.DEVNULL) as child:
        try:
            yield
        finally:
            child.kill()


def load_kernels(*, backwards: bool = False) -> None:
    """Bring every kernel into this process, so that no solve pays for one."""
    kernels = _all_kernels()
    if backwards:
        kernels.reverse()
    for kernel in kernels:
        kernel.prepare()


@contextlib.contextmanager
def loading() -> Iterator[None]:
    """Around importing engines. It counts against no limit, here or for whoever listens to `LOADING`."""
    from numba.core import event

    with clock.paused(), event.trigger_event(LOADING):
        yield


def load_cached_kernels(*modules: str) -> None:
    """Import modules, and load every kernel that is imported and compiled, so that no later solve pays for it."""
    from fairorient.runtime.jit import KERNELS

    if _lazy:
        return
    with loading():
        for module in modules:
            importlib.import_module(module)
        for kernel in KERNELS:
            if not kernel.overloads and kernel.is_cached:
                kernel.prepare()


def load_sparingly() -> None:
    """From now on, load no kernel before a solve needs it."""
    _lazy.add(True)
