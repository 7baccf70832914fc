"""Time slicing as one worker does it: ask the store which job should yield, and keep suspended jobs within its room."""

import time
from typing import Any

from sqlalchemy import Connection, Row

from fairorient.runtime import machine
from fairorient_db.queue import capacity, time_slices
from fairorient_db.queue.demand import Demand
from fairorient_db.storage.database import Database
from fairorient_worker.messages import Dispatcher
from fairorient_worker.settings import Settings

# Shares of the memory that are free. Above the first, jobs are suspended even for their own batch; below the
# second, suspended jobs are evicted.
_AMPLE = 0.5
_SCARCE = 0.1


class TimeSlicer:
    def __init__(
        self, database: Database, dispatcher: Dispatcher, settings: Settings, worker: str, processes: int
    ) -> None:
        self._database = database
        self._dispatcher = dispatcher
        self._periods = settings.periods
        self._worker = worker
        self._most_suspended = settings.most_suspended(processes)
        self._last_tick = time.monotonic()
        # A change is made only at the second tick that finds one due, so that an idle process elsewhere comes first.
        self._was_due = False
        # By lease, how long a suspended job could have run on another worker.
        self._idle_seconds: dict[int, float] = {}

    def tick(self) -> None:
        memory = machine.memory()
        free = memory.available / memory.total
        self._evict(is_cramped=free < _SCARCE)
        arguments = self._worker, self._periods, free > _AMPLE
        is_due = False
        while change := self._database.read(time_slices.due_change, *arguments):
            batch_id = change.work.batch_id
            is_due = True
            if (
                not self._was_due
                or (offer := self._database.write(time_slices.make_change, *arguments, batch_id)) is None
            ):
                break
            self._dispatcher.send(self._worker, offer)
            is_due = False
        self._was_due = is_due

    def _evict(self, *, is_cramped: bool) -> None:
        """The job that loses least goes for want of room. Any goes once waiting has cost more than starting again."""
        elapsed = time.monotonic() - self._last_tick
        self._last_tick += elapsed
        suspended, could_move = self._database.read(self._look)
        waited = {lease.id: self._idle_seconds.get(lease.id, 0) for lease in suspended}
        self._idle_seconds = {lease: seconds + elapsed * (lease in could_move) for lease, seconds in waited.items()}
        excess = max(int(is_cramped), len(suspended) - self._most_suspended)
        for place, lease in enumerate(sorted(suspended, key=lambda lease: lease.seconds)):
            if place < excess or self._idle_seconds[lease.id] > lease.seconds + self._periods.time_slice:
                self._database.write(time_slices.evict, lease.id)

    def _look(self, connection: Connection) -> tuple[list[Row[Any]], set[int]]:
        suspended = Demand(connection, self._worker, self._periods.time_slice).suspended
        could_move = {lease.id for lease in suspended if capacity.idle_workers(connection, lease.batch_id)}
        return suspended, could_move
