"""The checker's `Graph`, as `prove` and `explain` build and walk it."""

import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any

from fairorient.model.instance import Instance
from fairorient.proofs.checker import Graph

_LONGEST_SCALE_BITS = 256


def isolated_names(instance: Instance) -> list[object]:
    if instance.n == instance.packed.n:
        return []
    return list(instance.agents[instance.packed.n :])


def unlimited_graph(edges: Sequence[Sequence[Any]], isolated: Sequence[object]) -> Graph:
    """Numbered as by the checker, but no values are refused. An agent keeps fractions that have no short unit."""
    values = [value for edge in edges for value in edge[2:]]
    if set(map(type, values)) <= {int}:
        return Graph(edges, isolated)
    graph = Graph([(edge[0], edge[1], 0, 0) for edge in edges], isolated)
    fractions = list(map(Fraction, values))
    scale = [1] * len(graph.ends)
    for agent, value in zip(graph.agent, fractions, strict=True):
        if scale[agent].bit_length() <= _LONGEST_SCALE_BITS:
            scale[agent] = math.lcm(scale[agent], value.denominator)
    for end, (agent, value) in enumerate(zip(graph.agent, fractions, strict=True)):
        if scale[agent].bit_length() <= _LONGEST_SCALE_BITS:
            values[end] = value.numerator * (scale[agent] // value.denominator)
        else:
            values[end] = value
    graph.value = values
    return graph


def nearest_first(graph: Graph, starts: Iterable[int]) -> Iterator[int]:
    """The agents that can be reached from these, breadth first."""
    queue = list(dict.fromkeys(starts))
    seen = set(queue)
    yield from queue.copy()
    for agent in queue:
        for end in graph.ends[agent]:
            neighbour = graph.agent[end ^ 1]
            if neighbour not in seen:
                seen.add(neighbour)
                queue.append(neighbour)
                yield neighbour
