"""`fairorient up`: keep the HTTP API, workers, a reaper and Flower running."""

import contextlib
import os
import socket
import time
from typing import Annotated, Any

import typer

from fairorient_api.cli.flag_groups import with_flags
from fairorient_api.cli.policy_flags import policy_flags
from fairorient_api.cli.processes import stop_on_signals
from fairorient_api.cli.terminal import printable, say
from fairorient_api.local import Local
from fairorient_api.protocol import secret
from fairorient_api.web import flower_process
from fairorient_api.web.flower_process import PASSWORD, FlowerProcess, guarding_variable
from fairorient_api.web.server import bound, log_without_passwords, reachable, serving, url_of
from fairorient_api.web.settings import WebSettings
from fairorient_db import urls
from fairorient_db.queue.limits import Policy
from fairorient_worker.broker import log_path
from fairorient_worker.errors import ServiceError
from fairorient_worker.settings import default_processes
from fairorient_worker.stack import Stack

_LOOPBACK = "127.0.0.1"


def _port(help: str) -> Any:
    return typer.Option(min=0, max=65535, metavar="P", help=help)


def _host(whose: str, variable: str) -> Any:
    return typer.Option(metavar="ADDRESS", help=f"{whose} address. Beyond loopback it needs {variable}.")


@with_flags(policy=policy_flags)
def up(
    policy: Policy,
    port: Annotated[int, _port("Of the API and the pages. 0 takes a free one.")] = 8000,
    flower_port: Annotated[
        int | None, _port(f"By default {flower_process.PORT}, or a free one if that is taken.")
    ] = None,
    workers: Annotated[
        int | None, typer.Option(min=0, metavar="N", help="Processes to start. By default, one a core.")
    ] = None,
    host: Annotated[str, _host("The API's", "FAIRORIENT_TOKEN")] = _LOOPBACK,
    flower_host: Annotated[str, _host("Flower's", f"{PASSWORD} or FAIRORIENT_TOKEN")] = _LOOPBACK,
    flower: Annotated[bool, typer.Option(help="Whether to start Flower.")] = True,
) -> None:
    """Keep the HTTP API, its pages, workers and Flower running until interrupted.

    It uses the database and the broker that the environment names, and embedded ones otherwise.
    """
    stop_on_signals()
    # Arrow's own allocator would keep the memory of a Parquet export for as long as the service runs.
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    settings, processes = WebSettings.from_environment(), default_processes() if workers is None else workers
    with contextlib.suppress(KeyboardInterrupt), contextlib.ExitStack() as parts:
        listener = parts.enter_context(bound(host, port, settings.token, "FAIRORIENT_TOKEN"))
        monitor = FlowerProcess(_flower_listener(flower_host, flower_port, port), say) if flower else None
        store = parts.enter_context(Local())
        stack = parts.enter_context(Stack(store, processes, say, log=log_path("workers"), policy=policy, governs=True))
        log_without_passwords(store.url, stack.broker_url)
        if monitor:
            parts.enter_context(monitor)

        from fairorient_api.web.app import make_app

        app = make_app(store, stack.broker_url, settings, monitor.url if monitor else None)
        if monitor:
            monitor.wait()
        server = parts.enter_context(serving(app, listener))
        places = {
            "API and pages": url_of(*reachable(listener)) + _beyond(host, "FAIRORIENT_TOKEN"),
            "Flower": monitor and monitor.url + _beyond(flower_host, guarding_variable()),
            "Store": store.shown,
            "Broker": urls.shown(stack.broker_url),
            "Workers": f"{processes}; log in {log_path('workers')}" if processes else None,
        }
        lines = [printable(f"{name + ':':<15}{place}") for name, place in places.items() if place]
        print(*lines, "Ctrl-C stops it.", sep="\n", flush=True)
        while server.is_alive():
            stack.check()
            if monitor:
                monitor.keep_up()
            time.sleep(0.2)
        raise ServiceError("the HTTP server stopped")
    say("stopped; what is queued goes on at the next start")


def _flower_listener(host: str, port: int | None, api_port: int) -> socket.socket:
    if port and port == api_port:
        raise ServiceError(f"the API and Flower cannot share port {port}")
    variable = guarding_variable()
    if port is None and api_port != flower_process.PORT:
        with contextlib.suppress(ServiceError):
            return bound(host, flower_process.PORT, secret(variable), variable)
    return bound(host, port or 0, secret(variable), variable)


def _beyond(host: str, variable: str) -> str:
    notes = ["on every interface"] * (host in ("0.0.0.0", "::")) + [f"asks for {variable}"] * bool(secret(variable))
    return f" ({'; '.join(notes)})" if notes else ""
