"""`fairorient enumerate`: print every complete fair orientation."""

import itertools
import sys
from typing import Annotated

import typer

from fairorient import Instance
from fairorient.enumeration import within_limits
from fairorient.formats import ReadOptions
from fairorient.model.goals.count import counted
from fairorient.model.question import Question
from fairorient.runtime.budget import Stopped
from fairorient.runtime.kernels import load_sparingly
from fairorient_api.cli.answers import asked
from fairorient_api.cli.flag_groups import with_flags
from fairorient_api.cli.inputs import Inputs, Paths, reader_flags
from fairorient_api.cli.question_flags import count_flags, limit_flags
from fairorient_api.cli.terminal import print_json, say
from fairorient_db.options import Options


@with_flags(questions=count_flags, limits=limit_flags, reading=reader_flags)
def enumerate(
    paths: Paths,
    questions: tuple[Question, ...],
    limits: Options,
    reading: ReadOptions,
    limit: Annotated[
        int | None, typer.Option(min=0, max=sys.maxsize, metavar="N", help="At most this many for each question.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", hidden=True)] = True,
) -> None:
    """Print each complete fair orientation or allocation as a line of JSON, as soon as it is found."""
    load_sparingly()
    inputs = Inputs(paths, reading)
    unfinished = 0
    for instance, question in asked(inputs, lambda _: questions, limits):
        unfinished += not _print_all(instance, question, limits, limit)
    raise typer.Exit(inputs.exit_status(unfinished))


def _print_all(instance: Instance, question: Question, limits: Options, limit: int | None) -> bool:
    """False if the time or the memory ran out."""
    found = within_limits(instance, question, seconds=limits.time_limit, megabytes=limits.memory_limit)
    further = question.further_keys()
    printed = 0
    try:
        for owners in itertools.islice(found, limit):
            print_json({"name": instance.name, "fairness": question.fairness, **further, "orientation": owners})
            sys.stdout.flush()
            printed += 1
    except Stopped as stop:
        noun = "allocations" if question.anyone else "orientations"
        say(f"{instance.name}: {stop.status} after {printed} {question.notion.label} {noun}; there may be more")
        return False
    if printed == 0 and limit != 0:
        say(f"{instance.name}: {question.describe(counted(0), instance)}")
    return True
