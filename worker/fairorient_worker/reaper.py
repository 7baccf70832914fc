"""Queue again what dead workers held and what the broker lost. Any number of reapers may run at once."""

import time
from collections.abc import Callable

from sqlalchemy import Connection

from fairorient_db.queue import control, deaths, leases, workers
from fairorient_db.storage.database import Database
from fairorient_db.storage.hosts import is_known_dead
from fairorient_db.storage.upgrade import require_own_schema
from fairorient_worker.settings import Settings


def dismiss(database: Database, worker: str) -> None:
    database.read(require_own_schema)
    for lease in database.read(workers.leases_of, worker):
        database.write(leases.drop, lease)
    database.write(workers.remove, worker)


class Reaper:
    """`gone` is told the name of each worker that it finds dead."""

    def __init__(self, database: Database, settings: Settings, gone: Callable[[str], object]) -> None:
        self._database = database
        self._settings = settings
        self._gone = gone
        self._last_round = time.time()
        self._steady_since = self._last_round

    def tick(self) -> None:
        database = self._database
        # A write, though it changes nothing, so that a store in which nobody could renew is noticed.
        members, expired, marked = database.write(_look)
        steady = self._is_steady()
        for member, silent in members:
            if is_known_dead(member.machine, member.pid):
                for lease in database.read(workers.leases_of, member.name):
                    database.write(deaths.worker_died, lease, self._settings.attempts)
            elif not (silent and steady):
                continue
            database.write(workers.remove, member.name)
            self._gone(member.name)
        for lease, process in expired:
            if steady or process is None:
                database.write(deaths.worker_died, lease, self._settings.attempts, only_expired=True)
        for batch_id in marked:
            until = time.monotonic() + 0.2
            while database.write(control.advance, batch_id) and time.monotonic() < until:
                database.make_way()

    def _is_steady(self) -> bool:
        """While the store was down or locked, or this machine slept, nobody could renew: give them time to."""
        grace = self._settings.lease_seconds / 2
        if time.time() - self._last_round > self._settings.reaper_seconds + grace:
            self._steady_since = time.time()
        self._last_round = time.time()
        return time.time() - self._steady_since > grace


def _look(connection: Connection) -> tuple[list[tuple[workers.Member, bool]], list[tuple[int, str | None]], list[int]]:
    require_own_schema(connection)
    return workers.members(connection), workers.expired_leases(connection), control.marked_batches(connection)
