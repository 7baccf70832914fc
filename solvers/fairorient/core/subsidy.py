"""Goal `subsidy` under `auto`. Strangers envy payments, so the instance is never cut into components."""

import math

from fairorient.core.attempt import Attempt
from fairorient.core.engine import Contender
from fairorient.core.example import fair_example, note_use
from fairorient.core.rotation import Rotation
from fairorient.core.subsidies import Subsidies
from fairorient.core.tight_agents import TightAgents
from fairorient.engines.general import cpsat
from fairorient.engines.graph import backtracking, treewidth
from fairorient.engines.graph.backtracking.driver import Backtracking
from fairorient.engines.graph.backtracking.search import SUBSIDY
from fairorient.engines.graph.treewidth.subsidies import refinement

_FIRST_WORK = 300_000
_FIRST_WORK_PER_GOOD = 1000
_WIDEST = 12
# Up to this width the DP nearly always wins, and gets longer turns.
_NARROW = 8
_NARROW_SHARE = 10
_TIGHT_SHARE = 3
_MOST_GOODS_FOR_SEARCH = 40
_SEARCH_SHARE = 0.1
# CP-SAT starts afresh in each turn.
_CPSAT_SHARE = 100


def run(attempt: Attempt) -> None:
    subsidies = Subsidies(attempt)
    note_use(attempt, "greedy")
    subsidies.propose(subsidies.most_welfare())
    _rule_out_zero(attempt, subsidies)
    if attempt.settled:
        return
    rotation = Rotation(attempt)
    tables = refinement(subsidies, _WIDEST)
    if (tables is None or tables.width > _NARROW) and subsidies.scale.fits and not attempt.instance.packed.has_chores:
        tight_agents = TightAgents(subsidies)
        rotation.add(treewidth.ENGINE.name, lambda: tight_agents, share=_TIGHT_SHARE)
    if tables is not None:
        rotation.add(treewidth.ENGINE.name, lambda: tables, share=_NARROW_SHARE if tables.width <= _NARROW else 1)
    if subsidies.excess_bits:
        # CP-SAT only finds orientations, and the proof is left to the others.
        rotation.add(backtracking.ENGINE.name, lambda: _Search(subsidies))
        rotation.add(cpsat.ENGINE.name, lambda: _cpsat(subsidies))
    elif attempt.instance.m <= _MOST_GOODS_FOR_SEARCH:
        rotation.add(backtracking.ENGINE.name, lambda: _Search(subsidies), share=_SEARCH_SHARE)
        rotation.add(cpsat.ENGINE.name, lambda: _cpsat(subsidies), share=_CPSAT_SHARE)
    else:
        rotation.add(cpsat.ENGINE.name, lambda: _cpsat(subsidies), share=_CPSAT_SHARE if tables else math.inf)
    rotation.go_round_until_settled(_FIRST_WORK + _FIRST_WORK_PER_GOOD * attempt.instance.m)


def _rule_out_zero(attempt: Attempt, subsidies: Subsidies) -> None:
    if subsidies.lower > 0 or attempt.settled:
        return
    example = fair_example(attempt)
    if example is None:
        subsidies.raise_bound(1)
    else:
        subsidies.propose(example)


def _cpsat(subsidies: Subsidies) -> Contender:
    searches: Contender = subsidies.attempt.budget.load("fairorient.engines.general.cpsat.subsidy").SubsidySearches(
        subsidies
    )
    return searches


class _Search:
    def __init__(self, subsidies: Subsidies) -> None:
        self._subsidies = subsidies
        values = subsidies.scale.values
        self._search = Backtracking(subsidies.attempt, SUBSIDY, ceiling=subsidies.upper - 1, values=values)

    def run(self, work: float) -> float:
        self._search.lower_ceiling(self._subsidies.upper - 1)
        try:
            return self._search.run(work)
        finally:
            for sides in self._search.finds():
                self._subsidies.propose(sides)
            if self._search.is_over:
                self._subsidies.raise_bound(self._search.ceiling + 1)
