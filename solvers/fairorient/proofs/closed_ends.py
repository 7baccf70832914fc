"""What follows for EF by propagation alone: the ends that can never take their good."""

from collections import defaultdict, deque

from fairorient.core.edge_ends import good_of, other_end
from fairorient.proofs.checker import Graph
from fairorient.runtime.budget import Budget

_POLL_EVERY = 4096


def hopeless_ends(graph: Graph, budget: Budget) -> list[int]:
    """Ends whose good the agent across would envy whatever else it got, each by those before it.

    Only an agent's dearest goods can be worth more than all its others, so each agent looks at its goods dearest first.
    """
    agent = graph.agent
    value = graph.value
    closed = bytearray(graph.closed)
    potential = [sum(map(value.__getitem__, ends)) for ends in graph.ends]
    has_chores = {agent[end] for end in range(len(agent)) if value[end] < 0}
    unjudged = [sorted(ends, key=value.__getitem__) for ends in graph.ends]
    # A good that the agent cannot take is no part of its potential, and must be worth more than all of that.
    out_of_reach: dict[int, deque[int]] = defaultdict(deque)
    found: list[int] = []
    queue = list(range(len(graph.ends)))
    for turn, judge in enumerate(queue):
        if turn % _POLL_EVERY == 0:
            budget.poll()
        if judge in has_chores:
            continue
        ends = unjudged[judge]
        envied = []
        while ends and 2 * value[ends[-1]] > potential[judge]:
            end = ends.pop()
            if closed[end]:
                out_of_reach[judge].append(end)
            else:
                envied.append(end)
        while out_of_reach.get(judge) and value[out_of_reach[judge][0]] > potential[judge]:
            envied.append(out_of_reach[judge].popleft())
        for end in envied:
            rival = other_end(end)
            if not closed[rival]:
                closed[rival] = True
                found.append(rival)
                potential[agent[rival]] -= value[rival]
                queue.append(agent[rival])
    return found


def lost_goods(closed_ends: list[int]) -> list[int]:
    """The goods with both ends closed, in the order in which that happened."""
    seen = set()
    lost = []
    for end in closed_ends:
        if other_end(end) in seen:
            lost.append(good_of(end))
        seen.add(end)
    return lost
