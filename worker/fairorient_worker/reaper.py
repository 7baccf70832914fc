"""Queue again what dead workers held and what the broker lost. Any number of reapers may run at once."""

import contextlib
import functools
import os
import socket
import time
from pathlib import Path

import psutil

from fairorient_db.queue import control, leases, workers
from fairorient_db.storage.database import Database
from fairorient_worker.settings import Settings


@functools.cache
def machine() -> str:
    """Containers and machines may share a host name, but not a boot and a namespace of process ids."""
    parts = [socket.gethostname()]
    with contextlib.suppress(OSError):
        parts += [Path("/proc/sys/kernel/random/boot_id").read_text().strip(), os.readlink("/proc/self/ns/pid")]
    return " ".join(parts)


def _is_dead(member: workers.Member) -> bool:
    """Known at once for a worker of this machine, so that a killed `run` resumes without waiting for its leases."""
    try:
        return member.machine == machine() and psutil.Process(member.pid).status() == psutil.STATUS_ZOMBIE
    except psutil.Error as error:
        return isinstance(error, psutil.NoSuchProcess)


def dismiss(database: Database, worker: str) -> None:
    for lease in database.read(workers.leases_of, worker):
        database.write(leases.drop, lease)
    database.write(workers.remove, worker)


class Reaper:
    def __init__(self, database: Database, settings: Settings) -> None:
        self._database, self._settings = database, settings
        self._last_round = self._steady_since = time.time()

    def tick(self) -> None:
        database, period = self._database, self._settings.lease_seconds
        # While the store was down or locked, or this machine slept, nobody could renew: give them time to.
        database.write(workers.store_id)
        if time.time() - self._last_round > self._settings.reaper_seconds + period / 2:
            self._steady_since = time.time()
        self._last_round = time.time()
        steady = time.time() - self._steady_since > period / 2
        for member, silent in database.read(workers.members):
            if _is_dead(member):
                dismiss(database, member.name)
            elif silent and steady:
                database.write(workers.remove, member.name)
        for lease, process in database.read(workers.expired_leases):
            if steady or process is None:
                database.write(leases.drop, lease, only_expired=True)
        for batch_id in database.read(control.marked_batches):
            until = time.monotonic() + 0.2
            while database.write(control.advance, batch_id) and time.monotonic() < until:
                database.make_way()
