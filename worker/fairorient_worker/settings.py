"""What the environment sets for a worker. docs/batches.md explains each variable."""

import math
import os
import sys
from dataclasses import dataclass

from fairorient import InputError
from fairorient.model.options import choice


@dataclass(frozen=True)
class Settings:
    chunk_pairs: int = 1_000_000
    lease_seconds: float = 20
    reaper_seconds: float = 1
    checkpoint_seconds: float = 10
    attempts: int = 5
    start_method: str = "fork" if sys.platform == "linux" else "spawn"

    @classmethod
    def from_environment(cls) -> "Settings":
        start_method = os.environ.get("FAIRORIENT_START_METHOD") or cls.start_method
        return cls(
            math.ceil(_positive("CHUNK_PAIRS", cls.chunk_pairs)),
            _positive("LEASE_SECONDS", cls.lease_seconds),
            _positive("REAPER_SECONDS", cls.reaper_seconds),
            _positive("CHECKPOINT_SECONDS", cls.checkpoint_seconds),
            math.ceil(_positive("ATTEMPTS", cls.attempts)),
            choice("FAIRORIENT_START_METHOD", start_method, ("fork", "spawn")),
        )

    @property
    def offer_seconds(self) -> float:
        """How long a message may be on its way before its work is offered again."""
        return min(self.lease_seconds, 4)


def _positive(name: str, default: float) -> float:
    text = os.environ.get(f"FAIRORIENT_{name}")
    try:
        number = float(text or default)
    except ValueError:
        number = math.nan
    if not 0 < number < math.inf:
        raise InputError(f"FAIRORIENT_{name} is {text!r}; it must be a number above 0")
    return min(number, 2.0**62)


def cores() -> int:
    """Those that this process may use, as under Slurm or taskset."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
