"""`fairorient flower`: Flower alone, as a service of its own."""

import contextlib
import os
import sys
from typing import Annotated

import typer

from fairorient_api.cli.processes import stop_on_signals
from fairorient_api.cli.terminal import say
from fairorient_api.protocol import secret
from fairorient_api.web.flower_process import PASSWORD, PORT, guarding_variable
from fairorient_api.web.monitor import serve_flower
from fairorient_api.web.server import bound, log_without_passwords, reachable, url_of
from fairorient_worker.broker import broker_url

_HOST_HELP = f"Beyond loopback it needs {PASSWORD} or FAIRORIENT_TOKEN."


def flower(
    host: Annotated[str, typer.Option(metavar="ADDRESS", help=_HOST_HELP)] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, metavar="P", help="0 takes a free one.")] = PORT,
) -> None:
    """Show the workers, queues and tasks of a service in Flower. `fairorient up` starts this by itself."""
    stop_on_signals()
    variable = guarding_variable()
    password, broker = secret(variable), broker_url()
    listener = bound(host, port, password, variable)
    log_without_passwords(broker)
    say(f"Flower: {url_of(*reachable(listener))}")
    with contextlib.suppress(KeyboardInterrupt):
        serve_flower(listener, broker, password)
    # Its threads may be waiting for a broker that is gone, and it has nothing to save.
    sys.stderr.flush()
    os._exit(0)
