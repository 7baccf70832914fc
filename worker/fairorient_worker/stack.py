"""All that solves: the embedded broker if no URL names one, a worker, a dispatcher, a time slicer and a reaper.

`run`, `worker` and `up` each hold one. Its loops are threads of the calling process, and each waits out the
troubles of the store and the broker by itself.
"""

import contextlib
import os
import secrets
import socket
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Self

from fairorient_db.errors import SchemaChanged, StoreError, StoreFull
from fairorient_db.queue import workers
from fairorient_db.queue.limits import Policy
from fairorient_db.storage.database import Database
from fairorient_db.storage.hosts import machine
from fairorient_db.store import Store
from fairorient_worker import broker
from fairorient_worker.errors import ServiceError, UnfitBroker
from fairorient_worker.keeper import Keeper
from fairorient_worker.messages import Dispatcher, check_broker, queue_name
from fairorient_worker.orders import Orders
from fairorient_worker.reaper import Reaper
from fairorient_worker.settings import Settings
from fairorient_worker.time_slicer import TimeSlicer

_TICK_SECONDS = 0.1
_QUIET_SECONDS = 3.0
_BROKER_WAIT_SECONDS = 10.0
_SLICING_SECONDS = 0.4
_PING_SECONDS = 2.0
_NO_POLICY = Policy()

#: By name, what a thread calls, and the seconds between its calls.
Loops = dict[str, tuple[Callable[[], None], float]]


