"""What the environment sets for a worker. docs/clusters.md explains each variable."""

import math
import os
import sys
from dataclasses import dataclass

from fairorient import InputError
from fairorient.model.options import choice
from fairorient.runtime import machine
from fairorient_db.queue.offers import Periods

# About what a solving process needs for small instances.
_PROCESS_BYTES = 256 * 2**20


@dataclass(frozen=True)
class Settings:
    chunk_pairs: int = 1_000_000
    lease_seconds: float = 20
    reaper_seconds: float = 1
    checkpoint_seconds: float = 10
    attempts: int = 5
    time_slice_seconds: float = 10
    #: For each process of a worker, on average.
    suspended_jobs: float = 4
    start_method: str = "fork" if sys.platform == "linux" else "spawn"

    @classmethod
    def from_environment(cls) -> "Settings":
        start_method = os.environ.get("FAIRORIENT_START_METHOD") or cls.start_method
        return cls(
            chunk_pairs=math.ceil(_positive("CHUNK_PAIRS", cls.chunk_pairs)),
            lease_seconds=_positive("LEASE_SECONDS", cls.lease_seconds),
            reaper_seconds=_positive("REAPER_SECONDS", cls.reaper_seconds),
            checkpoint_seconds=_positive("CHECKPOINT_SECONDS", cls.checkpoint_seconds),
            attempts=math.ceil(_positive("ATTEMPTS", cls.attempts)),
            time_slice_seconds=_positive("TURN_SECONDS", cls.time_slice_seconds),
            suspended_jobs=_positive("SUSPENDED_JOBS", cls.suspended_jobs),
            start_method=choice("FAIRORIENT_START_METHOD", start_method, ("fork", "spawn")),
        )

    @property
    def periods(self) -> Periods:
        return Periods(offer=min(self.lease_seconds, Periods().offer), time_slice=self.time_slice_seconds)

    def most_suspended(self, processes: int) -> int:
        return int(self.suspended_jobs * processes)


def _positive(name: str, default: float) -> float:
    text = os.environ.get(f"FAIRORIENT_{name}")
    try:
        number = float(text or default)
    except ValueError:
        number = math.nan
    if not 0 < number < math.inf:
        raise InputError(f"FAIRORIENT_{name} is {text!r}; it must be a number above 0")
    return min(number, 2.0**62)


def default_processes() -> int:
    """One for each core that this process may use, or as many as its memory has room for."""
    return max(1, min(machine.cores(), int(machine.memory().total // _PROCESS_BYTES)))


def recycling_bytes(processes: int) -> int:
    """A process that has once grown this far is replaced after its task, which returns the memory to the machine."""
    share = machine.memory().total / processes
    return int(min(2**30, max(2 * _PROCESS_BYTES, share / 2)))
