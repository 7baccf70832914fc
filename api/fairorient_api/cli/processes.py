"""What the commands that keep processes running have in common."""

import signal
import time
from typing import NoReturn

from fairorient_worker.stack import Stack


def stop_on_signals() -> None:
    """A scheduler's SIGTERM and a closed terminal end the command as Ctrl-C does. `nohup` still holds."""
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, signal.default_int_handler)


def serve(stack: Stack) -> NoReturn:
    while True:
        stack.check()
        time.sleep(0.2)
