"""Time, memory and cancellation for one solve.

Kernels do a bounded amount of work and return, and Python polls between the calls. That makes Ctrl-C prompt,
and keeps the clock out of the choices, so that in one process an answer depends on it only when a limit is hit.
"""

import importlib
import math
import threading
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from fairorient.errors import PicklableError
from fairorient.runtime import clock, machine
from fairorient.runtime.supervision import Supervisor

Answer = TypeVar("Answer")

_MEGABYTE = 2**20
_WATCH_SECONDS = 0.01
_LOOK_SECONDS = 0.05
# A search that takes longer than this to heed an interrupt is left to wind down in the background.
_GRACE_SECONDS = 0.25
_SMALL_ALLOCATION = 64 * _MEGABYTE


class Stopped(PicklableError):
    """Ends a solve early, with `timeout`, `memout` or `cancelled` as its status."""

    def __init__(self, status: str, cause: str | None = None) -> None:
        super().__init__(cause or status)
        self.status = status
        self.cause = cause


class Budget:
    """The memory limit is on what the process grows by, so it means the same in a notebook and in a worker."""

    def __init__(self, deadline: float, megabytes: float | None, supervisor: Supervisor) -> None:
        self.deadline = deadline
        self._supervisor = supervisor
        self._ceiling = math.inf if megabytes is None else machine.resident_bytes() + megabytes * _MEGABYTE
        self._next_weighing = 0.0
        self._next_look = clock.now() + _LOOK_SECONDS
        self._least_resident = math.inf

    def set_time_left(self, seconds: float) -> None:
        """For a supervisor, as is `set_ceiling`. Infinity lifts the limit."""
        self.deadline = clock.now() + seconds

    def set_ceiling(self, resident_bytes: float) -> None:
        self._ceiling = resident_bytes

    def poll(self) -> None:
        now = clock.now()
        if self._supervisor.cancelled():
            raise Stopped("cancelled")
        if now > self.deadline:
            raise Stopped("timeout")
        if self._ceiling < math.inf and now > self._next_weighing:
            self._next_weighing = now + _WATCH_SECONDS
            self.reserve(0)
        if now > self._next_look:
            self._next_look = now + _LOOK_SECONDS
            self._heed_machine()

    def reserve(self, size: int) -> None:
        """Stop before an allocation that would pass the limit, or take most of the memory that is left."""
        if self._ceiling < math.inf and machine.resident_bytes() + size > self._ceiling:
            raise Stopped("memout")
        if size > _SMALL_ALLOCATION and size > 0.8 * machine.memory().available:
            raise Stopped("memout")

    def _heed_machine(self) -> None:
        """Stop a solve that grows by small steps before the kernel kills it. One that has not grown is not to blame."""
        resident = machine.resident_bytes()
        self._least_resident = min(self._least_resident, resident)
        if resident - self._least_resident > _SMALL_ALLOCATION > machine.memory().available:
            raise Stopped("memout")

    def grown(self, array: NDArray[Any], size: int) -> NDArray[Any]:
        """A longer copy, with the new places unset."""
        self.reserve(array.nbytes)
        longer = np.empty(size, array.dtype)
        longer[: len(array)] = array
        return longer

    def load(self, module: str) -> Any:
        """Import a module that takes longer to load than a limit may be overrun."""
        return self.watch(lambda: importlib.import_module(module), lambda: None)

    def watch(self, work: Callable[[], Answer], interrupt: Callable[[], object]) -> Answer:
        """Run another library's native search in a thread, and interrupt it when polling says stop."""
        answers: list[Answer] = []
        errors: list[BaseException] = []
        begun = threading.Event()
        abandoned = threading.Event()
        done = threading.Event()

        def run() -> None:
            begun.set()
            try:
                if not abandoned.is_set():
                    answers.append(work())
            except BaseException as error:
                errors.append(error)
            done.set()

        def stop() -> None:
            # An interrupt sent before the search has begun is lost, so it is repeated.
            while not done.is_set():
                interrupt()
                done.wait(_WATCH_SECONDS)

        try:
            # Ctrl-C may come while the thread starts.
            threading.Thread(target=run, name="fairorient-search").start()
            while not done.wait(_WATCH_SECONDS):
                self.poll()
        finally:
            abandoned.set()
            if begun.is_set() and not done.is_set():
                threading.Thread(target=stop, name="fairorient-interrupt").start()
                done.wait(_GRACE_SECONDS)
        if errors:
            raise errors[0]
        return answers[0]
