"""Where no value is above 0 and each agent always sees some bundle worth 0, fairness is a matter of counting.

That is so for an agent with a stranger, and in a simple graph. Call an item a *burden* to an end that values it
below 0. Then an agent may hold no burden under EF, one under EF1 and EFX-plus, and under EFX-chores one if it holds
nothing else. The first three are solved exactly, charity included. Under EFX-chores existence is decided, and
where something must be donated, the bounds may differ.
"""

from fairorient.core.subproblem import Subproblem
from fairorient.engines.graph.chores.orientation import only_burdens_count, orient_chores


def enter(subproblem: Subproblem) -> "Counting | None":
    attempt = subproblem.attempt
    if attempt.instance.packed.has_chores and only_burdens_count(subproblem.problem, attempt.instance.n, attempt.rule):
        return Counting(subproblem)
    return None


class Counting:
    def __init__(self, subproblem: Subproblem) -> None:
        self._subproblem: Subproblem | None = subproblem

    def run(self, work: float) -> float:
        subproblem = self._subproblem
        if subproblem is None:
            return 0
        self._subproblem = None
        lower, sides = orient_chores(subproblem.problem, subproblem.attempt.rule)
        subproblem.raise_bound(lower)
        subproblem.propose(sides)
        return subproblem.problem.m + 1
