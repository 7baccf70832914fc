"""The flags by which an administrator limits the jobs of `up` and `worker`."""

from typing import Annotated, Any

import typer

from fairorient_db.queue.limits import Policy


def _flag(name: str, metavar: str, help: str) -> Any:
    variable = f"FAIRORIENT_{name.upper().replace('-', '_')}"
    return typer.Option(f"--{name}", metavar=metavar, envvar=variable, help=help, rich_help_panel="Limits of jobs")


def policy_flags(
    default_time_limit: Annotated[
        float | None, _flag("default-time-limit", "SECONDS", "For a job that has none.")
    ] = None,
    max_time_limit: Annotated[float | None, _flag("max-time-limit", "SECONDS", "No job gets more.")] = None,
    default_memory_limit: Annotated[
        str | None, _flag("default-memory-limit", "SIZE", "For a job that has none.")
    ] = None,
    max_memory_limit: Annotated[str | None, _flag("max-memory-limit", "SIZE", "No job gets more.")] = None,
) -> Policy:
    return Policy.of(default_time_limit, max_time_limit, default_memory_limit, max_memory_limit)
