"""Ctrl-C while a kernel is compiled or loaded. LLVM calls Python functions then, and crashes if one of them raises."""

import contextlib
import signal
import threading
from collections.abc import Iterator
from types import FrameType


def _is_within_llvm(frame: FrameType | None) -> bool:
    while frame is not None and not str(frame.f_globals.get("__name__")).startswith("llvmlite.binding"):
        frame = frame.f_back
    return frame is not None


@contextlib.contextmanager
def held_back_within_llvm() -> Iterator[None]:
    """An interrupt that comes there is raised at the end. A handler other than Python's own is left alone."""
    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    is_waiting = False

    def handle(number: int, frame: FrameType | None) -> None:
        nonlocal is_waiting
        is_waiting = _is_within_llvm(frame)
        if not is_waiting:
            raise KeyboardInterrupt

    try:
        signal.signal(signal.SIGINT, handle)
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        if is_waiting:
            raise KeyboardInterrupt
