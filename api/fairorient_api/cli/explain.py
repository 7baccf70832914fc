"""`fairorient explain`: a "no" that a person can read."""

import sys
from typing import Annotated, Any

import typer

from fairorient import InputError, Obstruction, Result
from fairorient.formats import ReadOptions
from fairorient.model.question import Question
from fairorient.proofs.obstruction import obstruction_of
from fairorient_api.cli.answers import answers
from fairorient_api.cli.flag_groups import with_flags
from fairorient_api.cli.inputs import Inputs, Paths, reader_flags
from fairorient_api.cli.question_flags import option_flags, question_flags
from fairorient_api.cli.terminal import print_json, printable
from fairorient_db.options import Options


@with_flags(questions=question_flags, options=option_flags, reading=reader_flags)
def explain(
    paths: Paths,
    questions: tuple[Question, ...],
    options: Options,
    reading: ReadOptions,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON Lines, and nothing else.")] = False,
) -> None:
    """Name a minimal set of agents who cannot all be satisfied, with their goods and the reason."""
    if questions[0].goal_row.takes_values:
        raise InputError("explain needs values; to explain a counterexample, pipe `solve --json` into `explain -`")
    inputs = Inputs(paths, reading)
    unanswered = 0
    for result in answers(inputs, tuple(question._replace(goal="exists") for question in questions), options):
        obstruction = None
        if result.exists is False:
            obstruction = obstruction_of(result, options.time_limit, options.memory_limit)
        unanswered += result.exists is None or (obstruction is not None and not obstruction.minimal)
        if as_json:
            print_json(_record(result, obstruction))
        else:
            print("\n".join(map(printable, obstruction.lines() if obstruction else [result])))
        sys.stdout.flush()
    raise typer.Exit(inputs.exit_status(unanswered))


def _record(result: Result, obstruction: Obstruction | None) -> dict[str, Any]:
    """`exists` tells a fair instance from one that is undecided."""
    record = {"name": result.name, "fairness": result.fairness, "status": result.status, "exists": result.exists}
    if obstruction is None:
        return record | dict.fromkeys(("agents", "goods", "edges", "steps", "minimal")) | {"error": result.error}
    return record | obstruction.to_dict() | {"error": None}
