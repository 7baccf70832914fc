"""Target Outdegree Orientation as the existence of an EF orientation."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

from fairorient.errors import InputError
from fairorient.generators.parameters import fresh_name, whole
from fairorient.model.instance import Instance

Weighted = tuple[Hashable, Hashable, int]


def from_target_outdegree(
    edges: Iterable[Sequence[Any]], targets: Mapping[Hashable, int], *, name: str | None = None
) -> Instance:
    """EF iff the edges `(u, v, weight)` of a simple graph can be handed out so that each vertex gets just its target.

    A vertex that gets an edge is its tail in the source problem.

    Args:
        edges: Rows `(u, v, weight)`.
        targets: For each vertex, the weight that it must get.
        name: The instance's name.

    Example:
        >>> import fairorient
        >>> fairorient.solve(from_target_outdegree([(0, 1, 2), (1, 2, 2), (2, 0, 2)], {0: 2, 1: 2, 2: 2})).exists
        True
    """
    graph = _simple(edges, targets)
    left = {vertex: whole(f"the target of {vertex!r}", target) for vertex, target in targets.items()}
    metadata: dict[str, Any] = {"generator": "from-outdegree", "targets": [list(each) for each in left.items()]}
    hub, leaf = fresh_name("a", left), fresh_name("b", left)
    forced = _forced(graph, left) if sum(weight for _, _, weight in graph) == sum(left.values()) else None
    if forced is None:
        return Instance.from_edges([(hub, leaf, 1)], name=name, metadata=metadata | {"ef_exists": False})
    rows = [edge for edge, owner in zip(graph, forced, strict=True) if owner is None]
    if not rows:
        metadata["ef_exists"] = True
    rows += [(hub, vertex, target) for vertex, target in left.items()]
    rows.append((hub, leaf, sum(left.values())))
    return Instance.from_edges(rows, name=name, metadata=metadata | {"forced": forced})


def source_orientation(metadata: dict[str, Any], edges: Sequence[Any], owners: Sequence[Hashable]) -> list[Hashable]:
    """The edges that were not forced come first in the instance, in their order."""
    free = iter(owners)
    return [next(free) if owner is None else owner for owner in metadata["forced"]]


def _simple(edges: Iterable[Sequence[Any]], targets: Mapping[Hashable, int]) -> list[Weighted]:
    graph, pairs = [], set()
    for position, (u, v, to_u, to_v) in enumerate(Instance.from_edges(edges, signed=True).edges, 1):
        if u == v or (v, u) in pairs or (u, v) in pairs:
            raise InputError(f"edge {position} is a loop or repeats a pair; this reduction needs a simple graph")
        if to_u != to_v:
            raise InputError(f"edge {position} has two values; this reduction needs one weight an edge")
        if missing := [end for end in (u, v) if end not in targets]:
            raise InputError(f"vertex {missing[0]!r} has no target")
        pairs.add((u, v))
        graph.append((u, v, whole(f"the weight of edge {position}", to_u)))
    return graph


def _forced(graph: list[Weighted], left: dict[Hashable, int]) -> list[Hashable | None] | None:
    """Give away each edge that is heavier than an end's target, and lower the other's. None if a target is overshot.

    The paper assumes that there is no such edge. With one, that end would envy the other though both met their targets.
    """
    lightest_first: dict[Hashable, list[int]] = defaultdict(list)
    for position in sorted(range(len(graph)), key=lambda position: graph[position][2]):
        for end in graph[position][:2]:
            lightest_first[end].append(position)
    owners: list[Hashable | None] = [None] * len(graph)
    waiting = list(left)
    while waiting:
        vertex = waiting.pop()
        incident = lightest_first[vertex]
        while incident and graph[incident[-1]][2] > left[vertex]:
            if owners[position := incident.pop()] is None:
                u, v, weight = graph[position]
                owners[position] = other = v if u == vertex else u
                left[other] -= weight
                if left[other] < 0:
                    return None
                waiting.append(other)
    return owners
