"""The shapes of a collection that contain none of the others."""

from collections import Counter
from typing import TYPE_CHECKING, Generic, NamedTuple, TypeVar

from fairorient.model.instance import Instance

if TYPE_CHECKING:
    from fairorient.engines.valuations.subgraphs import Pattern

Label = TypeVar("Label")


class _Kept(NamedTuple, Generic[Label]):
    shape: Instance
    #: How many of its agents are ends.
    agents: int
    #: Of a graph.
    pattern: "Pattern | None"
    label: Label


class MinimalGraphs(Generic[Label]):
    """Of the shapes added so far, those which contain no other, each with a label of any kind.

    A graph contains its subgraphs. Where goods have more ends, a shape contains whatever is left of it without some
    goods and some agents: a market of n agents and m goods contains those with no more of either.
    Values and isolated agents play no part. Of isomorphic shapes the first is kept.

    Example:
        >>> graphs = MinimalGraphs()
        >>> graphs.add(Instance.from_edges([(0, 1), (1, 2), (2, 0)]), "triangle")
        >>> graphs.add(Instance.from_edges([("a", "b"), ("b", "c")]), "path")
        >>> graphs.add(Instance.from_edges([(0, 1), (0, 1)]), "double edge")
        >>> graphs.labels()
        ['double edge', 'path']
    """

    def __init__(self) -> None:
        from fairorient.engines.valuations import subgraphs  # It brings in numba.

        self._subgraphs = subgraphs
        self._kept: list[_Kept[Label]] = []

    def add(self, graph: Instance, label: Label) -> None:
        """Keep a shape unless it contains a kept one, and drop those that contain it."""
        if self.any_within(graph):
            return
        pattern = self._subgraphs.pattern_of(graph.packed.goods.tolist()) if graph.is_graph else None
        new = _Kept(shape=graph, agents=len(_goods_of_agents(graph)), pattern=pattern, label=label)
        self._kept = [kept for kept in self._kept if not self._contains(kept.shape, new)]
        self._kept.append(new)
        self._kept.sort(key=lambda kept: (kept.agents, kept.shape.m))

    def any_within(self, graph: Instance) -> bool:
        """Whether this shape contains one of those added so far."""
        return any(self._contains(graph, kept) for kept in self._kept)

    def labels(self) -> list[Label]:
        """Those of the minimal shapes, by number of agents and then of goods."""
        return [kept.label for kept in self._kept]

    def _contains(self, shape: Instance, part: _Kept[Label]) -> bool:
        if part.shape.m > shape.m:
            return False
        if not shape.is_graph:
            return _extends([0] * part.shape.m, _goods_of_agents(part.shape), [0] * shape.m, _goods_of_agents(shape))
        packed = shape.packed
        if part.pattern is None or part.agents > packed.n:
            return False
        return self._subgraphs.embedding(part.pattern, packed.goods, packed.n) is not None


def _goods_of_agents(shape: Instance) -> list[frozenset[int]]:
    goods: dict[object, list[int]] = {}
    for good, ends in enumerate(shape.hyperedges):
        for agent, _ in ends:
            goods.setdefault(agent, []).append(good)
    return list(map(frozenset, goods.values()))


def _extends(
    part_ends: list[int], part_agents: list[frozenset[int]], ends: list[int], agents: list[frozenset[int]]
) -> bool:
    """Whether the part's agents that are left can be matched with some of the whole's.

    Each good has its ends among the agents matched so far, as bits. The part needs a good of its own for each of its.
    """
    if len(part_agents) > len(agents) or not Counter(part_ends) <= Counter(ends):
        return False
    if not part_agents:
        return True
    part_ends = _with_agent(part_ends, part_agents[0])
    for agent in dict.fromkeys(agents):
        others = agents.copy()
        others.remove(agent)
        if _extends(part_ends, part_agents[1:], _with_agent(ends, agent), others):
            return True
    return False


def _with_agent(ends: list[int], goods: frozenset[int]) -> list[int]:
    return [2 * bits + (good in goods) for good, bits in enumerate(ends)]
