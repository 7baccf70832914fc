"""A tree decomposition that the user supplies, checked against the instance."""

from collections.abc import Collection, Hashable, Sequence
from dataclasses import dataclass

from fairorient.errors import InputError
from fairorient.instance import Instance


@dataclass(frozen=True)
class Decomposition:
    """Bags of agents, and the tree's edges as positions in `bags`. Messages count bags from 1, as PACE files do."""

    bags: Sequence[Collection[Hashable]]
    tree: Sequence[tuple[int, int]]

    def elimination_order(self, instance: Instance) -> list[Hashable]:
        """The agents in an order whose width is at most this one's. Raises InputError unless it is a decomposition."""
        bags = [dict.fromkeys(bag) for bag in self.bags]
        agents = dict.fromkeys(instance.agents)
        top: dict[Hashable, int] = {}
        for bag, parent in _from_the_root(len(bags), self.tree):
            for agent in bags[bag]:
                if agent not in agents:
                    raise InputError(f"bag {bag + 1} holds {agent!r}, which is not a vertex of the graph")
                if parent is None or agent not in bags[parent]:
                    if agent in top:
                        raise InputError(f"the bags that hold vertex {agent!r} are not connected in the tree")
                    top[agent] = bag
        for agent in agents:
            if agent not in top:
                raise InputError(f"vertex {agent!r} is in no bag")
        for u, v, _, _ in instance.edges:
            # Two subtrees meet if and only if one holds the other's top.
            if u not in bags[top[v]] and v not in bags[top[u]]:
                raise InputError(f"no bag holds both ends of the edge between {u!r} and {v!r}")
        return list(reversed(top))


def _from_the_root(count: int, tree: Sequence[tuple[int, int]]) -> list[tuple[int, int | None]]:
    """Each bag with its parent, parents first."""
    neighbours: list[list[int]] = [[] for _ in range(count)]
    for a, b in tree:
        if not (0 <= a < count and 0 <= b < count):
            raise InputError(f"the tree joins bags {a + 1} and {b + 1}, but there are {count} bags")
        neighbours[a].append(b)
        neighbours[b].append(a)
    order: list[tuple[int, int | None]] = [(0, None)] if count else []
    reached = {0}
    for bag, _ in order:
        for child in neighbours[bag]:
            if child not in reached:
                reached.add(child)
                order.append((child, bag))
    if len(order) < count:
        raise InputError("the bags do not form a tree: they are not connected")
    if len(tree) > max(0, count - 1):
        raise InputError("the bags do not form a tree: there is a cycle")
    return order
