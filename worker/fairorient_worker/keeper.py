"""Keep one worker going: renew its leases, stop and freeze its solvers, judge its deaths, and restart it."""

import contextlib
import time
from collections.abc import Callable
from pathlib import Path

from sqlalchemy import Connection

from fairorient_db.errors import NotFound, StoreError
from fairorient_db.queue import deaths, leases, workers
from fairorient_db.queue.limits import Limits
from fairorient_db.queue.outcomes import Ended
from fairorient_db.queue.workers import Member
from fairorient_db.storage.batches import find_batch
from fairorient_db.storage.database import Database
from fairorient_worker import reaper
from fairorient_worker.errors import ServiceError
from fairorient_worker.orders import Orders, process_name
from fairorient_worker.pool import Pool
from fairorient_worker.processes import Death, PoolProcess
from fairorient_worker.settings import Settings

_MOST_FALSE_STARTS = 5
_MOST_UNHEEDED = 5
_GRACE_SECONDS = 1.5
_RECONNECTION_SECONDS = 10
_COMPILING = "compiling kernels for this machine. Each is compiled once, when a job first needs it"


class Keeper:
    """With a `batch`, the worker serves that batch alone."""

    def __init__(
        self,
        database: Database,
        settings: Settings,
        orders: Orders,
        member: Member,
        batch: str | None,
        log: Path | None,
        report: Callable[[str], object],
    ) -> None:
        self._database = database
        self._settings = settings
        self._orders = orders
        self._member = member
        self._batch = batch
        self._log = log
        self._report = report
        # Each with the id of its process.
        self._deaths: list[tuple[Death, int]] = []
        self._next_look = 0.0
        self._next_renewal = 0.0
        self._next_reconnection = 0.0
        self._false_starts = 0
        self._told_of_compiling = False
        # Offers that nobody came for while the worker was idle. Many of them mean that Celery has gone deaf.
        self._unheeded: set[int] = set()
        self._pool = Pool(orders, log)
        #: Set from outside, and passed on to the store.
        self.lacks_broker = False

    @property
    def ready(self) -> bool:
        return self._member.processes > 0

    @property
    def store_full(self) -> bool:
        return any(process.slot.store_full for process in list(self._pool.processes.values()))

    @property
    def is_busy(self) -> bool:
        """Whether every process is at work, so that there is no need to ask the store for more."""
        slots = [process.slot for process in list(self._pool.processes.values())]
        return sum(slot.lease not in (0, slot.suspended, slot.revoked) for slot in slots) >= self._orders.processes

    @property
    def has_long_lease(self) -> bool:
        """Whether there is any job that could yield."""
        return any(process.has_long_lease() for process in list(self._pool.processes.values()))

    def tick(self) -> None:
        """What needs no store comes first, so that limits hold while the store is down."""
        self._pool.look()
        running = self._inspect()
        if not self._pool.is_alive() or len(self._unheeded) > _MOST_UNHEEDED * self._orders.processes:
            self._restart()
        while self._deaths:
            self._record(*self._deaths[0])
            del self._deaths[0]
        held = {process.slot.lease: process for process in running}
        held.pop(0, None)
        if held and time.monotonic() > self._next_look:
            self._next_look = time.monotonic() + self._database.polling_pause
            self._follow_store(held)
        member = self._described()
        if member != self._member or time.monotonic() > self._next_renewal:
            limits = self._database.write(self._renew, member, held)
            for lease in limits.keys() & held.keys():
                held[lease].review_limits(lease, limits[lease])
            self._member = member
            self._next_renewal = time.monotonic() + min(1, self._settings.lease_seconds / 5)

    def _inspect(self) -> list[PoolProcess]:
        """Returns the processes that are running or frozen. The lease of one that others paused is left to expire."""
        running = []
        for path, process in list(self._pool.processes.items()):
            state = process.state()
            if state == "running":
                process.enforce()
                running.append(process)
            elif state == "dead" and (death := process.inquest(not self._pool.is_alive(), self._settings.attempts)):
                self._deaths.append((death, process.pid))
                process.forget()
                del self._pool.processes[path]
        if not self._told_of_compiling and any(process.is_compiling() for process in running):
            self._told_of_compiling = True
            self._report(_COMPILING)
        return running

    def _follow_store(self, held: dict[int, PoolProcess]) -> None:
        """Stop, suspend or resume each solver as its lease says."""
        suspensions = self._database.read(workers.suspensions, list(held))
        if not all(suspensions.values()):
            self._unheeded.clear()
        self._pool.grow_to(self._orders.processes + sum(suspensions.values()))
        for lease, process in held.items():
            if lease not in suspensions:
                process.revoke(lease)
            elif not suspensions[lease]:
                process.resume()
                if job := process.stuck_job(lease):
                    self._database.write(leases.settle, lease, Ended(), keep=job)
                    process.shrunk = lease
            elif process.suspend(lease):
                self._database.write(_freeze_by_force, process, lease)

    def _renew(self, connection: Connection, member: Member, held: dict[int, PoolProcess]) -> dict[int, Limits]:
        renewals = [process.renewal(lease) for lease, process in held.items()]
        workers.renew(connection, member, renewals, self._settings.lease_seconds)
        self._note_unheeded(workers.unheeded(connection, member.name, self._settings.periods.offer / 2))
        return workers.current_limits(connection, member.name) if held else {}

    def _note_unheeded(self, offers: set[int]) -> None:
        """A new connection to the broker ends no solve, so it is tried long before a restart."""
        if offers - self._unheeded and not self.lacks_broker and time.monotonic() > self._next_reconnection:
            self._next_reconnection = time.monotonic() + _RECONNECTION_SECONDS
            self._pool.reconnect()
        self._unheeded |= offers

    def _restart(self) -> None:
        self._false_starts = 0 if self._pool.ready else self._false_starts + 1
        if self._false_starts >= _MOST_FALSE_STARTS:
            raise ServiceError(f"the Celery worker does not start; see {self._log or 'its messages above'}")
        self._report("the Celery worker stopped, and is started again")
        died = not self._pool.is_alive()
        self._pool.stop(0)
        for process in self._pool.processes.values():
            self._deaths.append((Death(process.slot.lease, is_unexplained=died), process.pid))
        self._pool = Pool(self._orders, self._log)
        self._unheeded = set()

    def _record(self, death: Death, pid: int) -> None:
        if death.is_unexplained:
            self._database.write(deaths.worker_died, death.lease, self._settings.attempts)
        elif death.outcome is None:
            self._database.write(leases.drop, death.lease)
        else:
            attempts = 1 if death.final else self._settings.attempts
            self._database.write(deaths.process_died, death.lease, death.job, death.outcome, attempts)
        # It may have taken a lease just before, which its slot does not show.
        self._database.write(leases.drop_all_of, process_name(self._orders.worker, pid))

    def _described(self) -> Member:
        batch_id = self._member.batch_id
        if self._batch is not None and (batch_id is None or time.monotonic() > self._next_renewal):
            try:
                batch_id = self._database.read(find_batch, self._batch).id
            except NotFound:
                return self._member
        processes = self._orders.processes * self._pool.ready
        return self._member._replace(processes=processes, batch_id=batch_id, lacks_broker=self.lacks_broker)

    def stop(self) -> None:
        """If the store cannot be told, the leases expire."""
        with contextlib.suppress(StoreError):
            self._database.write(workers.renew, self._member._replace(processes=0), [], self._settings.lease_seconds)
        self._pool.stop(_GRACE_SECONDS)
        with contextlib.suppress(StoreError):
            reaper.dismiss(self._database, self._member.name)


def _freeze_by_force(connection: Connection, process: PoolProcess, lease: int) -> None:
    """While this transaction holds the lease's lock, the process cannot be caught holding it."""
    if leases.locked(connection, lease) is not None:
        process.freeze()
