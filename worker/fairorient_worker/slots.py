"""A few bytes that a pool process shares with its keeper.

The process says what it is working on, at no cost for each job. The keeper can thus renew its lease while it is
deep in native code, tell it to stop, and know which job of a pack it died on.
"""

import ctypes
import mmap
from pathlib import Path


class Slot(ctypes.Structure):
    _fields_ = (
        # Written by the process. `job` is 0 unless a solver is running; 0 also stands for no lease and no limit.
        ("lease", ctypes.c_int64),
        ("job", ctypes.c_int64),
        ("deadline", ctypes.c_double),
        ("most_bytes", ctypes.c_double),
        ("steps_done", ctypes.c_int64),
        ("steps", ctypes.c_int64),
        ("store_full", ctypes.c_bool),
        # Written by the keeper: the lease that is gone, and whether the worker is shutting down.
        ("revoked", ctypes.c_int64),
        ("closing", ctypes.c_bool),
    )

    def must_stop(self) -> bool:
        return bool(self.closing or self.revoked == self.lease)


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
