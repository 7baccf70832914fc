"""Families of graphs on the vertices 0 to n - 1."""

import inspect
import itertools
from collections.abc import Callable, Iterator
from random import Random
from typing import Any

from fairorient.errors import InputError
from fairorient.generators.parameters import generator_for, whole
from fairorient.generators.values import Pair, Values
from fairorient.model.instance import Instance
from fairorient.model.options import choice

Graph = tuple[int, list[Pair]]

_UNIFORM = Values()


def _tree(rng: Random, n: int) -> Graph:
    """Uniform among the labelled trees: a random walk on the complete graph, as Aldous shortened it."""
    labels = list(range(whole("n", n, 1)))
    rng.shuffle(labels)
    return n, [(labels[min(rng.randrange(n), child - 1)], labels[child]) for child in range(1, n)]


def _partial_k_tree(rng: Random, n: int, k: int, keep: float = 0.8) -> Graph:
    """Each vertex after the first k + 1 is joined to a random k-clique; then each edge is kept with that chance."""
    whole("n", n, whole("k", k, 1) + 1)
    if not 0 <= keep <= 1:
        raise InputError(f"keep is {keep}; it is a probability, from 0 to 1")
    pairs = list(itertools.combinations(range(k + 1), 2))
    bags = [list(range(k + 1))]
    for vertex in range(k + 1, n):
        clique = rng.sample(rng.choice(bags), k)
        pairs += [(other, vertex) for other in sorted(clique)]
        bags.append([*clique, vertex])
    return n, [pair for pair in pairs if rng.random() < keep]


def _grid(rng: Random, rows: int, columns: int) -> Graph:
    n = whole("rows", rows, 1) * whole("columns", columns, 1)
    across = [(cell, cell + 1) for cell in range(n) if (cell + 1) % columns]
    return n, sorted(across + [(cell, cell + columns) for cell in range(n - columns)])


def _regular(rng: Random, n: int, degree: int) -> Graph:
    import networkx

    if whole("n", n, whole("degree", degree) + 1) * degree % 2:
        raise InputError(f"no graph on {n} vertices has degree {degree} everywhere: n times the degree must be even")
    # The pairing behind this seldom succeeds on a dense graph, so that is drawn as its complement.
    dense = 2 * degree >= n
    graph = networkx.random_regular_graph(n - 1 - degree if dense else degree, n, rng)
    return n, sorted((min(edge), max(edge)) for edge in (networkx.complement(graph) if dense else graph).edges)


def _bipartite(rng: Random, left: int, right: int, m: int) -> Graph:
    if whole("m", m) > (room := whole("left", left, 1) * whole("right", right, 1)):
        raise InputError(f"m is {m}, but a simple graph between {left} and {right} vertices has at most {room} edges")
    return left + right, [(place // right, left + place % right) for place in sorted(rng.sample(range(room), m))]


def _multigraph(rng: Random, n: int, m: int, loops: bool = False) -> Graph:
    whole("n", n, 1 if loops else 2)
    starts = (rng.randrange(n) for _ in range(whole("m", m)))
    return n, [(u, (u + rng.randrange(not loops, n)) % n) for u in starts]


_FAMILIES: dict[str, Callable[..., Graph]] = {
    "tree": _tree,
    "partial-k-tree": _partial_k_tree,
    "grid": _grid,
    "regular": _regular,
    "bipartite": _bipartite,
    "multigraph": _multigraph,
}
# A simple bipartite graph of goods always has an EFX orientation (Zeng and Mehta, arXiv 2404.13527).
_ALWAYS_EFX = ("tree", "grid", "bipartite")


def random_instances(
    family: str, *, count: int = 1, seed: int = 0, values: Values = _UNIFORM, **shape: Any
) -> Iterator[Instance]:
    """Stream instances of a family, whose `shape` is given by name:

    `tree` (n), `partial-k-tree` (n, k, keep=0.8), `grid` (rows, columns), `regular` (n, degree),
    `bipartite` (left, right, m), `multigraph` (n, m, loops=False).

    Args:
        family: One of those above.
        count: How many.
        seed: The same seed gives the same instances.
        values: How values are drawn.

    Example:
        >>> [tree.m for tree in random_instances("tree", count=2, n=5)]
        [4, 4]
    """
    family = choice("family", family, tuple(_FAMILIES))
    try:
        call = inspect.signature(_FAMILIES[family]).bind(None, **shape)
    except TypeError as error:
        raise InputError(f"family {family}: {error}") from None
    call.apply_defaults()
    shape = dict(list(call.arguments.items())[1:])
    parameters = {**shape, **values.parameters(), "seed": seed}
    stem = "-".join(dict.fromkeys([family, *filter(None, itertools.starmap(_word, parameters.items()))]))
    answer = {"efx_exists": True} if family in _ALWAYS_EFX and not values.has_chores else {}
    for index in range(1, whole("count", count) + 1):
        rng = generator_for(seed, index)
        n, pairs = _FAMILIES[family](rng, **shape)
        agents = range(n) if len({end for pair in pairs for end in pair}) < n else None
        metadata = {"generator": family, **parameters, "index": index, **answer}
        rows = values.rows(rng, pairs)
        yield Instance.from_edges(rows, agents=agents, name=f"{stem}:{index}", metadata=metadata, signed=values.signed)


def _word(parameter: str, value: object) -> str:
    """A parameter as part of a name: n10, binary, loops."""
    if isinstance(value, bool):
        return parameter if value else ""
    return value if isinstance(value, str) else f"{parameter}{value}"
