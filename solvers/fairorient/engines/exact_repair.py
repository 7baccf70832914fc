"""Making an orientation fair for the true values, of any size, by donating."""

from collections import Counter, defaultdict

from fairorient.engines.attempt import Attempt
from fairorient.engines.edge_ends import CHARITY
from fairorient.engines.rules import EFX
from fairorient.runtime.jit import Flags


def donate_envied(attempt: Attempt, sides: Flags) -> Flags:
    """A copy of `sides` without the goods that make anybody envious."""
    edges, owners = attempt.instance.packed.whole_edges(), sides.tolist()
    revenue: Counter[int] = Counter()
    held: Counter[int] = Counter()
    in_view: dict[int, dict[int, list[int]]] = defaultdict(dict)
    for e, (edge, side) in enumerate(zip(edges, owners, strict=True)):
        if side != CHARITY:
            revenue[edge[side]] += edge[2 + side]
            held[edge[side]] += 1
            if edge[0] != edge[1]:
                in_view[edge[1 - side]].setdefault(edge[side], []).append(e)
    waiting = dict.fromkeys(in_view)
    while waiting:
        agent, _ = waiting.popitem()
        for holder, seen in in_view[agent].items():
            values = [edges[e][3 - owners[e]] for e in seen]
            dropped = min(values, default=0) if (attempt.rule == EFX) and held[holder] == len(seen) else 0
            if sum(values) - dropped > revenue[agent]:
                waiting[holder] = None
                held[holder] -= len(seen)
                while seen:
                    e = seen.pop()
                    revenue[holder] -= edges[e][2 + owners[e]]
                    owners[e] = CHARITY
    mended = sides.copy()
    mended[:] = owners
    return mended
