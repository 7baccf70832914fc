"""`fairorient prove`: solve, and write a certificate for each answer."""

import sys
from typing import Annotated

import typer

import fairorient
from fairorient import InputError, Instance, RefutedError, Result
from fairorient.formats import ReadOptions
from fairorient.model.question import Question
from fairorient.proofs.claims import require_certifiable, require_covered
from fairorient_api.cli.answers import answers
from fairorient_api.cli.claimed_orientations import with_results
from fairorient_api.cli.flag_groups import with_flags
from fairorient_api.cli.inherited_questions import GivenQuestion, brought_claim
from fairorient_api.cli.inputs import Paths, reader_flags
from fairorient_api.cli.question_flags import given_flags, option_flags
from fairorient_api.cli.terminal import say
from fairorient_db.options import Options


@with_flags(given=given_flags(), options=option_flags, reading=reader_flags)
def prove(
    paths: Paths,
    given: GivenQuestion,
    options: Options,
    reading: ReadOptions,
    as_json: Annotated[bool, typer.Option("--json", hidden=True)] = True,
) -> None:
    """Solve, and print a certificate for each answer as a line of JSON, for `fairorient check`.

    A result that comes with its instance is asked its own question, unless flags say otherwise.
    The limits hold for solving and again for proving. The exit status is 1 unless every answer is certified in full.
    """

    def asking(instance: Instance) -> tuple[Question, ...]:
        return _certifiable(given.questions(brought_claim(instance)))

    _certifiable(given.questions())
    inputs = with_results(paths, reading)
    uncertified = 0
    for result in answers(inputs, asking, options):
        if fault := _certify(result, options):
            say(f"{result.name}: {fault}")
            uncertified += 1
    raise typer.Exit(inputs.exit_status(uncertified))


def _certifiable(questions: tuple[Question, ...]) -> tuple[Question, ...]:
    """Raises InputError unless they all are, before any time goes into solving."""
    for question in questions:
        require_certifiable(question.goal)
        if not question.goal_row.takes_values:
            require_covered(question)
    return questions


def _certify(result: Result, options: Options) -> str | None:
    """Print its certificate, if it has one. Returns what keeps that from settling the question."""
    try:
        certificate = fairorient.prove(result, time_limit=options.time_limit, memory_limit=options.memory_limit)
    except RefutedError as error:
        return f"REFUTED. DO NOT USE THIS ANSWER, and please report it: {error}"
    except InputError as error:
        if result.status in ("solved", "failed"):
            return str(error)
        return f"{result.status}; there is no answer to certify"
    sys.stdout.buffer.write(certificate.to_json())
    sys.stdout.flush()
    if certificate.shortfall:
        return f"the certificate {certificate.shortfall}"
    if result.status != "solved":
        return f"{result.status}; the certificate holds the bounds that the solver reached"
    return None
