"""One pool process, as its keeper sees and controls it from outside."""

import contextlib
import math
import signal
import time
from pathlib import Path
from typing import NamedTuple

import psutil

from fairorient_db.queue.limits import Limits
from fairorient_db.queue.outcomes import Outcome
from fairorient_db.queue.workers import Renewal
from fairorient_worker import slots
from fairorient_worker.slots import Slot

# How long a solver may ignore a cancel, a suspension or a new limit, and the cause of a death may be in coming.
_STOP_SECONDS = 1.2
_OBITUARY_SECONDS = 10.0
_LONG_SECONDS = 0.5
_STUCK_SECONDS = 1.0
_SHUTDOWN_CODES = (-signal.SIGTERM, -signal.SIGINT, -signal.SIGHUP, 256 - signal.SIGTERM)


class Death(NamedTuple):
    """`outcome` is what `job` ends as if it has no attempt left, and None if the job is not known to be to blame."""

    lease: int
    job: int = 0
    outcome: Outcome | None = None
    final: bool = False
    #: Any of its jobs may be to blame: Celery's main process died too, or it was in a run of them.
    is_unexplained: bool = False


class PoolProcess:
    def __init__(self, path: Path) -> None:
        self.slot: Slot = slots.attach(path)
        self.pid = int(path.stem)
        #: The lease whose other jobs the keeper has handed back.
        self.shrunk = 0
        self._path = path
        self._revoked_at = 0.0
        self._suspended_at = 0.0
        self._limits_changed_at = 0.0
        self._died_at = 0.0
        self._verdict: Death | None = None
        self._process: psutil.Process | None = None
        with contextlib.suppress(psutil.Error):
            self._process = psutil.Process(self.pid)

    def state(self) -> str:
        """`running`, which includes frozen by the keeper, `paused` by someone else, or `dead`."""
        with contextlib.suppress(psutil.Error):
            if self._process and self._process.is_running():
                status = self._process.status()
                if status == psutil.STATUS_STOPPED and not self.slot.frozen_since:
                    return "paused"
                if status != psutil.STATUS_ZOMBIE:
                    return "running"
        return "dead"

    def is_compiling(self) -> bool:
        """For longer than it takes to load compiled kernels."""
        return 0 < self.slot.compiling_since < time.monotonic() - 4

    def has_long_lease(self) -> bool:
        slot = self.slot
        is_long = slot.helping or slot.compiling_since or slot.frozen_since or slot.seconds() > _LONG_SECONDS
        return bool(slot.lease and is_long)

    def stuck_job(self, lease: int) -> int:
        """The job, if it is slow and may be too deep in native code to hand back the rest of its pack; else 0."""
        slot = self.slot
        job = int(slot.job)
        is_stuck = slot.seconds() > _STUCK_SECONDS or self.is_compiling()
        return job if is_stuck and self.shrunk != lease and not slot.helping and slot.job == job else 0

    def renewal(self, lease: int) -> Renewal:
        slot = self.slot
        job = slot.job
        if not job or slot.helping:
            return Renewal(lease)
        renewal = Renewal(lease, job, seconds=slot.seconds(), earlier_seconds=slot.earlier_seconds)
        if slot.steps:
            renewal = renewal._replace(
                steps_done=slot.steps_done,
                steps=slot.steps,
                step_size=slot.step_size,
                seconds_left=slot.seconds_left or None,
            )
        return renewal if slot.job == job else Renewal(lease)

    def review_limits(self, lease: int, limits: Limits) -> None:
        slot = self.slot
        before = slot.limits.seconds, slot.limits.megabytes
        slot.reviewed_limits.set(limits)
        slot.reviewed = lease
        if before != (slot.limits.seconds, slot.limits.megabytes):
            self._limits_changed_at = slot.now()

    def revoke(self, lease: int) -> None:
        if self.slot.revoked != lease:
            self.slot.revoked = lease
            self._revoked_at = time.monotonic()
        self.resume()

    def suspend(self, lease: int) -> bool:
        """Ask it to park, and freeze it once it has. True if it takes too long, and must be frozen where it is."""
        slot = self.slot
        if slot.suspended != lease:
            slot.suspended = lease
            self._suspended_at = time.monotonic()
        if slot.parked:
            self.freeze()
        is_late = time.monotonic() > self._suspended_at + _STOP_SECONDS
        return bool(is_late and slot.job and not slot.frozen_since and not slot.compiling_since)

    def freeze(self) -> None:
        """Again if something has woken it, such as `fg` in a shell. Others may wait for a kernel that it compiles."""
        slot = self.slot
        with contextlib.suppress(psutil.Error):
            if self._process and self._process.status() != psutil.STATUS_STOPPED:
                slot.frozen_since = slot.frozen_since or time.monotonic()
                self._signal(signal.SIGSTOP)
                if slot.compiling_since or not slot.job:
                    self._thaw()

    def resume(self) -> None:
        self.slot.suspended = 0
        self._thaw()

    def _thaw(self) -> None:
        slot = self.slot
        if slot.frozen_since:
            slot.frozen_seconds += time.monotonic() - slot.frozen_since
            slot.frozen_since = 0
            self._signal(signal.SIGCONT)

    def _signal(self, number: int) -> None:
        """To the process and to any that its solve has started."""
        with contextlib.suppress(psutil.Error):
            family = [self._process, *self._process.children(recursive=True)] if self._process else []
            for process in family:
                with contextlib.suppress(psutil.Error):
                    process.send_signal(number)

    def kill(self) -> None:
        self._signal(signal.SIGKILL)

    def enforce(self) -> None:
        """Kill a solver that has not stopped by itself when it should have."""
        slot = self.slot
        lease = slot.lease
        job = slot.job
        if not job or self._verdict:
            return
        if slot.revoked == lease and time.monotonic() > self._revoked_at + _STOP_SECONDS:
            outcome = None
        elif (outcome := self._overrun()) is None:
            return
        if slot.job == job:
            self._verdict = Death(lease, job, outcome, final=True)
            self.kill()

    def _overrun(self) -> Outcome | None:
        """Well after the solver should have heeded its limit."""
        slot = self.slot
        limits = slot.limits
        if slot.compiling_since or slot.frozen_since or slot.now() < self._limits_changed_at + _STOP_SECONDS:
            return None
        seconds = slot.seconds()
        if seconds > 1.25 * max(0, limits.seconds - slot.earlier_seconds) + 3 + slot.goods / 50_000:
            error = "the solver passed its time limit and was killed"
            return Outcome("timeout", seconds=slot.earlier_seconds + seconds, error=error)
        most_bytes = slot.resident + 1000 * slot.goods + (1.25 * limits.megabytes + 128) * 2**20
        with contextlib.suppress(psutil.Error):
            if most_bytes < math.inf and self._process and self._process.memory_info().rss > most_bytes:
                return Outcome("memout", error="the solver passed its memory limit and was killed")
        return None

    def inquest(self, orphaned: bool, attempts: int) -> Death | None:
        """Of a dead process; None while the cause may still come."""
        lease = self.slot.lease
        job = self.slot.job
        if self._verdict:
            return self._verdict
        if orphaned or not job:
            return Death(lease, is_unexplained=orphaned or self.slot.in_run)
        self._died_at = self._died_at or time.monotonic()
        note = slots.obituary(self._path.parent, self.pid)
        written = note.read_text() if note.exists() else ""
        if not written and time.monotonic() < self._died_at + _OBITUARY_SECONDS:
            return None
        code = int(written) if written else None
        if code in _SHUTDOWN_CODES:
            return Death(lease)
        return Death(lease, job, Outcome("failed", error=f"its process died {attempts} times, last by {_cause(code)}"))

    def forget(self) -> None:
        self._path.unlink(missing_ok=True)
        slots.obituary(self._path.parent, self.pid).unlink(missing_ok=True)


def _cause(code: int | None) -> str:
    from billiard.common import human_status

    if code is None:
        return "an unknown cause"
    hint = ", as when the machine runs out of memory" if code == -signal.SIGKILL else ""
    return f"{human_status(code)}{hint}"
