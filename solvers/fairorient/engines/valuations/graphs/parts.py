"""The parts of a graph that decide goal `always`: it holds for the graph exactly if it holds for each of them."""

from collections import Counter, defaultdict

from fairorient.core.rules import EFX
from fairorient.engines.valuations.domain import Domain
from fairorient.engines.valuations.shape import Ends
from fairorient.runtime.supervision import Poll

_ODD_CYCLES = 3


def _goods_at(graph: list[Ends], poll: Poll) -> dict[int, list[int]]:
    goods_at = defaultdict(list)
    for good, (u, v) in enumerate(graph):
        poll()
        goods_at[u].append(good)
        goods_at[v].append(good)
    return goods_at


def parts_of(graph: list[Ends], domain: Domain, poll: Poll) -> list[list[int]]:
    """Lists of goods, the shortest first. With chores even strangers envy each other, so the graph stays whole."""
    if domain.has_chores:
        return [list(range(len(graph)))]
    goods_at = _goods_at(graph, poll)
    left = set(range(len(graph)))
    if domain.rule == EFX and domain.allows(0):
        _trim_leaves(graph, goods_at, left, poll)
    parts = []
    for root in list(goods_at):
        part = []
        agents = [root]
        for agent in agents:
            poll()
            for good in goods_at.pop(agent, ()):
                if good in left:
                    left.remove(good)
                    part.append(good)
                    agents += graph[good]
        if part:
            parts.append(sorted(part))
    return sorted(parts, key=len)


def _trim_leaves(graph: list[Ends], goods_at: dict[int, list[int]], left: set[int], poll: Poll) -> None:
    """An agent with a single good can take it: under EFX nobody minds a bundle of one."""
    degree = {agent: len(goods) for agent, goods in goods_at.items()}
    leaves = [agent for agent in degree if degree[agent] == 1]
    for leaf in leaves:
        poll()
        for good in left.intersection(goods_at[leaf]):
            left.remove(good)
            for agent in graph[good]:
                degree[agent] -= 1
                if degree[agent] == 1:
                    leaves.append(agent)


def skeleton(graph: list[Ends], poll: Poll) -> list[int]:
    """Of a connected graph: a breadth-first tree, and the first few goods that close a cycle of odd length in it."""
    goods_at = _goods_at(graph, poll)
    agents = [graph[0][0]]
    depth = {agents[0]: 0}
    tree = []
    closing: dict[Ends, int] = {}
    for agent in agents:
        poll()
        for good in goods_at[agent]:
            other = sum(graph[good]) - agent
            if other not in depth:
                depth[other] = depth[agent] + 1
                agents.append(other)
                tree.append(good)
            elif depth[other] == depth[agent] and other > agent:
                closing[agent, other] = good
    return tree + list(closing.values())[:_ODD_CYCLES]


def without_parallel_goods(graph: list[Ends]) -> list[Ends] | None:
    """A graph with no parallel goods that always has an EFX orientation only if this one has, or None.

    That is the graph itself if it has none. Otherwise, where an agent has just one neighbour, the neighbour can cut
    their goods and let it choose. What the neighbour keeps does it no more harm than a worthless loop would.
    """
    shared = Counter((min(ends), max(ends)) for ends in graph)
    if all(count == 1 or u == v for (u, v), count in shared.items()):
        return graph
    pairs_at = Counter(agent for pair in shared for agent in pair)
    simple = []
    for (u, v), count in shared.items():
        if count == 1 or u == v:
            simple.append((u, v))
        elif pairs_at[v] == 1:
            simple.append((u, u))
        elif pairs_at[u] == 1:
            simple.append((v, v))
        else:
            return None
    return simple
