"""`fairorient solve`: answer in this process, with no store and no broker."""

import sys
from collections.abc import Hashable, Iterator
from typing import Annotated, Any

import typer

from fairorient import Instance, Result
from fairorient.formats import ReadOptions
from fairorient.model.good_labels import GoodLabels
from fairorient.model.question import Question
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
    for result in answers(inputs, lambda _: questions, options):
        unanswered += result.status != "solved"
        if as_json:
            print_json(result.to_dict(exact=True))
        else:
            print(_in_words(result))
        sys.stdout.flush()
    raise typer.Exit(inputs.exit_status(unanswered))


def _in_words(result: Result) -> str:
    """The answer, and for a small instance who gets which good."""
    lines = [str(result)]
    details = result.findings.details
    if result.instance.m <= _GOODS_SHOWN and any(details.get("possible") or ()):
        labels = GoodLabels.of(result.instance)
        for position, owners in enumerate(details["possible"]):
            if len(owners) == 1 and result.status == "solved":
                lines.append(f"  {labels[position]} must go to {owners[0]}")
            else:
                lines.append(f"  {labels[position]} can go to {' or '.join(map(str, owners))}")
    elif result.instance.m <= _GOODS_SHOWN and result.orientation:
        lines += _bundles(result.instance, result.orientation)
        lines += [f"  {agent} is paid {amount}" for agent, amount in details.get("payments") or () if amount]
    return "\n".join(map(printable, lines))


def _bundles(instance: Instance, owners: list[Hashable | None]) -> Iterator[str]:
    """An edge that has no name goes by its ends."""
    bundles: dict[Any, list[str]] = {agent: [] for agent in [*instance.agents, None]}
    labels = GoodLabels.of(instance)
    for position, (ends, owner) in enumerate(zip(instance.hyperedges, owners, strict=True)):
        words = labels[position]
        if instance.is_graph and labels.name(position) is None:
            words = f"{ends[0][0]}-{ends[-1][0]}"
        if owner is not None and owner not in dict(ends):
            words += " (as a third party)"
        bundles[owner].append(words)
    for owner, goods in bundles.items():
        if goods:
            yield f"  {'donated:' if owner is None else f'{owner} gets'} {', '.join(goods)}"
