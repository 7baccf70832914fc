"""Keep one worker going: renew its leases, stop its solvers, judge its deaths, and restart it."""

import contextlib
import os
import time
from collections.abc import Callable
from pathlib import Path

from fairorient_db.errors import NotFound, StoreError
from fairorient_db.queue import leases, workers
from fairorient_db.storage.batches import find_batch
from fairorient_db.storage.database import Database
from fairorient_worker import reaper
from fairorient_worker.errors import ServiceError
from fairorient_worker.orders import Orders
from fairorient_worker.pool import Death, Pool, PoolProcess
from fairorient_worker.settings import Settings

_MOST_FALSE_STARTS = 5
_MOST_UNHEEDED = 5
_GRACE_SECONDS = 1.5


class Keeper:
    """With a `batch`, the worker serves that batch alone."""

    def __init__(
        self,
        database: Database,
        settings: Settings,
        orders: Orders,
        batch: str | None,
        log: Path | None,
        report: Callable[[str], object],
    ) -> None:
        self._database, self._settings, self._orders = database, settings, orders
        self._batch, self._log, self._report = batch, log, report
        self._member = workers.Member(orders.worker, reaper.machine(), os.getpid(), time.time(), 0, None)
        self._deaths: list[Death] = []
        self._next_renewal = 0.0
        self._false_starts = 0
        # Offers that nobody came for while the worker was idle. Many of them mean that Celery has gone deaf.
        self._unheeded: set[int] = set()
        self._pool = Pool(orders, log)

    @property
    def ready(self) -> bool:
        return self._member.processes > 0

    @property
    def store_full(self) -> bool:
        return any(process.slot.store_full for process in list(self._pool.processes.values()))

    def tick(self) -> None:
        """What needs no store comes first, so that limits hold while the store is down."""
        self._pool.look()
        running = self._inspect()
        if not self._pool.is_alive() or len(self._unheeded) > _MOST_UNHEEDED * self._orders.processes:
            self._restart()
        while self._deaths:
            self._record(self._deaths[0])
            del self._deaths[0]
        held = {process.slot.lease: process for process in running}
        held.pop(0, None)
        if held:
            self._unheeded.clear()
            for lease in held.keys() - self._database.read(workers.existing, list(held)):
                held[lease].revoke(lease)
        member = self._described()
        if member != self._member or time.monotonic() > self._next_renewal:
            steps = {
                lease: (p.slot.steps_done, p.slot.steps) if p.slot.steps else (None, None) for lease, p in held.items()
            }
            self._database.write(workers.renew, member, steps, self._settings.lease_seconds)
            self._member = member
            self._unheeded |= self._database.read(workers.unheeded, member.name, self._settings.offer_seconds / 2)
            self._next_renewal = time.monotonic() + min(1, self._settings.lease_seconds / 5)

    def _inspect(self) -> list[PoolProcess]:
        """Returns the processes that are running. The lease of one that is paused is left to expire."""
        running = []
        for path, process in list(self._pool.processes.items()):
            state = process.state()
            if state == "running":
                process.enforce()
                running.append(process)
            elif state == "dead" and (death := process.inquest(not self._pool.is_alive(), self._settings.attempts)):
                self._deaths.append(death)
                process.forget()
                del self._pool.processes[path]
        return running

    def _restart(self) -> None:
        self._false_starts = 0 if self._pool.ready else self._false_starts + 1
        if self._false_starts >= _MOST_FALSE_STARTS:
            raise ServiceError(f"the Celery worker does not start; see {self._log or 'its messages above'}")
        self._report("the Celery worker stopped, and is started again")
        self._pool.stop(0)
        self._deaths += [Death(process.slot.lease, 0) for process in self._pool.processes.values()]
        self._pool, self._unheeded = Pool(self._orders, self._log), set()

    def _record(self, death: Death) -> None:
        if death.outcome is None:
            self._database.write(leases.drop, death.lease)
        else:
            attempts = 1 if death.final else self._settings.attempts
            self._database.write(leases.report_death, death.lease, death.job, death.outcome, attempts)

    def _described(self) -> workers.Member:
        batch_id = self._member.batch_id
        if self._batch is not None and (batch_id is None or time.monotonic() > self._next_renewal):
            try:
                batch_id = self._database.read(find_batch, self._batch).id
            except NotFound:
                return self._member
        return self._member._replace(processes=self._orders.processes * self._pool.ready, batch_id=batch_id)

    def stop(self) -> None:
        """If the store cannot be told, the leases expire."""
        with contextlib.suppress(StoreError):
            self._database.write(workers.remove, self._member.name)
        self._pool.stop(_GRACE_SECONDS)
        with contextlib.suppress(StoreError):
            reaper.dismiss(self._database, self._member.name)
