"""Processes that read, check, hash and store the blocks of a large submission."""

import contextlib
import functools
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from typing import Any, Self, TypeVar

Answer = TypeVar("Answer")


class Readers:
    """A context manager. With a `count` of 0, or once one of them is lost, the caller does their work.

    On Linux they are forked, and so need no imports. Enter it before any thread is started or any store opened.
    """

    def __init__(self, count: int = 0) -> None:
        self.count = count
        self._pool: ProcessPoolExecutor | None = None
        self._processes: set[multiprocessing.process.BaseProcess] = set()

    def __enter__(self) -> Self:
        if self.count:
            others = set(multiprocessing.active_children())
            context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
            # Some sandboxes have no semaphores.
            with contextlib.suppress(OSError, NotImplementedError):
                self._pool = ProcessPoolExecutor(self.count, context, initializer=_start, initargs=(os.getpid(),))
                for _ in range(self.count):
                    self._pool.submit(int)
            self._processes = set(multiprocessing.active_children()) - others
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """A block that is being stored is given up: it becomes jobs whole or not at all."""
        pool = self._pool
        self._pool = None
        if pool is not None:
            for process in self._processes:
                process.kill()
            pool.shutdown(cancel_futures=True)

    def start(self, work: Callable[..., Answer], *arguments: Any) -> Callable[[], Answer]:
        """Returns what waits for the answer. The work must be safe to do twice."""
        here = functools.partial(work, *arguments)
        if self._pool is not None:
            with contextlib.suppress(BrokenExecutor):
                return functools.partial(_awaited, self._pool.submit(here), here)
        return here


def _awaited(future: Future[Answer], here: Callable[[], Answer]) -> Answer:
    try:
        return future.result()
    except BrokenExecutor:
        return here()


def _start(parent: int) -> None:
    # A terminal signals the whole group, and the parent answers for all.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGHUP, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=follow_parent, args=(parent,), daemon=True).start()


def follow_parent(parent: int) -> None:
    """End this process when that one has ended."""
    while os.getppid() == parent:
        time.sleep(0.25)
    os._exit(1)
