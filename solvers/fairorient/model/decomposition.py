"""A tree decomposition that the user supplies, checked against the instance."""

from collections.abc import Collection, Hashable, Sequence
from dataclasses import dataclass

from fairorient.errors import InputError
from fairorient.model.instance import Instance


@dataclass(frozen=True)
class Decomposition:
    """Bags of agents, and the tree's edges as positions in `bags`. Messages count bags from 1, as PACE files do.

    Attributes:
        bags: Each a collection of agents.
        tree: Pairs of positions in `bags`, from 0.

    Example:
        >>> path = Instance.from_edges([("a", "b"), ("b", "c")])
        >>> Decomposition([["a", "b"], ["b", "c"]], [(0, 1)]).elimination_order(path)
        ['c', 'b', 'a']
    """

    bags: Sequence[Collection[Hashable]]
    tree: Sequence[tuple[int, int]]

    def elimination_order(self, instance: Instance) -> list[Hashable]:
        """The agents in an order whose width is at most this one's. Raises InputError unless it is a decomposition."""
        descent = _from_the_roots(len(self.bags), self.tree)
        if sum(parent is None for _, parent in descent) > 1:
            raise InputError("the bags do not form a tree: they are not connected")
        if len(self.tree) > max(0, len(self.bags) - 1):
            raise InputError("the bags do not form a tree: there is a cycle")
        bags, agents, top = [set(bag) for bag in self.bags], dict.fromkeys(instance.agents), self._tops(descent)
        for agent, bag in top.items():
            if agent not in agents:
                raise InputError(f"bag {bag + 1} holds {agent!r}, which is not a vertex of the graph")
        for agent in agents:
            if agent not in top:
                raise InputError(f"vertex {agent!r} is in no bag")
        for u, v, _, _ in instance.edges:
            # Two subtrees meet if and only if one holds the other's top.
            if u not in bags[top[v]] and v not in bags[top[u]]:
                raise InputError(f"no bag holds both ends of the edge between {u!r} and {v!r}")
        return list(reversed(top))

    def leaves_first(self) -> list[Hashable]:
        """The elimination order, unchecked against any graph. A forest will do."""
        return list(reversed(self._tops(_from_the_roots(len(self.bags), self.tree))))

    def _tops(self, descent: list[tuple[int, int | None]]) -> dict[Hashable, int]:
        """For each agent the bag nearest the root that holds it, root first."""
        bags = [dict.fromkeys(bag) for bag in self.bags]
        top: dict[Hashable, int] = {}
        for bag, parent in descent:
            for agent in bags[bag]:
                if parent is None or agent not in bags[parent]:
                    if agent in top:
                        raise InputError(f"the bags that hold vertex {agent!r} are not connected in the tree")
                    top[agent] = bag
        return top


def _from_the_roots(count: int, tree: Sequence[tuple[int, int]]) -> list[tuple[int, int | None]]:
    """Each bag with its parent, parents first."""
    neighbours: list[list[int]] = [[] for _ in range(count)]
    for a, b in tree:
        if not (0 <= a < count and 0 <= b < count):
            raise InputError(f"the tree joins bags {a + 1} and {b + 1}, but there are {count} bags")
        neighbours[a].append(b)
        neighbours[b].append(a)
    order: list[tuple[int, int | None]] = []
    reached: set[int] = set()
    for root in range(count):
        waiting: list[tuple[int, int | None]] = [(root, None)]
        for bag, parent in waiting:
            if bag not in reached:
                reached.add(bag)
                order.append((bag, parent))
                waiting += ((child, bag) for child in neighbours[bag])
    return order
