"""The clock that time limits and `seconds` are measured on. It stands still while a solve is not at work."""

import contextlib
import threading
import time
from collections.abc import Iterator


class _Pauses(threading.local):
    seconds = 0.0


_pauses = _Pauses()


def now() -> float:
    """Seconds since an arbitrary moment, less this thread's pauses."""
    return time.perf_counter() - _pauses.seconds


@contextlib.contextmanager
def paused() -> Iterator[None]:
    """Stop this thread's clock, as while a kernel is compiled. Pauses may nest."""
    stopped_at = now()
    try:
        yield
    finally:
        _pauses.seconds = time.perf_counter() - stopped_at
