"""The commands of `fairorient generate` that run the paper's reductions, and the one that decodes their answers."""

import os
import re
from collections.abc import Callable, Hashable, Iterable
from typing import Annotated, Any, TypeVar

import typer

from fairorient import InputError, Instance, generators
from fairorient.formats import ReadOptions, cnf
from fairorient.formats.claims import Claim
from fairorient.formats.numerals import plain_value
from fairorient.formats.paths import opened_text
from fairorient.generators.parameters import generator_for
from fairorient.generators.partition import FORMS, random_numbers
from fairorient.generators.solutions import solution
from fairorient_api.cli.claimed_orientations import InstancePath, OrientationPath, paired, with_results
from fairorient_api.cli.flag_groups import with_flags
from fairorient_api.cli.generate_families import Count, Seed
from fairorient_api.cli.inputs import Inputs, Paths, reader_flags
from fairorient_api.cli.terminal import print_json, say

Given = TypeVar("Given")
Formulas = Annotated[list[str], typer.Argument(metavar="FILE", help="Formulas in DIMACS CNF, or - for the input.")]
Planted = Annotated[bool, typer.Option("--planted", help="Draw at random so that the answer is yes.")]

_WORDS = re.compile(r"[^,;\s\[\]]+")


def _each(given: Iterable[Given], line: Callable[[Given], dict[str, Any]]) -> int:
    """Print a line for each, go on past those that are rejected, and count these. Raises if all are."""
    written = rejected = 0
    for each in given:
        try:
            print_json(line(each))
            written += 1
        except InputError as error:
            say(f"rejected: {error}")
            rejected += 1
    if not written:
        raise InputError("nothing could be made of the input")
    return rejected


def _from_formulas(files: list[str], reduce: Callable[..., Instance]) -> None:
    def line(file: str) -> dict[str, Any]:
        with opened_text(file) as source:
            clauses, variables = cnf.parse(source)
            return reduce(clauses, variables=variables, name=source.stem).record()

    raise typer.Exit(min(1, _each(files, line)))


def from_sat(files: Formulas) -> None:
    """SAT: an EF orientation exists iff the formula is satisfiable."""
    _from_formulas(files, generators.from_sat)


def from_2p2n(files: Formulas) -> None:
    """2P2N-3SAT: the same on a 3-regular graph with values 1 and 2."""
    _from_formulas(files, generators.from_2p2n_sat)


def from_partition(
    numbers: Annotated[
        list[str] | None, typer.Argument(metavar="NUMBER", help="Whole numbers, or a file that lists them.")
    ] = None,
    form: Annotated[str, typer.Option(metavar="NAME", help=f"{' or '.join(FORMS)}.")] = FORMS[0],
    size: Annotated[int | None, typer.Option("--random", metavar="N", help="Draw so many numbers instead.")] = None,
    high: Annotated[int, typer.Option(metavar="N", help="The highest number to draw.")] = 1000,
    planted: Planted = False,
    count: Count = 1,
    seed: Seed = 0,
) -> None:
    """Partition: an EF orientation exists iff the numbers split into halves of equal sum."""
    if (size is None) == (not numbers) or (planted and size is None):
        raise InputError("give either the numbers or --random, which --planted needs")
    if size is None:
        print_json(generators.from_partition(_numbers(numbers or []), form, name=f"partition-{form}").record())
        return
    stem = f"partition-{form}-size{size}-high{high}{'-planted' * planted}-seed{seed}"
    for index in range(1, count + 1):
        drawn = random_numbers(generator_for(seed, index), size, high, planted)
        instance = generators.from_partition(drawn, form, name=f"{stem}:{index}")
        instance.metadata |= {"high": high, "seed": seed, "index": index} | ({"ef_exists": True} if planted else {})
        print_json(instance.record())


def _numbers(words: list[str]) -> list[Any]:
    if len(words) == 1 and (words[0] == "-" or (os.path.isfile(words[0]) and not words[0].isdecimal())):
        with opened_text(words[0]) as source:
            return [plain_value(word) for _, line in source.lines() for word in _WORDS.findall(line.partition("#")[0])]
    return [plain_value(word) for word in _WORDS.findall(" ".join(words))]


@with_flags(reading=reader_flags)
def from_outdegree(
    paths: Paths,
    reading: ReadOptions,
    targets: Annotated[
        str | None,
        typer.Option(metavar="LIST", help="As in a=3,b=0. By default, the key `targets` of a JSON instance."),
    ] = None,
    planted: Planted = False,
    seed: Seed = 0,
) -> None:
    """Target Outdegree Orientation: an EF orientation exists iff every vertex can get just its target."""
    if planted and targets is not None:
        raise InputError("--planted draws the targets, so --targets cannot be given too")

    def line(graph: Instance) -> dict[str, Any]:
        try:
            wanted = _planted_targets(graph, seed) if planted else _targets(graph, targets)
            instance = generators.from_target_outdegree(graph.edges, wanted, name=graph.name)
        except InputError as error:
            raise InputError(error.cause, graph.name) from None
        return instance.record() | ({"seed": seed, "ef_exists": True} if planted else {})

    inputs = Inputs(paths, reading)
    raise typer.Exit(inputs.exit_status(_each(inputs, line)))


def _planted_targets(graph: Instance, seed: int) -> dict[Hashable, Any]:
    rng = generator_for(seed, graph.name)
    targets: dict[Hashable, Any] = dict.fromkeys(graph.agents, 0)
    for u, v, weight, _ in graph.edges:
        targets[rng.choice((u, v))] += weight if isinstance(weight, int) else 0
    return targets


def _targets(graph: Instance, flag: str | None) -> dict[Hashable, Any]:
    given = graph.metadata.get("targets")
    if flag is not None:
        entries = (entry.rpartition("=") for entry in flag.split(","))
        given = {name.strip(): plain_value(number.strip()) for name, _, number in entries}
    if not isinstance(given, dict) or "" in given:
        raise InputError('give each vertex a target: with --targets a=3,b=0, or the key "targets", or --planted')
    agents = {str(agent): agent for agent in graph.agents}
    return {agents.get(name, name): target for name, target in given.items()}


@with_flags(reading=reader_flags)
def ef_to_efx(paths: Paths, reading: ReadOptions) -> None:
    """For each instance, one that has an EFX orientation iff that has an EF orientation."""
    inputs = Inputs(paths, reading)
    raise typer.Exit(inputs.exit_status(_each(inputs, lambda instance: generators.ef_to_efx(instance).record())))


def decode(path: InstancePath, orientation: OrientationPath = None) -> None:
    """Turn fair orientations of a reduction's instances into assignments, partitions or orientations."""

    def line(pair: tuple[Instance, Claim] | InputError) -> dict[str, Any]:
        if isinstance(pair, InputError):
            raise pair
        instance, claim = pair
        try:
            what, found = solution(instance, claim.owners(instance))
        except InputError as error:
            raise InputError(error.cause, instance.name) from None
        return {"name": instance.name, what: found}

    inputs = with_results([path], ReadOptions())
    raise typer.Exit(inputs.exit_status(_each(paired(inputs, path, orientation), line)))


ALL: dict[str, Callable[..., None]] = {
    "from-sat": from_sat,
    "from-2p2n": from_2p2n,
    "from-partition": from_partition,
    "from-outdegree": from_outdegree,
    "ef-to-efx": ef_to_efx,
    "decode": decode,
}
