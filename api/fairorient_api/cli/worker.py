"""`fairorient worker`: add a worker to a service."""

import contextlib
from typing import Annotated

import typer

from fairorient_api.cli.flag_groups import with_flags
from fairorient_api.cli.policy_flags import policy_flags
from fairorient_api.cli.processes import serve, stop_on_signals
from fairorient_api.cli.terminal import say
from fairorient_db import urls
from fairorient_db.queue.limits import Policy
from fairorient_db.store import Store
from fairorient_worker.settings import default_processes
from fairorient_worker.stack import Stack


@with_flags(policy=policy_flags)
def worker(
    policy: Policy,
    concurrency: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="How many jobs it solves at once. By default, one a core.")
    ] = None,
) -> None:
    """Add a worker to a service, from any machine that reaches its database and its broker.

    It serves every batch until it is interrupted, and then gives its unfinished jobs back.
    """
    stop_on_signals()
    processes = concurrency or default_processes()
    with contextlib.suppress(KeyboardInterrupt), Store() as store, Stack(store, processes, say, policy=policy) as stack:
        places = f"store {store.shown}, broker {urls.shown(stack.broker_url)}"
        say(f"worker {stack.name} starts with concurrency {processes}: {places}")
        serve(stack)
    say("worker stopped")
