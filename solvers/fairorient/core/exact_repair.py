"""Making an orientation EF or EFX for the true values, of any size, by donating. For goods only."""

from collections import Counter, defaultdict

from fairorient.core.attempt import Attempt
from fairorient.core.edge_ends import CHARITY
from fairorient.core.rules import EFX
from fairorient.runtime.jit import Flags


def donate_envied(attempt: Attempt, sides: Flags) -> Flags:
    """A copy of `sides` without the goods that make anybody envious. An envied share goes whole."""
    edges = attempt.instance.packed.whole_edges()
    mended = sides.copy()
    revenue: Counter[int] = Counter()
    held: Counter[int] = Counter()
    in_view: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    for e, (edge, side) in enumerate(zip(edges, sides.tolist(), strict=True)):
        if side != CHARITY:
            revenue[edge[side]] += edge[2 + side]
            held[edge[side]] += 1
            if edge[0] != edge[1]:
                in_view[edge[1 - side]][edge[side]].append(e)

    def value_to(agent: int, e: int) -> int:
        return edges[e][2 if edges[e][0] == agent else 3]

    # Donations only lower demands, so each agent's shares can stand in the order of their first ones, highest last.
    demands: dict[int, list[tuple[int, int]]] = {}
    for agent, shares in in_view.items():
        demands[agent] = []
        for holder, seen in shares.items():
            values = [value_to(agent, e) for e in seen]
            dropped = min(values) if attempt.rule == EFX and held[holder] == len(seen) else 0
            demands[agent].append((sum(values) - dropped, holder))
        demands[agent].sort()
    waiting = list(demands)
    while waiting:
        agent = waiting.pop()
        while demands.get(agent) and demands[agent][-1][0] > revenue[agent]:
            _, holder = demands[agent].pop()
            waiting.append(holder)
            for e in in_view[agent][holder]:
                revenue[holder] -= value_to(holder, e)
                mended[e] = CHARITY
    return mended
