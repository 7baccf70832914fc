"""Ctrl-C at a moment when it is safe.

To hand back a kernel's arrays and named tuples, numba calls Python functions, and crashes if one of them raises. So
does LLVM while it loads a kernel. A signal is handled just there, and then waits for the next poll of the budget.
"""

import contextlib
import signal
import threading
from collections.abc import Iterator
from types import FrameType

#: Not empty while an interrupt waits.
waiting: list[int] = []


def _module_of(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__"))


def _is_called_by_native_code(frame: FrameType | None) -> bool:
    if frame is not None and _module_of(frame).startswith("namedtuple_"):
        return True
    while frame is not None:
        if frame.f_code.co_name == "_numba_unpickle" or _module_of(frame).startswith("llvmlite.binding"):
            return True
        frame = frame.f_back
    return False


def _handle(number: int, frame: FrameType | None) -> None:
    if not _is_called_by_native_code(frame):
        waiting.clear()
        raise KeyboardInterrupt
    waiting.append(number)


def deliver() -> None:
    if waiting and threading.current_thread() is threading.main_thread():
        waiting.clear()
        raise KeyboardInterrupt


@contextlib.contextmanager
def safe() -> Iterator[None]:
    """It stands in for Python's own handler, and leaves any other alone."""
    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    try:
        signal.signal(signal.SIGINT, _handle)
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        deliver()
