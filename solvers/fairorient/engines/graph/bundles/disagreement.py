"""Splits of a pair in which its two agents do not prefer the same bundle, so that neither need be short.

Scaled to one total, the agents' values differ by some amount in all. That is the *margin*: they agree on every split
that one of them finds more uneven than that.
"""

from collections.abc import Callable

import numpy as np

from fairorient.core.attempt import Attempt
from fairorient.core.edge_ends import CHARITY
from fairorient.core.problem import gather, unarranged
from fairorient.core.steps import Steps
from fairorient.core.subproblem import Subproblem
from fairorient.engines.graph.bundles.covering import as_covering
from fairorient.engines.graph.bundles.hubs import meet
from fairorient.engines.graph.bundles.numbers import Numbers
from fairorient.engines.graph.bundles.partition import Partition
from fairorient.runtime.jit import Ints

_COMMON_TOTAL = 1 << 57


class Disagreement:
    """`search` and `proof` hand the signs of promising splits to `report`, which must judge them exactly."""

    def __init__(self, attempt: Attempt, one: Numbers, other: Numbers, report: Callable[[Ints], object]) -> None:
        self._attempt = attempt
        self._report = report
        totals = [int(values.sum()) for values in (one, other)]
        self._one = (one.astype(object) * _COMMON_TOTAL // totals[0]).astype(np.int64)
        self._other = (other.astype(object) * _COMMON_TOTAL // totals[1]).astype(np.int64)
        margin = int(abs(self._one - self._other).sum()) + len(one)
        #: In each agent's values.
        self.margins = [margin * total // _COMMON_TOTAL for total in totals]
        #: The agents agree on all splits that donate fewer goods than this.
        self.refuted = 0
        self.search = self._search()
        self.proof = self._proof()

    def _search(self) -> Steps:
        """Give the most disputed half of the goods to whoever values them more, and even out with the others."""
        bias = self._one - self._other
        joint = self._one + self._other
        rest, disputed = np.array_split(abs(bias).argsort(), 2)
        signs = np.where(bias < 0, -1, 1)
        lead = int(joint[disputed] @ signs[disputed])
        surplus = int(abs(bias[disputed]).sum() - abs(bias[rest]).sum())

        def report(found: Ints) -> None:
            signs[rest] = found[1:] * found[0] * (-1 if lead < 0 else 1)
            self._report(signs.copy())

        numbers = np.append(abs(lead), joint[rest])
        budget = self._attempt.budget
        partition = Partition(numbers, enough=surplus // 2, reach=_COMMON_TOTAL, top=0, budget=budget, report=report)
        for step in partition.steps:
            yield step
            if self.refuted:
                return

    def _proof(self) -> Steps:
        """Solve the pair alone, with some revenue for each agent that makes up for the scaling.

        That revenue may allow a split which the true values refute, and then this has no more to prove.
        """
        m = len(self._one)
        goods = np.column_stack([np.zeros(m, np.int64), np.ones(m, np.int64), self._one, self._other])
        alone = Subproblem(self._attempt, gather(unarranged(goods, 2, np.full(2, m)), np.ones(m, np.int8)))
        reported = None
        alone.raise_bound(min(self.refuted, alone.upper))
        for step in meet(alone, as_covering(alone.problem, self._attempt.complete)):
            if alone.sides is not reported and alone.sides is not None:
                reported = alone.sides
                self._report(np.where(reported == CHARITY, 0, 1 - 2 * reported.astype(np.int64)))
            self.refuted = max(self.refuted, alone.lower)
            yield step
            alone.raise_bound(min(self.refuted, alone.upper))
