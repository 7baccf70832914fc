"""A Celery worker and its pool, as their keeper sees them from outside."""

import contextlib
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import psutil

from fairorient_db.queue.outcomes import Outcome
from fairorient_worker import slots
from fairorient_worker.orders import Orders
from fairorient_worker.slots import Slot

# Searching for cycles among the objects of the imports would be a good part of the start.
_PROGRAM = (
    "import gc, signal as s; s.signal(s.SIGINT, s.SIG_IGN); gc.set_threshold(100_000); "
    "from fairorient_worker.consumer import main; main()"
)
# How long a solver may ignore a cancel, and how long the cause of a death may be in coming.
_STOP_SECONDS = 1.2
_OBITUARY_SECONDS = 10.0
_SHUTDOWN_SIGNALS = ("SIGTERM", "SIGINT", "SIGHUP", "exitcode 241")


@dataclass
class Death:
    """`outcome` is what `job` ends as if it has no attempt left, and None if the job is not to blame."""

    lease: int
    job: int
    outcome: Outcome | None = None
    final: bool = False


class PoolProcess:
    def __init__(self, path: Path) -> None:
        self.slot: Slot = slots.attach(path)
        self.pid = int(path.stem)
        self._path = path
        self._revoked_at = self._died_at = 0.0
        self._verdict: Death | None = None
        self._process: psutil.Process | None = None
        with contextlib.suppress(psutil.Error):
            self._process = psutil.Process(self.pid)

    def state(self) -> str:
        """`running`, `paused` or `dead`."""
        with contextlib.suppress(psutil.Error):
            if self._process and self._process.is_running():
                status = self._process.status()
                return {psutil.STATUS_ZOMBIE: "dead", psutil.STATUS_STOPPED: "paused"}.get(status, "running")
        return "dead"

    def revoke(self, lease: int) -> None:
        if self.slot.revoked != lease:
            self.slot.revoked, self._revoked_at = lease, time.monotonic()

    def enforce(self) -> None:
        """Kill a solver that has not stopped by itself when it should have."""
        slot, now = self.slot, time.monotonic()
        lease, job, deadline, most_bytes = slot.lease, slot.job, slot.deadline, slot.most_bytes
        if not job or self._verdict or self._process is None:
            return
        with contextlib.suppress(psutil.Error):
            if slot.revoked == lease and now > self._revoked_at + _STOP_SECONDS:
                outcome = None
            elif 0 < deadline < now:
                outcome = Outcome("timeout", error="the solver passed its time limit and was killed")
            elif most_bytes and self._process.memory_info().rss > most_bytes:
                outcome = Outcome("memout", error="the solver passed its memory limit and was killed")
            else:
                return
            if slot.job == job:
                self._verdict = Death(lease, job, outcome, final=True)
                self.kill()

    def kill(self) -> None:
        with contextlib.suppress(psutil.Error):
            if self._process:
                self._process.kill()

    def inquest(self, orphaned: bool, attempts: int) -> Death | None:
        """Of a dead process; None while the cause may still come. No job is blamed for the end of a whole worker."""
        lease, job = self.slot.lease, self.slot.job
        if self._verdict or orphaned or not job:
            return self._verdict or Death(lease, job)
        self._died_at = self._died_at or time.monotonic()
        note = slots.obituary(self._path.parent, self.pid)
        cause = note.read_text() if note.exists() else ""
        if not cause and time.monotonic() < self._died_at + _OBITUARY_SECONDS:
            return None
        if any(signal in cause for signal in _SHUTDOWN_SIGNALS):
            return Death(lease, job)
        error = f"its process died {attempts} times, last by {cause or 'an unknown cause'}"
        hint = ", as when the machine runs out of memory" if "SIGKILL" in cause else ""
        return Death(lease, job, Outcome("failed", error=error + hint))

    def forget(self) -> None:
        self._path.unlink(missing_ok=True)
        slots.obituary(self._path.parent, self.pid).unlink(missing_ok=True)


class Pool:
    def __init__(self, orders: Orders, log: Path | None) -> None:
        self._folder = Path(tempfile.mkdtemp(prefix="fairorient-worker-"))
        self._size = orders.processes
        self.processes: dict[Path, PoolProcess] = {}
        self.ready = False
        environment = orders._replace(folder=str(self._folder)).environment()
        with log.open("ab") if log else contextlib.nullcontext(2) as output:
            command = [sys.executable, "-P", "-c", _PROGRAM]
            self._main = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=output, stderr=output, env=environment)

    def is_alive(self) -> bool:
        return self._main.poll() is None

    def look(self) -> None:
        """Find the processes that have started since the last look."""
        for path in set(self._folder.glob("*.slot")) - self.processes.keys():
            with contextlib.suppress(FileNotFoundError):
                self.processes[path] = PoolProcess(path)
        self.ready = self.ready or (len(self.processes) >= self._size and (self._folder / "ready").exists())

    def stop(self, grace: float) -> None:
        """Within `grace` seconds the processes may store what they have."""
        self.look()
        deadline = time.monotonic() + grace
        for process in self.processes.values():
            process.slot.closing = True
        while time.monotonic() < deadline and any(
            p.slot.lease and p.state() == "running" for p in self.processes.values()
        ):
            time.sleep(0.01)
        assert self._main.stdin
        self._main.stdin.close()
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._main.wait(3 if self.processes else 0)
        self._main.kill()
        self._main.wait()
        for process in self.processes.values():
            process.kill()
        shutil.rmtree(self._folder, ignore_errors=True)
