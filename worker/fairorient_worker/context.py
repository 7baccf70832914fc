"""What a pool process works with."""

import contextlib
import logging
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, TypeVar

from sqlalchemy import Connection, Row

from fairorient_db.errors import StoreError, StoreFull, StoreUnavailable
from fairorient_db.queue import leases
from fairorient_db.storage.database import Database
from fairorient_worker.errors import ServiceError
from fairorient_worker.messages import Dispatcher
from fairorient_worker.settings import Settings
from fairorient_worker.slots import Slot

Answer = TypeVar("Answer")

log = logging.getLogger("fairorient")


@dataclass
class Context:
    worker: str
    process: str
    settings: Settings
    database: Database
    dispatcher: Dispatcher
    slot: Slot
    #: By batch, the seconds that this process has spent waiting for helpers to begin.
    waited_for_help: dict[int, float] = field(default_factory=dict)

    def take(self, connection: Connection, lease: int) -> Row[Any] | None:
        return leases.take(connection, lease, self.worker, self.process, self.settings.lease_seconds)

    @contextlib.contextmanager
    def holding(self, lease: int, taken: Row[Any] | None = None) -> Iterator[Row[Any] | None]:
        """Take an offered lease unless it is `taken`, and have the keeper renew it. None if it is gone or another's."""
        self.slot.steps = 0
        row = taken or self.insist(lambda: self.database.write(self.take, lease))
        self.slot.helping = row is not None and row.kind == "chunks"
        self.slot.began = self.slot.now()
        self.slot.lease = lease if row else 0
        try:
            yield row
        finally:
            self.slot.lease = self.slot.job = 0

    def insist(self, action: Callable[[], Answer]) -> Answer:
        """Wait out a store that is down, locked or full, since the caller holds work that would be lost."""
        try:
            while True:
                try:
                    return action()
                except (StoreUnavailable, StoreFull) as error:
                    self.slot.store_full = isinstance(error, StoreFull)
                    log.warning("%s", error)
                    time.sleep(2 if self.slot.store_full else 0.1)
        finally:
            self.slot.store_full = False

    def dispatch(self, worker: str, *, chunks_first: bool) -> None:
        """Sooner than the keeper would, which also makes up for a failure here."""
        with contextlib.suppress(ServiceError, StoreError):
            self.dispatcher.dispatch(worker, chunks_first=chunks_first)
