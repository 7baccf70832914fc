"""`fairorient submit`: queue a batch on a running service."""

import contextlib
import time
from typing import TYPE_CHECKING, Annotated, cast

import typer

from fairorient.formats import ReadOptions
from fairorient.model.question import Question
from fairorient_api.cli import wording
from fairorient_api.cli.batch_names import batch_name_for
from fairorient_api.cli.certificates import Coverage, coverage
from fairorient_api.cli.connection import connected, is_remote
from fairorient_api.cli.flag_groups import with_flags
from fairorient_api.cli.inputs import Inputs, Paths, reader_flags
from fairorient_api.cli.question_flags import Fresh, Prove, option_flags, question_flags
from fairorient_api.cli.submission import at_least_one, readers_for, tallied
from fairorient_api.cli.terminal import AsJson, say, show
from fairorient_api.cli.wording import counted
from fairorient_api.progress import BatchProgress
from fairorient_db.options import Options
from fairorient_db.records import MOST_PRIORITY, BatchStatus

if TYPE_CHECKING:
    from fairorient_api.client.client import Client
    from fairorient_api.local import Local

_POLL_SECONDS = 0.25
_UNATTENDED_SECONDS = 10


@with_flags(questions=question_flags, options=option_flags, reading=reader_flags)
def submit(
    paths: Paths,
    questions: tuple[Question, ...],
    options: Options,
    reading: ReadOptions,
    batch: Annotated[
        str | None, typer.Option(metavar="NAME", help="By default, named after the input and the questions.")
    ] = None,
    priority: Annotated[
        int | None, typer.Option(min=-MOST_PRIORITY, max=MOST_PRIORITY, metavar="P", help="Higher goes first.")
    ] = None,
    wait: Annotated[bool, typer.Option("--wait", help="Show progress until the batch is done.")] = False,
    fresh: Fresh = False,
    prove: Prove = False,
    as_json: AsJson = False,
) -> None:
    """Queue a batch on a running service: through FAIRORIENT_URL if that is set, else straight into its store.

    Submitting the same again adds nothing.
    """
    name = batch_name_for(paths, questions, reading) if batch is None else batch
    options = options._replace(fresh=fresh, prove=prove).read_with(reading.in_words())
    inputs = Inputs(paths, reading)
    with contextlib.ExitStack() as stack:
        if is_remote():
            service = stack.enter_context(connected())
            receipts = service.submit_portions(name, inputs, questions, options, priority)
        else:
            items = at_least_one(inputs.in_blocks(), inputs)
            readers = stack.enter_context(readers_for(paths))
            service = stack.enter_context(connected())
            receipts = cast("Local", service).submit_portions(
                name, items, questions, options, priority, readers=readers
            )
        tally = tallied(receipts, inputs)
        line = f"Batch {name}: {counted(tally['new'], 'new instance')}, {tally['reused']:,} reused, "
        line += f"{inputs.rejected:,} rejected; {counted(tally['added'], 'job')} added"
        if wait:
            say(line)
        status = _wait(service, name) if wait else service.status(name)
        if wording.is_unattended(status):
            say(wording.no_worker(name))
        certified = coverage(service, name) if prove and wait else Coverage(lines=[], missing=0)
    lines = wording.batch(status) + certified.lines if wait else [line]
    lines.append(f"See the results: fairorient results {wording.batch_flag(name)}")
    show([{**status, "submitted": {**tally, "rejected": inputs.rejected}}], lines, as_json)
    unanswered = status["total"] - status["counts"]["solved"] + certified.missing
    raise typer.Exit(inputs.exit_status(unanswered if wait else 0))


def _wait(service: "Local | Client", name: str) -> BatchStatus:
    look_at = time.monotonic() + _UNATTENDED_SECONDS
    with BatchProgress() as progress:
        try:
            while not (status := service.status(name))["done"]:
                progress.update(status)
                if time.monotonic() > look_at:
                    look_at = float("inf")
                    if not service.workers():
                        say("waiting: no worker is up; `fairorient up` or `fairorient worker` starts one")
                time.sleep(_POLL_SECONDS)
        except KeyboardInterrupt:
            say(f"the batch goes on; `fairorient cancel {wording.batch_flag(name)}` stops it")
            raise
    return status
