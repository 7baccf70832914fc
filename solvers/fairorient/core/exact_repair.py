"""Orientations that were found on rounded values, judged on the true ones."""

from collections import Counter, defaultdict

import numpy as np

from fairorient.core.attempt import Attempt
from fairorient.core.edge_ends import CHARITY
from fairorient.core.problem import Problem, rows_of
from fairorient.core.rules import EFX
from fairorient.model.findings import letters
from fairorient.model.instance import Instance
from fairorient.model.verifier import verify
from fairorient.runtime.jit import Flags

_OUTSIDER = -1


def made_fair(attempt: Attempt, true_problem: Problem, sides: Flags) -> Flags:
    """The orientation if it is fair, and else one that donates more."""
    if not attempt.instance.packed.is_rounded:
        return sides
    edges = rows_of(true_problem).tolist()
    if attempt.words_serve:
        return _without_envied(edges, attempt.rule, sides)
    outsiders = [_OUTSIDER] if attempt.instance.n > true_problem.n else []
    part = Instance.from_edges(edges, agents=outsiders, signed=True)
    if verify(part, part.owners(letters(sides)), attempt.question.fairness):
        return sides
    return np.full_like(sides, CHARITY)


def _without_envied(edges: list[list[int]], rule: int, sides: Flags) -> Flags:
    """For EF and EFX of goods: a copy of `sides` in which each share that makes anybody envious is donated."""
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
            dropped = min(values) if rule == EFX and held[holder] == len(seen) else 0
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
