"""Compile the kernels once for all processes of a user, and load them."""

import functools
import importlib
import sys
from collections.abc import Callable, Container
from pathlib import Path
from typing import Any

NOTICE = "fairorient: compiling kernels for this machine. This happens once and takes a minute or two."

_on_demand: set[str] = set()


def _to_stderr(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def compile_kernels(announce: Callable[[str], object] = _to_stderr) -> None:
    """Make sure that every kernel is in the cache. Returns at once if so, and otherwise announces the wait."""
    from fairorient.kernels import jit

    marker = jit.cache_folder() / f"{jit.edition(_modules())}.complete"
    if marker.exists():
        return
    from filelock import FileLock

    announce(NOTICE)
    with FileLock(jit.cache_folder() / "compile.lock"):
        if not marker.exists():
            _prepare_all()
            marker.touch()


@functools.cache
def load_kernels() -> None:
    """Bring all kernels into this process, so that no later solve, and no forked child, pays for one."""
    compile_kernels()
    _prepare_all(_on_demand)
    importlib.import_module("fairorient.methods.auto")


def load_sparingly() -> None:
    """For a short-lived process: leave the kernels that few solves need until one does."""
    _on_demand.update(("dp", "formula", "meeting", "quotas", "tiny"))


def unchecked(kernel: Any) -> Callable[..., Any]:
    """A kernel without the check of its arguments' types, which on a tiny instance costs more than the work."""
    kernel.prepare()
    (compiled,) = kernel.overloads.values()
    return compiled.entry_point


def _modules() -> list[str]:
    folder = Path(__file__).with_name("kernels")
    paths = sorted(path for path in folder.rglob("*.py") if path.stem != "__init__")
    return [".".join(path.relative_to(folder).with_suffix("").parts) for path in paths]


def _prepare_all(left_out: Container[str] = ()) -> None:
    from fairorient.kernels.jit import KERNELS

    for module in _modules():
        importlib.import_module(f"fairorient.kernels.{module}")
    for kernel in KERNELS:
        if kernel.py_func.__module__.split(".")[2] not in left_out:
            kernel.prepare()