class Stack:
    """A context manager. `processes` may be 0, and with a `batch` they serve that batch alone.

    Celery's messages go to `log`, or to standard error. `report` gets a line when trouble begins and when it ends.
    If it `governs`, its `policy` holds on all workers that serve every batch.
    """

    def __init__(
        self,
        store: Store,
        processes: int,
        report: Callable[[str], object],
        *,
        batch: str | None = None,
        log: Path | None = None,
        policy: Policy = _NO_POLICY,
        governs: bool = False,
    ) -> None:
        self.name = f"fairorient-{secrets.token_hex(3)}@{socket.gethostname()}"
        self.broker_url = broker.broker_url()
        self._settings = Settings.from_environment()
        # The threads share a connection, and one that waits for a lock must not keep the keeper from renewing.
        self._database = Database(store.database.url, patience=0.5, by_index=True, lock_seconds=1)
        store_id = store.database.read(workers.store_id)
        queue = queue_name(store_id, self.name)
        self._orders = Orders(self.name, processes, self._database.url, self.broker_url, store_id, queue)
        self._dispatcher = Dispatcher(self._database, self.broker_url, store_id, self._settings.periods)
        self._member = workers.Member(
            name=self.name,
            machine=machine(),
            pid=os.getpid(),
            started_at=time.time(),
            processes=0,
            batch_id=None,
            policy=policy,
            governs=governs and policy != _NO_POLICY,
        )
        self._batch, self._log, self._report = batch, log, report
        self._keeper: Keeper | None = None
        self._ending = threading.Event()
        self._cleanup = contextlib.ExitStack()
        self._troubles: dict[str, tuple[float, Exception]] = {}
        self._reported: set[str] = set()
        self._fatal: Exception | None = None
        self._broker_seen = False
        self._next_ping = 0.0
        self._told_of_shortage = False

    def __enter__(self) -> Self:
        with contextlib.ExitStack() as cleanup:
            cleanup.callback(self._database.close)
            cleanup.callback(self._dispatcher.close)
            reaper = Reaper(self._database, self._settings, self._dispatcher.remove_queue)
            loops: Loops = {"reaper": (reaper.tick, self._settings.reaper_seconds)}
            if broker.external_url() is None:
                embedded = broker.EmbeddedBroker()
                cleanup.callback(embedded.stop)
                embedded.keep_up()
                loops["embedded broker"] = embedded.keep_up, 2 * _TICK_SECONDS
            if self._orders.processes:
                loops |= self._start_worker(cleanup)
            elif self._member.governs:
                self._govern()
                cleanup.callback(self._resign)
                loops["governor"] = self._govern, self._settings.lease_seconds / 5
            for name, (tick, period) in loops.items():
                thread = threading.Thread(target=self._loop, args=(name, tick, period), name=name, daemon=True)
                thread.start()
                cleanup.callback(thread.join, 5)
            cleanup.callback(self._ending.set)
            self._cleanup = cleanup.pop_all()
        return self

    def _start_worker(self, cleanup: contextlib.ExitStack) -> Loops:
        database = self._database
        if broker.external_url() is not None:
            self._refuse_unfit_broker()
            cleanup.callback(self._dispatcher.remove_queue, self.name)
        keeper = Keeper(database, self._settings, self._orders, self._member, self._batch, self._log, self._report)
        cleanup.callback(keeper.stop)
        self._keeper = keeper
        time_slicer = TimeSlicer(database, self._dispatcher, self._settings, self.name, self._orders.processes)

        def slice_time() -> None:
            if keeper.has_long_lease and "dispatcher" not in self._troubles:
                time_slicer.tick()
                self._ending.wait(database.polling_pause)

        return {
            "keeper": (keeper.tick, _TICK_SECONDS),
            "dispatcher": (self._dispatch, _TICK_SECONDS),
            "time slicer": (slice_time, min(_SLICING_SECONDS, self._settings.time_slice_seconds / 4)),
        }

    def _refuse_unfit_broker(self) -> None:
        """One that is down is waited for, and judged when it first answers."""
        try:
            check_broker(self.broker_url)
        except UnfitBroker:
            raise
        except ServiceError:
            return
        self._broker_seen = True

    def _govern(self) -> None:
        """With no worker of its own, it still tells the others its policy."""
        self._database.write(workers.renew, self._member, [], self._settings.lease_seconds)

    def _resign(self) -> None:
        with contextlib.suppress(StoreError):
            self._database.write(workers.remove, self.name)

    def __exit__(self, *_: object) -> None:
        self._cleanup.close()

    @property
    def ready(self) -> bool:
        """Whether the worker has started and takes work."""
        return self._keeper is None or self._keeper.ready

    def check(self, *, patient: bool = True) -> None:
        """Raise what has ended the stack for good. Call it now and then.

        Unless `patient`, also raise what only a person can mend: a full disk, or a broker that never answered.
        """
        if self._fatal:
            raise self._fatal
        if patient:
            return
        if self._keeper and self._keeper.store_full:
            raise StoreFull.at(self._database.shown, "a worker cannot store its results")
        for since, error in list(self._troubles.values()):
            unreached = isinstance(error, ServiceError) and not self._broker_seen
            if isinstance(error, StoreFull) or (unreached and time.monotonic() > since + _BROKER_WAIT_SECONDS):
                raise error

    def _loop(self, name: str, tick: Callable[[], None], period: float) -> None:
        while not self._ending.is_set():
            try:
                tick()
                self._troubles.pop(name, None)
            except (StoreError, ServiceError, OSError) as error:
                if self._is_fatal(name, error):
                    self._fatal = error
                    return
                self._troubles[name] = self._troubles.get(name, (time.monotonic(),))[0], error
            except Exception as error:
                self._fatal = error
                return
            if name == "reaper":
                self._tell_troubles()
            # The keeper does not back off: among busy writers it must get the lock before leases expire.
            self._ending.wait(max(period, 0.5) if name in self._troubles and name != "keeper" else period)

    def _is_fatal(self, loop: str, error: Exception) -> bool:
        """A broker that has worked before may be put right again, and the running jobs are worth the wait."""
        if isinstance(error, UnfitBroker):
            return not self._broker_seen
        return isinstance(error, SchemaChanged) or (loop == "keeper" and isinstance(error, ServiceError))

    def _tell_troubles(self) -> None:
        if (shortage := self._database.shortage) and not self._told_of_shortage:
            self._told_of_shortage = True
            self._report(
                f"note: {shortage.used} of the {shortage.allowed} connections that {shortage.setting} allows are in "
                "use, so processes share them; raising it makes them faster"
            )
        lasting = {
            type(e).__name__: e
            for since, e in list(self._troubles.values())
            if time.monotonic() > since + _QUIET_SECONDS
        }
        for kind in lasting.keys() - self._reported:
            self._report(f"waiting: {lasting[kind]}")
        self._reported |= lasting.keys()
        if self._reported and not self._troubles:
            self._reported.clear()
            self._report("the trouble is over; work goes on")

    def _dispatch(self) -> None:
        assert self._keeper
        try:
            if not self._broker_seen or self._keeper.lacks_broker:
                check_broker(self.broker_url)
                self._broker_seen = True
                self._keeper.lacks_broker = False
            elif time.monotonic() > self._next_ping:
                self._dispatcher.ping()
                self._next_ping = time.monotonic() + _PING_SECONDS
            while not self._keeper.is_busy and self._dispatcher.dispatch(self.name):
                pass
        except ServiceError:
            self._keeper.lacks_broker = True
            raise
        self._ending.wait(self._database.polling_pause)
