"""Families of instances on the agents 0 to n - 1, drawn at each of their sizes."""

import inspect
import itertools
from collections.abc import Callable, Iterable, Iterator
from random import Random
from typing import Any, NamedTuple

from fairorient.errors import InputError
from fairorient.generators import shapes
from fairorient.generators.parameters import generator_for, whole
from fairorient.generators.values import Values
from fairorient.model.instance import Instance
from fairorient.model.options import choice

_UNIFORM = Values()


class _Family(NamedTuple):
    #: Checks a shape's parameters, and gives what draws it.
    shape: Callable[..., Any]
    #: Whether the instances at one position share their random choices, whatever their shape. These families were
    #: released so, and the same call must give the same instances.
    is_nested: bool = False
    #: A simple bipartite graph of goods always has an EFX orientation (Zeng and Mehta, arXiv 2404.13527).
    is_bipartite: bool = False


_FAMILIES = {
    "tree": _Family(shapes.tree, is_nested=True, is_bipartite=True),
    "partial-k-tree": _Family(shapes.partial_k_tree, is_nested=True),
    "grid": _Family(shapes.grid, is_nested=True, is_bipartite=True),
    "regular": _Family(shapes.regular, is_nested=True),
    "bipartite": _Family(shapes.bipartite, is_nested=True, is_bipartite=True),
    "multigraph": _Family(shapes.multigraph, is_nested=True),
    "gnm": _Family(shapes.gnm),
    "gnp": _Family(shapes.gnp),
    "complete": _Family(shapes.complete),
    "cycle": _Family(shapes.cycle),
    "path": _Family(shapes.path, is_bipartite=True),
    "market": _Family(shapes.market),
}


def random_instances(
    family: str, *, count: int = 1, seed: int = 0, values: Values = _UNIFORM, **shape: Any
) -> Iterator[Instance]:
    """Stream instances of a family, whose `shape` is given by name:

    `gnm` (n, m), `gnp` (n, p), `complete` (n), `cycle` (n), `path` (n), `market` (agents, goods), `tree` (n),
    `partial-k-tree` (n, k, keep=0.8), `grid` (rows, columns), `regular` (n, degree), `bipartite` (left, right, m),
    `multigraph` (n, m, loops=False).

    Each may be a list or a range, and then every combination is drawn. In the first six families, the samples of
    different shapes are independent. In the others they share their random choices, unless their seeds differ.

    Args:
        family: One of those above.
        count: How many of each shape.
        seed: The same seed gives the same instances.
        values: How values are drawn.

    Example:
        >>> [graph.m for graph in random_instances("gnm", count=2, n=5, m=range(4, 7))]
        [4, 4, 5, 5, 6, 6]
    """
    family = choice("family", family, tuple(_FAMILIES))
    whole("count", count)
    # All are checked before any is drawn, so that nobody runs half an experiment.
    checked = [(each, _FAMILIES[family].shape(**each)) for each in _combinations(family, shape)]
    for each, draw in checked:
        yield from _sample(family, each, draw, count, seed, values)


def _combinations(family: str, shape: dict[str, Any]) -> Iterator[dict[str, Any]]:
    try:
        call = inspect.signature(_FAMILIES[family].shape).bind(**shape)
    except TypeError as error:
        raise InputError(f"family {family}: {error}") from None
    call.apply_defaults()
    for sizes in itertools.product(*itertools.starmap(_sizes, call.arguments.items())):
        combination = dict(zip(call.arguments, sizes, strict=True))
        if family == "bipartite" and combination["m"] is None:
            combination["m"] = (whole("left", combination["left"]) * whole("right", combination["right"]) + 1) // 2
        if family == "gnp":
            combination["p"] = shapes.probability("p", combination["p"])
        yield combination


def _sizes(name: str, given: Any) -> list[Any]:
    """One that is given twice would double its sample."""
    if hasattr(given, "tolist"):
        given = given.tolist()
    if not isinstance(given, Iterable) or isinstance(given, str):
        return [given]
    if not (sizes := list(dict.fromkeys(given))):
        raise InputError(f"{name} is empty; give at least one size")
    return sizes


def _sample(family: str, shape: dict[str, Any], draw: Any, count: int, seed: int, values: Values) -> Iterator[Instance]:
    row = _FAMILIES[family]
    parameters = {**shape, **values.parameters(), "seed": seed}
    stem = "-".join(dict.fromkeys([family, *filter(None, itertools.starmap(_word, parameters.items()))]))
    answer = {"efx_exists": True} if row.is_bipartite and not values.has_chores else {}
    place = () if row.is_nested else (family, *shape.values())
    for index in range(1, count + 1):
        instance = _valued(draw, generator_for(seed, *place, index), values)
        instance.name = f"{stem}:{index}"
        instance.metadata = {"generator": family, **parameters, "index": index, **answer}
        yield instance


def _valued(draw: shapes.Draw | shapes.Market, rng: Random, values: Values) -> Instance:
    if isinstance(draw, shapes.Market):
        return Instance.from_matrix(values.matrix(rng, *draw), signed=values.signed)
    n, pairs = draw(rng)
    agents = range(n) if len({end for pair in pairs for end in pair}) < n else None
    return Instance.from_edges(values.rows(rng, pairs), agents=agents, signed=values.signed)


def _word(parameter: str, value: object) -> str:
    """A parameter as part of a name: n10, binary, loops."""
    if isinstance(value, bool):
        return parameter if value else ""
    return value if isinstance(value, str) else f"{parameter}{value}"
