"""A Celery worker and its pool, as their keeper sees them from outside."""

import contextlib
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from fairorient_db.storage.hosts import is_known_dead, machine
from fairorient_worker.orders import GROW, RECONNECT, Orders
from fairorient_worker.processes import PoolProcess

# Searching for cycles among the objects of the imports would be a good part of the start.
_PROGRAM = (
    "import gc, signal as s; s.signal(s.SIGINT, s.SIG_IGN); gc.set_threshold(100_000); "
    "from fairorient_worker.consumer import main; main()"
)
_PREFIX = "fairorient-worker-"


def _new_folder() -> Path:
    """For the slots. Only a worker that is killed with all its processes leaves one, which the next then removes."""
    for folder in Path(tempfile.gettempdir()).glob(f"{_PREFIX}*"):
        with contextlib.suppress(OSError, ValueError):
            if folder.lstat().st_uid == os.getuid():
                pid, its_machine = (folder / "owner").read_text().split(" ", 1)
                if is_known_dead(its_machine, int(pid)):
                    shutil.rmtree(folder)
    folder = Path(tempfile.mkdtemp(prefix=_PREFIX))
    (folder / "owner").write_text(f"{os.getpid()} {machine()}")
    return folder


class Pool:
    def __init__(self, orders: Orders, log: Path | None) -> None:
        self._folder = _new_folder()
        self._size = orders.processes
        self.processes: dict[Path, PoolProcess] = {}
        self.ready = False
        environment = orders._replace(folder=str(self._folder)).environment()
        # Celery ends without cleaning up, so its own temporary files go where they are removed with the slots.
        environment["TMPDIR"] = str(self._folder)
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

    def grow_to(self, size: int) -> None:
        """A suspended job keeps its process, so others need more."""
        if size > self._size:
            self._tell(GROW * (size - self._size))
            self._size = size

    def reconnect(self) -> None:
        self._tell(RECONNECT)

    def _tell(self, orders: bytes) -> None:
        assert self._main.stdin
        with contextlib.suppress(BrokenPipeError):
            os.write(self._main.stdin.fileno(), orders)

    def stop(self, grace: float) -> None:
        """Within `grace` seconds the processes may store what they have."""
        self.look()
        deadline = time.monotonic() + grace
        for process in self.processes.values():
            process.slot.closing = True
            process.resume()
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
