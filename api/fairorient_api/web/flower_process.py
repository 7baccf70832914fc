"""Keep `fairorient flower` running beside `up`, in a process that cannot outlive it."""

import socket
import sys
import time
from collections.abc import Callable
from typing import Self

from fairorient_api.protocol import secret
from fairorient_api.web.server import reachable, url_of
from fairorient_worker.broker import log_path
from fairorient_worker.errors import ServiceError
from fairorient_worker.tether import Tethered

PASSWORD = "FAIRORIENT_FLOWER_PASSWORD"
PORT = 5555

_START_SECONDS = 60
_LOOK_SECONDS = 2


def guarding_variable() -> str:
    """The one that holds Flower's secret. It shows what the API does, so without a password it takes the token."""
    if secret(PASSWORD) is None and secret("FAIRORIENT_TOKEN") is not None:
        return "FAIRORIENT_TOKEN"
    return PASSWORD


class FlowerProcess:
    """A context manager. It takes over the address of `listener`, and its secrets from the environment."""

    def __init__(self, listener: socket.socket, report: Callable[[str], object]) -> None:
        self._address, self._report = reachable(listener), report
        self.url = url_of(*self._address)
        place = ["--host", listener.getsockname()[0], "--port", str(self._address[1])]
        self._command = [sys.executable, "-P", "-m", "fairorient_api", "flower", *place]
        listener.close()

    def __enter__(self) -> Self:
        with log_path("flower").open("ab") as log:
            self._process = Tethered(self._command, log)
        self._next_look = time.monotonic() + _START_SECONDS
        return self

    def __exit__(self, *_: object) -> None:
        self._process.stop()

    def wait(self) -> None:
        """Until it listens, so that it sees the first task."""
        while not self._listens():
            if time.monotonic() > self._next_look:
                raise ServiceError(f"Flower does not start; see {log_path('flower')}, or give --no-flower")
            time.sleep(0.05)
        self._next_look = 0

    def keep_up(self) -> None:
        if time.monotonic() > self._next_look:
            self._next_look = time.monotonic() + _LOOK_SECONDS
            if not self._listens():
                self._report("Flower stopped, and is started again")
                self.__exit__()
                self.__enter__()

    def _listens(self) -> bool:
        try:
            socket.create_connection(self._address, timeout=1).close()
        except OSError as error:
            return isinstance(error, TimeoutError)
        return True
