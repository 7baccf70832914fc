"""`fairorient solve`: answer in this process, with no store and no broker."""

import sys
from typing import Annotated, Any

import typer

from fairorient import Result
from fairorient.formats import ReadOptions
from fairorient.model.question import Question
from fairorient.model.valuations import good_names
from fairorient_api.cli.answers import answers
from fairorient_api.cli.flag_groups import with_flags
from fairorient_api.cli.inputs import Inputs, Paths, reader_flags
from fairorient_api.cli.question_flags import option_flags, question_flags
from fairorient_api.cli.terminal import print_json, printable
from fairorient_db.options import Options

_GOODS_SHOWN = 30


@with_flags(questions=question_flags, options=option_flags, reading=reader_flags)
def solve(
    paths: Paths,
    questions: tuple[Question, ...],
    options: Options,
    reading: ReadOptions,
    as_json: Annotated[bool, typer.Option("--json", help="Print results as JSON Lines, and nothing else.")] = False,
) -> None:
    """Solve in this process, with no store and no broker."""
    inputs = Inputs(paths, reading)
    unanswered = 0
    for result in answers(inputs, questions, options):
        unanswered += result.status != "solved"
        if as_json:
            print_json(result.to_dict(exact=True))
        else:
            print(_in_words(result))
        sys.stdout.flush()
    raise typer.Exit(inputs.exit_status(unanswered))


def _in_words(result: Result) -> str:
    """The answer, and for a small instance who gets which edge."""
    lines = [str(result)]
    if result.instance.m <= _GOODS_SHOWN and result.orientation:
        bundles: dict[Any, list[str]] = {agent: [] for agent in [*result.instance.agents, None]}
        names = good_names(result.instance.metadata, result.instance.m)
        for (u, v, _, _), name, owner in zip(result.instance.edges, names, result.orientation, strict=True):
            bundles[owner].append(name if isinstance(name, str) else f"{u}-{v}")
        lines += [
            f"  {'donated:' if owner is None else f'{owner} gets'} {', '.join(goods)}"
            for owner, goods in bundles.items()
            if goods
        ]
        lines += [
            f"  {agent} is paid {amount}" for agent, amount in result.findings.details.get("payments", ()) if amount
        ]
    return "\n".join(map(printable, lines))
