"""The graphs of a collection that contain none of the others."""

from typing import TYPE_CHECKING, Generic, NamedTuple, TypeVar

from fairorient.model.instance import Instance

if TYPE_CHECKING:
    from fairorient.engines.valuations.subgraphs import Pattern

Label = TypeVar("Label")


class _Kept(NamedTuple, Generic[Label]):
    graph: Instance
    pattern: "Pattern"
    label: Label


class MinimalGraphs(Generic[Label]):
    """Of the graphs added so far, those of which no other is a subgraph, each with a label of any kind.

    Values and isolated agents play no part. Of isomorphic graphs the first is kept.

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
        """Keep a graph unless it contains a kept one, and drop those that contain it."""
        if self.any_within(graph):
            return
        new = _Kept(graph=graph, pattern=self._subgraphs.pattern_of(graph.packed.goods.tolist()), label=label)
        self._kept = [kept for kept in self._kept if not self._contains(kept.graph, new)]
        self._kept.append(new)
        self._kept.sort(key=lambda kept: (kept.graph.packed.n, kept.graph.m))

    def any_within(self, graph: Instance) -> bool:
        """Whether one of the graphs added so far is a subgraph of this one."""
        return any(self._contains(graph, kept) for kept in self._kept)

    def labels(self) -> list[Label]:
        """Those of the minimal graphs, by number of agents and then of goods."""
        return [kept.label for kept in self._kept]

    def _contains(self, graph: Instance, part: _Kept[Label]) -> bool:
        packed = graph.packed
        if part.graph.m > graph.m or part.graph.packed.n > packed.n:
            return False
        return self._subgraphs.embedding(part.pattern, packed.goods, packed.n) is not None
