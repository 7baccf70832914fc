"""`fairorient run`: store, queue, solve on Celery workers, and summarise."""

import contextlib
import gc
import sys
import time
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Annotated, Self

import typer

from fairorient import InputError
from fairorient.formats import ReadOptions
from fairorient.model.question import Question
from fairorient_api.cli.batch_names import batch_name_for
from fairorient_api.cli.certificates import Coverage, coverage
from fairorient_api.cli.flag_groups import with_flags
from fairorient_api.cli.inputs import Inputs, reader_flags
from fairorient_api.cli.processes import stop_on_signals
from fairorient_api.cli.question_flags import Fresh, Prove, option_flags, question_flags
from fairorient_api.cli.submission import at_least_one, readers_for, tallied
from fairorient_api.cli.summary import summary, table_of
from fairorient_api.cli.terminal import printable, say
from fairorient_api.local import Local
from fairorient_api.progress import BatchProgress
from fairorient_db.options import Options
from fairorient_db.records import MOST_PRIORITY, BatchStatus, Receipt
from fairorient_db.storage.text import batch_name
from fairorient_db.store import Store
from fairorient_worker.broker import log_path
from fairorient_worker.settings import default_processes
from fairorient_worker.stack import Stack

_SHORTEST_PAUSE, _LONGEST_PAUSE = 0.05, 0.4
_PATIENCE_SECONDS = 600


@with_flags(questions=question_flags, options=option_flags, reading=reader_flags)
def run(
    questions: tuple[Question, ...],
    options: Options,
    reading: ReadOptions,
    paths: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="PATH...", help="Files, folders, archives, or - for standard input.", show_default=False
        ),
    ] = None,
    batch: Annotated[
        str | None, typer.Option(metavar="NAME", help="By default, named after the input and the questions.")
    ] = None,
    workers: Annotated[
        int | None, typer.Option(min=0, metavar="N", help="Processes to start. By default, one a core.")
    ] = None,
    priority: Annotated[
        int | None,
        typer.Option(min=-MOST_PRIORITY, max=MOST_PRIORITY, metavar="P", help="Higher goes first on shared workers."),
    ] = None,
    fresh: Fresh = False,
    prove: Prove = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print the results as JSON Lines, and nothing else.")] = False,
) -> None:
    """Store the instances, solve them on Celery workers, and summarise.

    Starts whatever no URL points to, and stops it afterwards. The same command again resumes.
    With `--batch` and no PATH, it solves what that batch still has queued, and with `--prove` certifies it.
    """
    options = options._replace(fresh=fresh)
    if not paths and batch is None:
        raise InputError("give a PATH to solve, or --batch NAME to finish a stored batch")
    if not paths and (questions != question_flags() or options != Options() or priority is not None):
        raise InputError(
            "stored jobs keep their questions and priority; give their PATH again, or use `limit` or `retry`"
        )
    options = options._replace(prove=prove).read_with(reading.in_words())
    began = time.monotonic()
    stop_on_signals()
    name = batch_name_for(paths or [], questions, reading) if batch is None else batch
    batch_name(name)
    inputs = Inputs(paths or [], reading)
    items = at_least_one(inputs.in_blocks(), inputs) if paths else None
    with readers_for(paths or []) as readers, Local(create=bool(paths), patience=_PATIENCE_SECONDS) as store:
        if items is None:
            store.status(name)
            if prove:
                store.certify(name)
        processes = default_processes() if workers is None else workers
        with ThreadPoolExecutor(1) as meanwhile, _Session(store, processes, name) as session:
            if items is not None:
                receipts = store.submit_portions(
                    name, items, questions, options, priority, resume=True, readers=readers
                )
                tallied(session.shown(receipts), inputs)
            readers.close()
            status = session.wait()
            table = meanwhile.submit(table_of, store, name)  # while the workers stop
        rejected = inputs.rejected
        if as_json:
            _print_results(store, name)
        certified = coverage(store, name) if prove else Coverage(lines=[], missing=0)
        for line in summary(store, status, table.result(), rejected, time.monotonic() - began, certified.lines):
            print(printable(line), file=sys.stderr if as_json else sys.stdout)
    raise typer.Exit(1 if rejected or certified.missing or status["counts"]["solved"] < status["total"] else 0)


def _print_results(store: Store, name: str) -> None:
    from fairorient_api.exports import exported
    from fairorient_db.results.queries import Export

    sys.stdout.buffer.writelines(exported(store.select([name], Export.of()), Export.of()))


class _Session:
    """A context manager: the workers of one batch, and its progress."""

    def __init__(self, store: Store, processes: int, name: str) -> None:
        self.store = store
        self.name = name
        self.stack = Stack(store, processes, say, batch=name, log=log_path("workers"))
        self.progress = BatchProgress()
        self._processes = processes

    def __enter__(self) -> Self:
        with contextlib.ExitStack() as parts:
            parts.enter_context(self.stack)
            parts.enter_context(self.progress)
            self._parts = parts.pop_all()
        # Most objects are the libraries' own, and would be searched for cycles again and again.
        gc.freeze()
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        if kind is KeyboardInterrupt:
            say(f"stopping; what is solved is stored in batch {self.name}, and the same command finishes the rest")
        self._parts.close()

    def shown(self, receipts: Iterable[Receipt]) -> Iterator[Receipt]:
        for receipt in receipts:
            yield receipt
            if receipt.new or receipt.reused:
                self._look(reading=True)

    def wait(self) -> BatchStatus:
        """Looks often at first, so that a small batch ends promptly, and then leaves the cores to the workers."""
        if not self._processes and not self.store.workers():
            say("no worker is up yet; start one with `fairorient worker`")
        pause = _SHORTEST_PAUSE
        while not (status := self._look())["done"]:
            self.stack.check(patient=False)
            time.sleep(pause)
            pause = min(1.05 * pause, _LONGEST_PAUSE)
        return status

    def _look(self, *, reading: bool = False) -> BatchStatus:
        status = self.store.status(self.name)
        self.progress.update(status, reading=reading)
        return status
