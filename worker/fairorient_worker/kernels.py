"""Kernels in a pool process: which are loaded at the start, and telling the keeper when others are compiled."""

import time
from typing import Any

from numba.core import event

from fairorient.runtime.kernels import LOADING, load_cached_kernels, load_sparingly
from fairorient.runtime.machine import resident_bytes
from fairorient_worker.slots import Slot


def load_common_kernels() -> None:
    """Those that nearly every job needs, if they are compiled. All others wait for their first use."""
    load_cached_kernels("fairorient.engines.graph.tiny.driver")
    load_sparingly()


def note_compiling(slot: Slot) -> None:
    """From now on, neither the time nor the memory of loading an engine or compiling a kernel counts against a job."""
    listener = _Compiling(slot)
    for kind in ("numba:compiler_lock", LOADING):
        event.register(kind, listener)


class _Compiling(event.Listener):
    """Numba's lock is held while a kernel is loaded, compiled, or awaited from another process. Events may nest."""

    def __init__(self, slot: Slot) -> None:
        self._slot = slot
        self._depth = 0
        self._resident = 0

    def on_start(self, _: Any) -> None:
        self._depth += 1
        if self._depth == 1:
            self._slot.compiling_since = time.monotonic()
            self._resident = resident_bytes()

    def on_end(self, _: Any) -> None:
        self._depth -= 1
        if self._depth == 0:
            self._slot.resident += max(0, resident_bytes() - self._resident)
            self._slot.compile_seconds += time.monotonic() - self._slot.compiling_since
            self._slot.compiling_since = 0
