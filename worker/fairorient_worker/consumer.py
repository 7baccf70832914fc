"""The Celery worker that a keeper starts: a main process, and a pool that runs the two tasks.

The main process never opens the store, because a connection must not cross a fork. It ends, with its pool, when
the pipe from its keeper closes.
"""

import contextlib
import gc
import logging
import os
import shutil
import signal
import threading
import warnings
from pathlib import Path
from typing import Any

import psutil
import redis
from celery import signals
from celery.concurrency.asynpool import AsynPool
from celery.concurrency.prefork import TaskPool
from celery.exceptions import CPendingDeprecationWarning, SecurityWarning, WorkerLostError
from celery.worker.consumer import Consumer
from celery.worker.state import maybe_shutdown

from fairorient_db import urls
from fairorient_db.readers import follow_parent
from fairorient_db.storage.database import Database
from fairorient_worker import helper, kernels, packs, slots
from fairorient_worker.context import Context, log
from fairorient_worker.messages import TASKS, Dispatcher, make_app
from fairorient_worker.orders import GROW, RECONNECT, Orders, process_name
from fairorient_worker.settings import Settings, recycling_bytes

# Faults that the service mends, which need no traceback in Celery's log.
_EXPECTED = (WorkerLostError, redis.ConnectionError, redis.TimeoutError)

_orders = Orders.from_environment()
_ending = threading.Event()
_context: Context
# An entry for each further process that the keeper has asked for.
_wanted: list[int] = []
_seems_deaf = threading.Event()

app = make_app(_orders.broker_url)


def _reconnect_if_deaf() -> None:
    """Celery answers this error by connecting anew, and its running tasks go on."""
    if _seems_deaf.is_set():
        _seems_deaf.clear()
        raise redis.ConnectionError("messages do not arrive")


class _Processes(AsynPool):
    @property
    def timers(self) -> dict[Any, float]:
        """A process may close its pipes before it can be waited for, and Celery would look again only in 5 s."""
        return {self.maintain_pool: 0.25, _reconnect_if_deaf: 0.25}

    def maintain_pool(self) -> None:
        while _wanted:
            _wanted.pop()
            self.grow()
        super().maintain_pool()

    def process_flush_queues(self, process: Any) -> None:
        """Celery calls this for each process that has ended, and only here is the cause known."""
        if process.exitcode is not None:
            with contextlib.suppress(OSError):
                slots.obituary(Path(_orders.folder), process.pid).write_text(str(process.exitcode))
        super().process_flush_queues(process)


class _Pool(TaskPool):
    Pool = _Processes

    @property
    def num_processes(self) -> int:
        """Celery takes no message while this many tasks run, and would not notice that the pool has grown."""
        return int(self._pool._processes if self._pool else self.limit)


class _Consumer(Consumer):
    def ensure_connected(self, connection: Any) -> Any:
        """Celery would wait up to half a minute between its tries, and so long after the broker is back.

        The dispatcher tells the user meanwhile what is wrong.
        """
        connection.ensure_connection(interval_start=0.5, interval_step=0, callback=maybe_shutdown)
        _seems_deaf.clear()
        return super().ensure_connected(connection)


# The keywords of a message are for people, who read them in Flower. A process turns from packs to chunks and
# back, so that neither starves the other.


@app.task(name=TASKS["pack"])
def solve_pack(lease: int, **_: Any) -> str:
    summary = packs.solve_pack(_context, lease)
    _context.dispatch(_orders.worker, chunks_first=True)
    return summary


@app.task(name=TASKS["chunks"])
def compute_chunks(lease: int, **_: Any) -> str:
    summary = helper.compute_chunks(_context, lease)
    _context.dispatch(_orders.worker, chunks_first=False)
    return summary


class _WithoutPasswords(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        if record.exc_info and issubclass(record.exc_info[0] or Exception, _EXPECTED):
            record.exc_info = record.exc_text = None
        return urls.without_passwords(super().format(record), _orders.database_url, _orders.broker_url)


@signals.setup_logging.connect
def _set_up_logging(**_: Any) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(_WithoutPasswords("%(asctime)s [%(process)d] %(message)s"))
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    logging.raiseExceptions = False


@signals.worker_process_init.connect
def _start_process(**_: Any) -> None:
    global _context
    # Linux kills the pool with its parent; other systems need this.
    threading.Thread(target=follow_parent, args=(os.getppid(),), daemon=True).start()
    try:
        kernels.load_common_kernels()
        settings, database = Settings.from_environment(), Database(_orders.database_url, patience=2, by_index=True)
        dispatcher = Dispatcher(database, _orders.broker_url, _orders.store_id, settings.periods)
        slot = slots.create(Path(_orders.folder), os.getpid())
        kernels.note_compiling(slot)
        process = process_name(_orders.worker, os.getpid())
        _context = Context(_orders.worker, process, settings, database, dispatcher, slot)
    except Exception:
        # Celery would log it, and then hand tasks to a process that cannot run them.
        log.exception("a pool process cannot start")
        os._exit(1)


@signals.worker_before_create_process.connect
def _replace_nobody_at_the_end(**_: Any) -> None:
    if _ending.is_set():
        threading.Event().wait()


@signals.worker_ready.connect
def _report_ready(**_: Any) -> None:
    # A terminal signals the whole group, and the keeper answers for all.
    for number in (signal.SIGINT, signal.SIGHUP):
        signal.signal(number, signal.SIG_IGN)
    Path(_orders.folder, "ready").touch()


def _follow_keeper() -> None:
    try:
        while asked := os.read(0, 64):
            _wanted.extend(range(asked.count(GROW)))
            if RECONNECT in asked:
                _seems_deaf.set()
        _ending.set()
        logging.disable()
        pool = psutil.Process().children(recursive=True)
        for process in pool:
            with contextlib.suppress(psutil.Error):
                process.kill()
        shutil.rmtree(_orders.folder, ignore_errors=True)
        psutil.wait_procs(pool, timeout=5)
    finally:
        os._exit(0)


def main() -> None:
    threading.Thread(target=_follow_keeper, daemon=True).start()
    # These advise options that `fairorient worker` does not have.
    warnings.simplefilter("ignore", CPendingDeprecationWarning)
    warnings.simplefilter("ignore", SecurityWarning)
    start_method = Settings.from_environment().start_method
    if start_method == "fork":
        kernels.load_common_kernels()
        gc.freeze()
    app.conf.update(
        include=[__name__],
        worker_consumer=_Consumer,
        worker_pool=_Pool,
        worker_pool_start_method=start_method,
        worker_proc_alive_timeout=600,
        worker_max_memory_per_child=recycling_bytes(_orders.processes) // 1024,
    )
    options = [f"--hostname={_orders.worker}", f"--concurrency={_orders.processes}", f"--queues={_orders.queue}"]
    app.start(["--quiet", "worker", *options, "--without-mingle", "--without-gossip"])
