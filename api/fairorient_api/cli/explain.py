"""`fairorient explain`: a "no" that a person can read."""

import sys
from collections.abc import Iterator
from typing import Annotated, Any

import typer

from fairorient import InputError, Instance, Obstruction, Result
from fairorient.formats import ReadOptions
from fairorient.model.goals import GOALS
from fairorient.model.question import Question
from fairorient.proofs.claims import require_covered
from fairorient.proofs.obstruction import obstruction_of
from fairorient_api.cli.answers import answers
from fairorient_api.cli.claimed_orientations import with_results
from fairorient_api.cli.flag_groups import with_flags
from fairorient_api.cli.inherited_questions import GivenQuestion, brought_claim
from fairorient_api.cli.inputs import Paths, reader_flags
from fairorient_api.cli.question_flags import given_flags, option_flags
from fairorient_api.cli.terminal import print_json, printable, say
from fairorient_db.options import Options


@with_flags(given=given_flags(), options=option_flags, reading=reader_flags)
def explain(
    paths: Paths,
    given: GivenQuestion,
    options: Options,
    reading: ReadOptions,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON Lines, and nothing else.")] = False,
) -> None:
    """Name a minimal set of agents who cannot all be satisfied, with their goods and the reason.

    A result that comes with its instance is judged by its own notion, unless flags say otherwise.
    """
    explained: set[tuple[str | None, int, Question]] = set()

    def asking(instance: Instance) -> Iterator[Question]:
        """An export has an instance once for each goal, and these share one explanation."""
        claim = brought_claim(instance)
        if claim.goal in GOALS and GOALS[claim.goal].takes_values:
            say(f"note: {instance.name}: the result has no counterexample to explain")
            return
        for question in given.questions(claim, goal="exists"):
            require_covered(question)
            if claim.goal is None:
                yield question
            elif (key := (instance.name, hash(instance.content()), question)) not in explained:
                explained.add(key)
                yield question

    for question in given.questions():
        if question.goal_row.takes_values:
            raise InputError("explain needs values; to explain a counterexample, pipe `solve --json` into `explain -`")
        require_covered(question)
    inputs = with_results(paths, reading)
    unanswered = 0
    for result in answers(inputs, asking, options):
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
