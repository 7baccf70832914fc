"""All the valuations of a graph from a set of values, or a sample of them."""

import itertools
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any

from fairorient.errors import InputError
from fairorient.generators.parameters import generator_for, whole
from fairorient.model.instance import Instance
from fairorient.model.values import Value, exact_value

_COUNTABLE = 2**62
# What the graph's own values had fixed does not carry over to other values.
_OF_THE_OLD_VALUES = ("ef_exists", "efx_exists", "expect", "orientation", "values", "low", "high", "heavy", "seed")


def sweep(
    graph: Instance,
    values: Iterable[Any],
    *,
    symmetric: bool = False,
    sample: int | None = None,
    seed: int = 0,
    signed: bool = False,
) -> Iterator[Instance]:
    """Stream the graph under every valuation, or under `sample` different ones. Isomorphic ones are not left out.

    Metadata names the `graph` and says whether it is `bipartite`. Negative values need `signed`.

    Args:
        graph: Its own values are ignored.
        values: Those that an end may have.
        symmetric: Give each good one value for both ends.
        sample: How many valuations to draw, in place of all.
        seed: Of the sample.
        signed: Allow negative values.

    Example:
        >>> len(list(sweep(Instance.from_edges([("ann", "bo", 3, 1)]), [0, 1, 2])))
        9
    """
    allowed = list(dict.fromkeys(exact_value(value, signed) for value in values))
    if not allowed:
        raise InputError("a sweep needs at least one value")
    pairs = [edge[:2] for edge in graph.edges]
    # Where each edge's two values are in a valuation: the same place if they are one value.
    places, slots = [], 0
    for u, v in pairs:
        places.append((slots, slots + (not symmetric and u != v)))
        slots = places[-1][1] + 1
    name = graph.name or "graph"
    metadata = {key: value for key, value in graph.metadata.items() if key not in _OF_THE_OLD_VALUES}
    metadata |= {"generator": "sweep", "graph": name, "bipartite": _is_bipartite(pairs)}
    metadata |= {"values": allowed, "symmetric": symmetric}
    if sample is None:
        valuations: Iterable[Sequence[Value]] = itertools.product(allowed, repeat=slots)
    else:
        valuations = _sampled(allowed, slots, whole("sample", sample), seed, name)
        metadata |= {"sample": sample, "seed": seed}
    isolated = graph.record().get("isolated")
    for index, valuation in enumerate(valuations, 1):
        rows = [[u, v, valuation[a], valuation[b]] for (u, v), (a, b) in zip(pairs, places, strict=True)]
        yield Instance.from_edges(rows, agents=isolated, name=f"{name}:{index}", metadata=metadata, signed=signed)


def _sampled(allowed: list[Value], slots: int, sample: int, seed: int, name: str) -> Iterator[list[Value]]:
    rng, base = generator_for(seed, name), len(allowed)
    total = base ** min(slots, 64)
    if total > _COUNTABLE:
        # Among so many, the same valuation is as good as never drawn twice.
        yield from (rng.choices(allowed, k=slots) for _ in range(sample))
        return
    for number in sorted(rng.sample(range(total), min(sample, total))):
        yield [allowed[number // base**slot % base] for slot in reversed(range(slots))]


def _is_bipartite(pairs: list[tuple[Hashable, Hashable]]) -> bool:
    neighbours = defaultdict(list)
    for u, v in pairs:
        neighbours[u].append(v)
        neighbours[v].append(u)
    side: dict[Hashable, bool] = {}
    for root in neighbours:
        queue = [] if root in side else [root]
        side.setdefault(root, False)
        for agent in queue:
            for other in neighbours[agent]:
                if other not in side:
                    side[other] = not side[agent]
                    queue.append(other)
    return all(side[u] != side[v] for u, v in pairs)
