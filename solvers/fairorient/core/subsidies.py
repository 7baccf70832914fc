"""The cost of the goal `subsidy`: the total of the least payments that make an orientation envy-free.

Those are the heaviest paths in the envy graph, which has an arc for each agent's envy of each other
(Halpern and Shah, *Fair Division with Subsidy*, 2019). If it has a cycle of positive weight, no payments will do.
"""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fairorient.core.costs import Cost, Priced, keenest_takers
from fairorient.core.market import Market
from fairorient.model.bounds import IMPOSSIBLE
from fairorient.model.findings import Findings
from fairorient.model.payments import verify_payments
from fairorient.model.scale import common_scale
from fairorient.runtime.budget import Budget
from fairorient.runtime.jit import Ids

#: By agent, in units. Python's integers where 64 bits would not do.
Payments = NDArray[Any]

_MOST_UNITS = 1 << 59
_PASSES_PAST_A_LIMIT = 20


class EnvyGraph:
    """Of one complete assignment. It has an arc for each agent's view of itself, and of each holder of its goods."""

    def __init__(self, market: Market, takers: Ids) -> None:
        n = market.n
        self._market = market
        seen = market.agent.astype(np.int64) * n + market.agent[takers][market.good]
        keys, numbers = np.unique(np.append(seen, np.arange(n) * (n + 1)), return_inverse=True)
        self._viewer, self._holder = np.divmod(keys, n)
        self._starts = np.searchsorted(self._viewer, np.arange(n))
        worth = np.zeros(len(keys), market.value.dtype)
        np.add.at(worth, numbers[: len(seen)], market.value)
        self.revenues = worth[numbers[len(seen) :]]
        self._envy = worth - self.revenues[self._viewer]
        self._has_chores = bool((market.value < 0).any())

    def wanted(self, payments: Payments) -> Payments:
        """What each agent must get so as not to envy those who get these."""
        wanted: Payments = np.maximum(self.heaviest_arcs(payments), self._paid_to_strangers(payments) - self.revenues)
        return wanted

    def heaviest_arcs(self, payments: Payments) -> Payments:
        heaviest: Payments = np.maximum.reduceat(self._envy + payments[self._holder], self._starts)
        return heaviest

    def _paid_to_strangers(self, payments: Payments) -> Any:
        """By agent: the most that one gets who holds none of its goods. Without chores, the others may stand in."""
        if self._market.outsiders or not self._has_chores:
            return payments.max()
        viewer = self._viewer
        n = len(payments)
        best_first = np.argsort(-payments, kind="stable")
        # An agent's best paid stranger has the first rank that is missing among its arcs.
        ranks = np.sort(viewer * n + np.argsort(best_first)[self._holder]) - viewer * n
        in_place = ranks == np.arange(len(ranks)) - self._starts[viewer]
        rank = np.bincount(viewer[in_place], minlength=n)
        return np.where(rank < n, payments[best_first][rank % n], self.revenues)

    def least_payments(self, most: int, budget: Budget) -> Payments | None:
        """None if no payments will do. No path is heavier than `most`."""
        payments = np.zeros_like(self.revenues)
        for passes in range(len(payments) + 2):
            # Most assignments take a few passes, and one that was found just before a limit is worth them.
            if passes > _PASSES_PAST_A_LIMIT:
                budget.poll()
            wanted = self.wanted(payments)
            if (wanted == payments).all():
                return payments
            if wanted.max() > most:
                break
            payments = wanted
        return None


class Subsidy(Cost):
    """Strangers envy payments, so its market always has the whole instance."""

    needs_fairness = False
    without_fair_orientation = 1
    compares_agents = True
    depends_on_owners = True

    @cached_property
    def _scaled_values(self) -> tuple[NDArray[Any], Any]:
        values, unit = common_scale(self.instance)
        return self._roomy(values), unit

    def _roomy(self, values: NDArray[Any]) -> NDArray[Any]:
        """Words serve only if a payment of all values together fits for every agent."""
        if int(np.abs(values).sum()) * (self.instance.n + 2) >= _MOST_UNITS:
            return values.astype(object)
        return values

    def priced(self, market: Market) -> Market:
        if self._roomy(market.value).dtype == market.value.dtype:
            return market
        return market.widened()

    @cached_property
    def heaviest_path(self) -> int:
        """No path of the envy graph is heavier."""
        return int(np.abs(self.market.value).sum())

    def most(self, part: Priced) -> int:
        return self.heaviest_path * self.instance.n

    def most_paid(self, upper: int) -> int:
        """What one agent can get if the total is to be below `upper`."""
        market = self.market
        most = min(self.heaviest_path, (upper - 1) // (1 + market.outsiders))
        if self.instance.has_chores:
            return most
        # With its payment, each agent has at least the greatest payment.
        welfare = int(market.value[keenest_takers(market)].sum())
        return min(most, (upper - 1 + welfare) // self.instance.n)

    def least_payments(self, market: Market, takers: Ids) -> Payments | None:
        """Of the market's agents."""
        if market.m == 0:
            return np.zeros(market.n, np.int64)
        return EnvyGraph(market, takers).least_payments(self.heaviest_path, self.budget)

    def of_complete(self, market: Market, takers: Ids) -> float:
        payments = self.least_payments(market, takers)
        if payments is None:
            return IMPOSSIBLE
        return int(payments.sum()) + market.outsiders * int(payments.max(initial=0))

    def cheapest(self) -> Ids:
        """That of the greatest welfare. With goods only, payments can always make it EF."""
        return keenest_takers(self.market)

    def lower_bound(self, findings: Findings) -> float:
        return self.units(findings.details.get("bound") or 0)

    def details_of_bound(self, lower: int) -> dict[str, Any]:
        return {"bound": self.amount(lower)}

    def findings_of(self, sides: str) -> Findings:
        """The payments pass the verifier here. Outsiders envy the best paid, and get as much."""
        instance = self.instance
        least = None if "-" in sides else self.least_payments(self.market, self.takers_of(sides))
        if least is None:
            return Findings()
        units = least.tolist()
        units += [max(units, default=0)] * self.market.outsiders
        payments = dict(zip(instance.agents, map(self.amount, units), strict=True))
        verdict = verify_payments(instance, instance.owners(sides), payments, anyone=self.question.anyone)
        if not verdict:
            raise AssertionError(f"the verifier refuses the payments that were found: {verdict}")
        details = {"value": self.amount(sum(units)), "payments": [list(payment) for payment in payments.items()]}
        return Findings(sides=sides, details=details)
