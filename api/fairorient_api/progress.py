"""A batch's progress on standard error: a bar on a terminal, and a line now and then in a log."""

import datetime
import sys
import time
from collections import deque
from typing import Self

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn

from fairorient_api.steps import steps_in_words
from fairorient_api.text import printable
from fairorient_db.records import BatchStatus

_RATE_SECONDS = 20
_LINE_SECONDS = 5


class BatchProgress:
    """A context manager. What is written to standard error meanwhile appears above the bar."""

    def __init__(self) -> None:
        console = Console(stderr=True)
        columns = BarColumn(bar_width=24), TextColumn("{task.description}", markup=False)
        self._bar = Progress(*columns, console=console, transient=True, redirect_stdout=False, refresh_per_second=5)
        self._live = console.is_interactive
        self._task = self._bar.add_task("starting", total=None)
        self._samples: deque[tuple[float, int]] = deque()
        self._began = time.monotonic()
        self._next_line = self._began + 1

    def __enter__(self) -> Self:
        if self._live:
            self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._live:
            self._bar.stop()

    def update(self, status: BatchStatus, *, reading: bool = False) -> None:
        now, counts = time.monotonic(), status["counts"]
        left = counts["queued"] + counts["running"]
        ended = status["total"] - left
        self._samples.append((now, ended))
        while len(self._samples) > 2 and self._samples[1][0] < now - _RATE_SECONDS and self._samples[1][1] < ended:
            self._samples.popleft()
        since, before = self._samples[0]
        rate = (ended - before) / max(now - since, 0.1)
        phrases = [f"{ended:,} of {status['total']:,} jobs"]
        if rate > 0:
            phrases.append(f"{rate:,.0f}/s" if rate >= 10 else f"{rate:.2g}/s")
        if reading:
            phrases.append("still reading")
        elif rate > 0:
            phrases.append(f"{datetime.timedelta(seconds=round(left / rate))} left")
        slow = (each for each in status["progress"] if each["steps"] and each["seconds"] > 2)
        if job := next(slow, None):
            phrases.append(printable(f"{(job['name'] or '')[:30]} at {steps_in_words(job)}"))
        self._bar.update(self._task, description=", ".join(phrases), completed=ended, total=status["total"])
        if not self._live and now > self._next_line:
            print(", ".join(phrases), file=sys.stderr, flush=True)
            self._next_line = now + max(_LINE_SECONDS, (now - self._began) / 10)
