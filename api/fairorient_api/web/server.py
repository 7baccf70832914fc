"""Addresses to listen on, and the API's server."""

import contextlib
import logging
import socket
import threading
import time
from collections.abc import Iterator
from typing import Any

from fairorient import InputError
from fairorient_api.protocol import is_loopback
from fairorient_db import tcp, urls
from fairorient_worker.errors import ServiceError

_GRACE_SECONDS = 3


def bound(host: str, port: int, secret: str | None, variable: str) -> socket.socket:
    """A socket that does not listen yet. Beyond loopback it needs the secret that `variable` sets."""
    if secret is None and not is_loopback(host):
        raise InputError(f"listening on {host!r} would let other machines in; set {variable} first")
    try:
        found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
        family, kind, protocol, _, address = min(found, key=lambda each: each[0] != socket.AF_INET)
        with contextlib.ExitStack() as cleanup:
            listener = cleanup.enter_context(socket.socket(family, kind, protocol))
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            # Its connections inherit these, so that the upload of a host that vanishes is given up.
            tcp.keep_alive(listener, tcp.keepalive_options())
            listener.bind(address)
            cleanup.pop_all()
    except (OSError, UnicodeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise ServiceError(f"cannot listen on {host} port {port}: {cause}; choose another") from None
    return listener


def reachable(listener: socket.socket) -> tuple[str, int]:
    """Where this machine finds it."""
    host, port = listener.getsockname()[:2]
    return {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host), port


def url_of(host: str, port: int) -> str:
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def log_without_passwords(*secret_urls: str) -> None:
    class Formatter(logging.Formatter):
        def format(self, record: logging.LogRecord) -> str:
            return urls.without_passwords(super().format(record), *secret_urls)

    handler = logging.StreamHandler()
    handler.setFormatter(Formatter("%(asctime)s %(name)s: %(message)s"))
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)


@contextlib.contextmanager
def serving(app: Any, listener: socket.socket) -> Iterator[threading.Thread]:
    """Serve in a thread. At the end, requests under way get a few seconds, and are then cut off."""
    import uvicorn

    config = uvicorn.Config(
        app,
        lifespan="off",
        ws="none",
        log_config=None,
        access_log=False,
        server_header=False,
        proxy_headers=False,
        timeout_keep_alive=75,
        timeout_graceful_shutdown=_GRACE_SECONDS,
    )
    server = uvicorn.Server(config)
    thread = threading.Thread(target=server.run, args=([listener],), name="http", daemon=True)
    thread.start()
    try:
        while not server.started:
            if not thread.is_alive():
                raise ServiceError("the HTTP server does not start")
            time.sleep(0.01)
        yield thread
    finally:
        server.should_exit = True
        thread.join(_GRACE_SECONDS + 1)
