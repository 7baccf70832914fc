"""A few bytes that a pool process shares with its keeper.

The process says what it is working on, at no cost for each job. The keeper can thus renew its lease and count its
time while it is deep in native code, tell it to stop, and know which job of a pack it died on.
"""

import ctypes
import math
import mmap
import time
from pathlib import Path

from fairorient_db.queue.limits import Limits


class _Limits(ctypes.Structure):
    """Infinity stands for none."""

    _fields_ = (("seconds", ctypes.c_double), ("megabytes", ctypes.c_double))

    def set(self, limits: Limits) -> None:
        self.seconds = math.inf if limits.time_limit is None else limits.time_limit
        self.megabytes = math.inf if limits.memory_limit is None else limits.memory_limit


class Slot(ctypes.Structure):
    _fields_ = (
        # Written by the process. `job` is 0 unless a solver is running, and `lease` 0 unless it holds one.
        ("lease", ctypes.c_int64),
        ("job", ctypes.c_int64),
        ("helping", ctypes.c_bool),
        # It solves many tiny jobs in one call.
        ("in_run", ctypes.c_bool),
        # Of the job at hand: its goods, when this attempt began by `now`, and the time of its earlier attempts.
        ("goods", ctypes.c_int64),
        ("began", ctypes.c_double),
        ("earlier_seconds", ctypes.c_double),
        ("first_limits", _Limits),
        # The bytes of the process that count against no limit.
        ("resident", ctypes.c_double),
        ("steps_done", ctypes.c_int64),
        ("steps", ctypes.c_int64),
        # How many steps each of those stands for, and the time that the rest will take, or 0 if that is unknown.
        ("step_size", ctypes.c_double),
        ("seconds_left", ctypes.c_double),
        ("compiling_since", ctypes.c_double),
        ("compile_seconds", ctypes.c_double),
        # It has stored its findings, holds no lock, and waits to be frozen.
        ("parked", ctypes.c_bool),
        ("store_full", ctypes.c_bool),
        # Written by the keeper. Each of the first three is the lease that it applies to.
        ("revoked", ctypes.c_int64),
        ("suspended", ctypes.c_int64),
        ("reviewed", ctypes.c_int64),
        ("reviewed_limits", _Limits),
        ("frozen_since", ctypes.c_double),
        ("frozen_seconds", ctypes.c_double),
        ("closing", ctypes.c_bool),
    )

    def must_stop(self) -> bool:
        return bool(self.closing or self.revoked == self.lease)

    def now(self) -> float:
        """A clock that stands still while the process compiles or is frozen."""
        moment = self.compiling_since or self.frozen_since or time.monotonic()
        return float(moment - self.compile_seconds - self.frozen_seconds)

    def seconds(self) -> float:
        """Of this attempt."""
        return max(0.0, self.now() - self.began)

    @property
    def limits(self) -> _Limits:
        return self.reviewed_limits if self.reviewed == self.lease else self.first_limits


def create(folder: Path, pid: int) -> Slot:
    draft = folder / f"{pid}.new"
    draft.write_bytes(bytes(ctypes.sizeof(Slot)))
    slot = attach(draft)
    draft.rename(draft.with_suffix(".slot"))
    return slot


def attach(path: Path) -> Slot:
    with path.open("r+b") as file:
        return Slot.from_buffer(mmap.mmap(file.fileno(), 0))


def obituary(folder: Path, pid: int) -> Path:
    """Where Celery's main process, which alone learns it, writes how a pool process ended."""
    return folder / f"{pid}.exit"
