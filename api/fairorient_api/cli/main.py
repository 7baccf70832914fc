"""The `fairorient` command. Only the module of the command that is called gets imported."""

import atexit
import contextlib
import gc
import importlib
import io
import keyword
import os
import sys
from collections.abc import Iterator
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

import fairorient
from fairorient_api.cli.terminal import say

# A command's name, its module in this package, and its line in `--help`. The module holds a function of the
# command's name, or a Typer group of that name. It ends with `raise typer.Exit(status)`, or returns for 0.
COMMANDS = {
    "solve": ("solve", "Solve in this process, with no store and no broker."),
    "enumerate": ("orientations", "Print every complete fair orientation."),
    "run": ("run", "Store the instances, solve them on Celery workers, and summarise."),
    "up": ("up", "Keep the HTTP API, workers and Flower running."),
    "submit": ("submit", "Queue a batch on a running service."),
    "worker": ("worker", "Add a worker to a service."),
    "status": ("control", "Show batches, jobs and workers."),
    "results": ("results", "Query, summarise and export stored results."),
    "minimal": ("minimal", "List the minimal failing graphs of a batch of goal always or sweep."),
    "cancel": ("control", "Stop the queued and running jobs of a batch, or one job."),
    "retry": ("control", "Queue again what failed, was cancelled or ran out of budget."),
    "limit": ("control", "Change the limits of queued and running jobs."),
    "certify": ("certificates", "Have the workers certify stored answers."),
    "certificates": ("certificates", "Download the certificates of a batch or a job."),
    "delete": ("control", "Remove a batch or a job, with its results."),
    "export": ("archives", "Write a batch, with its results and certificates, to one file."),
    "import": ("archives", "Take an exported batch into this store."),
    "backup": ("archives", "Copy the SQLite store while work goes on."),
    "flower": ("flower", "Run Flower alone."),
    "migrate": ("migrate", "Make the store, or upgrade it to this release."),
    "generate": ("generate", "Make instances: random families, sweeps and the paper's reductions."),
    "verify": ("verify", "Check any orientation, and list who envies whom."),
    "explain": ("explain", "Name a few agents who cannot all be satisfied, and say why."),
    "prove": ("prove", "Solve, and write a certificate for each answer."),
    "check": ("check", "Check certificates, and export them as DIMACS and DRAT."),
    "draw": ("draw", "Draw an instance or a result as SVG, PNG, DOT or TikZ."),
}

_INTERRUPTED, _PIPE_CLOSED = 130, 141
_OBJECTS_BETWEEN_COLLECTIONS = 100_000


@contextlib.contextmanager
def _plain_errors() -> Iterator[None]:
    """Turn whatever a user can mend into one line and an exit status."""
    try:
        try:
            yield
        finally:
            sys.stdout.flush()
    except BrokenPipeError:
        _discard_output()
        sys.exit(_PIPE_CLOSED)
    except KeyboardInterrupt:
        say("interrupted")
        sys.exit(_INTERRUPTED)
    except fairorient.FairOrientError as error:
        say(f"error: {error}")
        sys.exit(2)
    except OSError as error:
        say(f"error: {error.filename}: {error.strerror}" if error.filename else f"error: {error.strerror or error}")
        _discard_output()
        sys.exit(2)
    except MemoryError:
        say("error: out of memory")
        sys.exit(1)


def _discard_output() -> None:
    """Python flushes standard output once more at exit, and would complain again."""
    with contextlib.suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


class _Commands(TyperGroup):
    def invoke(self, ctx: Any) -> Any:
        with _plain_errors():
            return super().invoke(ctx)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"fairorient {fairorient.__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version and exit.")
    ] = False,
) -> None:
    """Exact envy-free (EF) and EFX orientations of multigraphs."""


def _command(module: str, name: str) -> Any:
    if keyword.iskeyword(name):
        name += "_"
    return getattr(importlib.import_module(f"{__package__}.{module}"), name)


def _application(called: str | None) -> typer.Typer:
    app = typer.Typer(
        cls=_Commands,
        callback=_root,
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode="markdown",
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    for name, (module, summary) in COMMANDS.items():
        if name != called:
            app.command(name, help=summary)(lambda: None)
        elif isinstance(command := _command(module, name), typer.Typer):
            app.add_typer(command, name=name)
        else:
            app.command(name)(command)
    return app


def main(arguments: list[str] | None = None) -> None:
    arguments = sys.argv[1:] if arguments is None else arguments
    # Searching the heap for cycles while importing, and again at exit, would be a good part of a short call.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    with _plain_errors():
        called = next((word for word in arguments if not word.startswith("-")), None)
        _application(called)(args=arguments, prog_name="fairorient")
