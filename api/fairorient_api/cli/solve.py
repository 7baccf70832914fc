"""`fairorient solve`: answer in this process, with no store and no broker."""

import sys
from typing import Annotated, Any

import typer

import fairorient
from fairorient import InputError, Instance, MethodError, Result
from fairorient.formats import ReadOptions, read_decomposition
from fairorient.model.valuations import good_names
from fairorient.runtime.compiling import load_sparingly
from fairorient_api.cli.flag_groups import with_flags
from fairorient_api.cli.question_flags import Asked, question_flags
from fairorient_api.cli.reading import Inputs, Paths, reader_flags
from fairorient_api.cli.terminal import print_json, printable

_GOODS_SHOWN = 30


@with_flags(asked=question_flags, reading=reader_flags)
def solve(
    paths: Paths,
    asked: Asked,
    reading: ReadOptions,
    as_json: Annotated[bool, typer.Option("--json", help="Print results as JSON Lines, and nothing else.")] = False,
    td: Annotated[str | None, typer.Option(metavar="FILE", help="A PACE tree decomposition of the graph.")] = None,
    threads: Annotated[int, typer.Option(min=1, metavar="N", help="Threads for one question.")] = 1,
    seed: Annotated[int, typer.Option(min=0, max=2**31 - 1, metavar="N", help="Seed of the searches.")] = 0,
) -> None:
    """Solve in this process, with no store and no broker."""
    load_sparingly()
    inputs = Inputs(paths, reading)
    decomposition = None if td is None else read_decomposition(td)
    settings = {"threads": threads, "seed": seed, "decomposition": decomposition}
    unanswered = 0
    for instance in inputs:
        if decomposition is not None:
            try:
                decomposition.elimination_order(instance)
            except InputError as error:
                inputs.reject(InputError(f"it is no tree decomposition of {instance.name}: {error}", td))
                continue
        for fairness in asked.fairness:
            result = _answer(instance, fairness, asked, settings)
            unanswered += result.status != "solved"
            if as_json:
                print_json(result.to_dict())
            else:
                print(_in_words(result))
            sys.stdout.flush()
    raise typer.Exit(inputs.exit_status(unanswered))


def _answer(instance: Instance, fairness: str, asked: Asked, settings: dict[str, Any]) -> Result:
    try:
        return fairorient.solve(
            instance,
            fairness,
            asked.goal,
            asked.method,
            time_limit=asked.time_limit,
            memory_limit=asked.memory_limit,
            **settings,
        )
    except (MethodError, InputError) as error:
        stats = {"n": instance.n, "m": instance.m}
        return Result(instance, fairness, asked.goal, "failed", method=asked.method, stats=stats, error=str(error))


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
    return "\n".join(map(printable, lines))
