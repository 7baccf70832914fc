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
from fairorient_api.cli.sizes import probabilities, sizes
from fairorient_api.cli.terminal import print_json


def _number(help: str, *names: str) -> Any:
    return typer.Option(*names, metavar="N", help=help)


def _sizes(help: str, *names: str, metavar: str = "N") -> Any:
    return typer.Option(*names, metavar=metavar, help=f"{help} Or a list, or a range FIRST:LAST:STEP.")


Count = Annotated[int, _number("How many instances, of each size.")]
Seed = Annotated[int, _number("Seed of the random choices.")]
Symmetric = Annotated[bool, typer.Option("--symmetric", help="All the ends of a good value it alike.")]
Agents = Annotated[str, _sizes("The number of agents.", "--n", "-n")]
Edges = Annotated[str, _sizes("The number of edges.", "--m", "-m")]


def write(instances: Iterable[Instance]) -> None:
    for instance in instances:
        print_json(instance.record())


@dataclass(frozen=True)
class _Draws:
    count: int
    seed: int
    values: Values

    def write(self, family: str, **shape: Any) -> None:
        """What is text in the shape is one size or several."""
        for name, given in shape.items():
            if isinstance(given, str):
                shape[name] = probabilities(name, given) if name in ("p", "keep") else sizes(name, given)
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
def gnm(draws: _Draws, n: Agents = "10", m: Edges = "15") -> None:
    """Simple graphs with m edges, each as likely as another."""
    draws.write("gnm", n=n, m=m)


@with_flags(draws=_draw_flags)
def gnp(
    draws: _Draws,
    n: Agents = "10",
    p: Annotated[str, _sizes("The chance of each edge.", "--p", "-p", metavar="P")] = "0.5",
) -> None:
    """Simple graphs in which each pair is an edge with probability p."""
    draws.write("gnp", n=n, p=p)


@with_flags(draws=_draw_flags)
def complete(draws: _Draws, n: Agents = "5") -> None:
    """Complete graphs."""
    draws.write("complete", n=n)


@with_flags(draws=_draw_flags)
def cycle(draws: _Draws, n: Agents = "10") -> None:
    """Cycles."""
    draws.write("cycle", n=n)


@with_flags(draws=_draw_flags)
def path(draws: _Draws, n: Agents = "10") -> None:
    """Paths."""
    draws.write("path", n=n)


@with_flags(draws=_draw_flags)
def market(
    draws: _Draws,
    agents: Annotated[str, _sizes("The number of agents.", "--agents", "-n")] = "3",
    goods: Annotated[str, _sizes("The number of goods.", "--goods", "-m")] = "7",
) -> None:
    """Tables of valuations, in which every agent is an end of every good."""
    draws.write("market", agents=agents, goods=goods)


@with_flags(draws=_draw_flags)
def tree(draws: _Draws, n: Agents = "10") -> None:
    """Trees, each labelled one as likely as another."""
    draws.write("tree", n=n)


@with_flags(draws=_draw_flags)
def partial_k_tree(
    draws: _Draws,
    n: Agents = "10",
    k: Annotated[str, _sizes("The bound on the treewidth.", "--k", "-k")] = "2",
    keep: Annotated[str, _sizes("The chance that an edge of the k-tree stays.", metavar="P")] = "0.8",
) -> None:
    """Graphs of treewidth at most k."""
    draws.write("partial-k-tree", n=n, k=k, keep=keep)


@with_flags(draws=_draw_flags)
def grid(
    draws: _Draws,
    rows: Annotated[str, _sizes("Its height.")] = "3",
    columns: Annotated[str, _sizes("Its width.")] = "3",
) -> None:
    """Grids."""
    draws.write("grid", rows=rows, columns=columns)


@with_flags(draws=_draw_flags)
def regular(draws: _Draws, n: Agents = "10", degree: Annotated[str, _sizes("Edges at each agent.")] = "3") -> None:
    """Simple regular graphs."""
    draws.write("regular", n=n, degree=degree)


@with_flags(draws=_draw_flags)
def bipartite(
    draws: _Draws,
    left: Annotated[str, _sizes("Agents on one side.")] = "5",
    right: Annotated[str, _sizes("Agents on the other.")] = "5",
    m: Annotated[str | None, _sizes("The number of edges; by default, half of all pairs.", "--m", "-m")] = None,
) -> None:
    """Simple bipartite graphs."""
    draws.write("bipartite", left=left, right=right, m=m)


@with_flags(draws=_draw_flags)
def multigraph(
    draws: _Draws,
    n: Agents = "5",
    m: Edges = "10",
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
    "gnm": gnm,
    "gnp": gnp,
    "complete": complete,
    "cycle": cycle,
    "path": path,
    "market": market,
    "tree": tree,
    "partial-k-tree": partial_k_tree,
    "grid": grid,
    "regular": regular,
    "bipartite": bipartite,
    "multigraph": multigraph,
}
SWEEPS: dict[str, Callable[..., None]] = {"graphs": graphs, "sweep": sweep}
