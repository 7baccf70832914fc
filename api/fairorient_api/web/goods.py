"""Goods as the rows of a page's tables."""

from collections.abc import Hashable, Iterable
from typing import NamedTuple

from fairorient import Instance
from fairorient.model.good_labels import GoodLabels
from fairorient.model.hyperedges import Hyperedge, hyperedge_of


class Good(NamedTuple):
    position: int
    label: str
    ends: Hyperedge

    def worth(self, agent: Hashable) -> object:
        """None to an agent that is no end."""
        return dict(self.ends).get(agent)


def goods_of(instance: Instance, positions: Iterable[int]) -> list[Good]:
    labels = GoodLabels.of(instance)
    if instance.is_graph:
        return [Good(position, labels[position], hyperedge_of(instance.edges[position])) for position in positions]
    return [Good(position, labels[position], instance.hyperedges[position]) for position in positions]
