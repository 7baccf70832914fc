"""The graphs of a collection that contain none of the others."""

from collections.abc import Iterable
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from fairorient.engines.subgraphs import FOUND, PAUSED, Pattern, embed, pattern_of
from fairorient.model.instance import Instance
from fairorient.runtime.jit import unchecked

Label = TypeVar("Label")

_STEPS_A_CALL = 1_000_000


class _Kept(NamedTuple):
    graph: Instance
    pattern: Pattern


def _contains(graph: Instance, part: _Kept) -> bool:
    packed = graph.packed
    if part.graph.m > graph.m or part.graph.packed.n > packed.n:
        return False
    image = np.zeros(part.graph.packed.n, np.int64)
    tried = image.copy()
    outcome = PAUSED
    while outcome == PAUSED:
        outcome = unchecked(embed)(part.pattern, packed.goods, packed.n, image, tried, _STEPS_A_CALL)
    return outcome == FOUND


class MinimalGraphs(Generic[Label]):
    """Of the graphs added so far, those of which no other is a subgraph, each with a label.

    Values and isolated agents play no part. Of isomorphic graphs the first is kept.
    """

    def __init__(self) -> None:
        self._kept: list[tuple[_Kept, Label]] = []

    def add(self, graph: Instance, label: Label) -> None:
        if self.any_within(graph):
            return
        new = _Kept(graph=graph, pattern=pattern_of(graph.packed.goods.tolist()))
        self._kept = [(kept, its_label) for kept, its_label in self._kept if not _contains(kept.graph, new)]
        self._kept.append((new, label))
        # The smallest are the likeliest to be found in the next graph.
        self._kept.sort(key=lambda entry: (entry[0].graph.packed.n, entry[0].graph.m))

    def any_within(self, graph: Instance) -> bool:
        return any(_contains(graph, kept) for kept, _ in self._kept)

    def labels(self) -> Iterable[Label]:
        """By number of agents, and then of goods."""
        return [label for _, label in self._kept]
