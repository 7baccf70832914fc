"""The commands of `fairorient generate` that draw graphs at random or go through them all."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Annotated, Any

import typer

from fairorient import InputError, Instance, generators
from fairorient.formats import ReadOptions
from fairorient.formats.numerals import plain_value
from fairorient.generators import Values
from fairorient.generators.values import KINDS
from fairorient_api.cli.flag_groups import with_flags
from fairorient_api.cli.inputs import Inputs, Paths, reader_flags
from fairorient_api.cli.terminal import print_json


def _number(help: str, *names: str) -> Any:
    return typer.Option(*names, metavar="N", help=help)


Count = Annotated[int, _number("How many instances.")]
Seed = Annotated[int, _number("Seed of the random choices.")]
Symmetric = Annotated[bool, typer.Option("--symmetric", help="Both ends of an edge value it alike.")]
Agents = Annotated[int, _number("The number of agents.", "--n", "-n")]
Edges = Annotated[int, _number("The number of edges.", "--m", "-m")]


def write(instances: Iterable[Instance]) -> None:
    for instance in instances:
        print_json(instance.record())


@dataclass(frozen=True)
class _Draws:
    count: int
    seed: int
    values: Values

    def write(self, family: str, **shape: Any) -> None:
        write(generators.random_instances(family, count=self.count, seed=self.seed, values=self.values, **shape))


def _draw_flags(
    count: Count = 1,
    seed: Seed = 0,
    values: Annotated[str, typer.Option(metavar="KIND", help=f"One of {', '.join(KINDS)}.")] = "uniform",
    low: Annotated[int, _number("The lowest value, for uniform, symmetric and two-valued.")] = 1,
    high: Annotated[int, _number("The highest value, for all but binary.")] = 10,
    heavy: Annotated[int, _number("How many edges are worth 2 or more, for few-heavy.")] = 3,
    symmetric: Symmetric = False,
    signed: Annotated[bool, typer.Option("--signed", help="Allow --low and --high below 0, for chores.")] = False,
) -> _Draws:
    return _Draws(count, seed, Values(kind=values, low=low, high=high, heavy=heavy, symmetric=symmetric, signed=signed))


@with_flags(draws=_draw_flags)
def tree(draws: _Draws, n: Agents = 10) -> None:
    """Trees, each labelled one as likely as another."""
    draws.write("tree", n=n)


@with_flags(draws=_draw_flags)
def partial_k_tree(
    draws: _Draws,
    n: Agents = 10,
    k: Annotated[int, _number("The bound on the treewidth.", "--k", "-k")] = 2,
    keep: Annotated[float, typer.Option(metavar="P", help="The chance that an edge of the k-tree stays.")] = 0.8,
) -> None:
    """Graphs of treewidth at most k."""
    draws.write("partial-k-tree", n=n, k=k, keep=keep)


@with_flags(draws=_draw_flags)
def grid(
    draws: _Draws, rows: Annotated[int, _number("Its height.")] = 3, columns: Annotated[int, _number("Its width.")] = 3
) -> None:
    """Grids."""
    draws.write("grid", rows=rows, columns=columns)


@with_flags(draws=_draw_flags)
def regular(draws: _Draws, n: Agents = 10, degree: Annotated[int, _number("Edges at each agent.")] = 3) -> None:
    """Simple regular graphs."""
    draws.write("regular", n=n, degree=degree)


@with_flags(draws=_draw_flags)
def bipartite(
    draws: _Draws,
    left: Annotated[int, _number("Agents on one side.")] = 5,
    right: Annotated[int, _number("Agents on the other.")] = 5,
    m: Annotated[int | None, _number("The number of edges. By default, half of all pairs.", "--m", "-m")] = None,
) -> None:
    """Simple bipartite graphs."""
    draws.write("bipartite", left=left, right=right, m=(left * right + 1) // 2 if m is None else m)


@with_flags(draws=_draw_flags)
def multigraph(
    draws: _Draws,
    n: Agents = 5,
    m: Edges = 10,
    loops: Annotated[bool, typer.Option("--loops", help="Allow self-loops.")] = False,
) -> None:
    """Multigraphs whose edges are drawn independently."""
    draws.write("multigraph", n=n, m=m, loops=loops)


def graphs(
    max_n: Annotated[int, _number("The most vertices. There are 274,668 graphs on 9, and 12,005,168 on 10.")],
    min_n: Annotated[int, _number("The fewest vertices.")] = 1,
    connected: Annotated[bool, typer.Option("--connected", help="Only the connected ones.")] = False,
    multiplicity: Annotated[int, _number("The most parallel goods between two agents.")] = 1,
) -> None:
    """Every graph or multigraph on few vertices, without isomorphic copies, for the goals always and sweep."""
    write(generators.small_graphs(max_n, min_n=min_n, connected=connected, multiplicity=multiplicity))


@with_flags(reading=reader_flags)
def sweep(
    paths: Paths,
    reading: ReadOptions,
    values: Annotated[str, typer.Option(metavar="LIST", help="The values to try, parted by commas.")] = "0,1",
    symmetric: Symmetric = False,
    sample: Annotated[int | None, _number("For each graph, only so many valuations, at random.")] = None,
    seed: Seed = 0,
) -> None:
    """Every valuation of each graph from a set of values, or a sample of them."""
    try:
        allowed = [plain_value(word, reading.signed) for word in re.findall(r"[^,\s]+", values)]
    except InputError as error:
        raise error.within("--values") from None
    inputs = Inputs(paths, reading)
    for graph in inputs:
        write(generators.sweep(graph, allowed, symmetric=symmetric, sample=sample, seed=seed, signed=reading.signed))
    raise typer.Exit(inputs.exit_status())


RANDOM: dict[str, Callable[..., None]] = {
    "tree": tree,
    "partial-k-tree": partial_k_tree,
    "grid": grid,
    "regular": regular,
    "bipartite": bipartite,
    "multigraph": multigraph,
}
SWEEPS: dict[str, Callable[..., None]] = {"graphs": graphs, "sweep": sweep}
