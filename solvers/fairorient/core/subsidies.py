"""The cost of the goal `subsidy`: the total of the least payments that make an orientation envy-free.

Those are the heaviest paths in the envy graph, which has an arc for each agent's envy of each other
(Halpern and Shah, *Fair Division with Subsidy*, 2019). If it has a cycle of positive weight, no payments will do.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fairorient.core.costs import Cost
from fairorient.core.edge_ends import CHARITY
from fairorient.core.problem import Problem, lifted
from fairorient.model.bounds import IMPOSSIBLE, Bounds
from fairorient.model.findings import Findings, letters
from fairorient.model.instance import Instance
from fairorient.model.payments import verify_payments
from fairorient.model.scale import CommonScale, common_scale
from fairorient.runtime.budget import Budget
from fairorient.runtime.jit import Flags, Ints

#: By agent, in units. Python's integers where 64 bits would not do.
Payments = NDArray[Any]

_MOST_UNITS = 1 << 60
_PASSES_PAST_A_LIMIT = 20


def scale_for_payments(instance: Instance) -> CommonScale:
    """It fits only if a payment of all values together fits for every agent."""
    scale = common_scale(instance)
    if scale.fits and int(np.abs(scale.values).sum()) * (instance.n + 2) >= _MOST_UNITS:
        return scale._replace(values=scale.values.astype(object))
    return scale


def paid_findings(instance: Instance, scale: CommonScale, sides: Flags, units: list[int]) -> Findings:
    """Checks the payments of the agents that have goods. Isolated agents envy the best paid, and get as much."""
    units = units + [max(units, default=0)] * (instance.n - len(units))
    payments = dict(zip(instance.agents, map(scale.amount, units), strict=True))
    short = letters(sides)
    verdict = verify_payments(instance, instance.owners(short), payments)
    if not verdict:
        raise AssertionError(f"the verifier refuses the payments that were found: {verdict}")
    details = {"value": scale.amount(sum(units)), "payments": [list(payment) for payment in payments.items()]}
    return Findings(sides=short, details=details)


class _Views(NamedTuple):
    """One for each agent and each neighbour or itself, sorted by viewer."""

    viewer: Ints
    holder: Ints
    starts: Ints  # by agent
    of_own: Ints  # by agent
    of_choice: Ints  # by good, side that takes it, and side that views it


class Subsidy(Cost):
    """Strangers envy payments, so its problem is always the whole instance."""

    needs_fairness = False
    without_fair_orientation = 1

    def __init__(self, instance: Instance, budget: Budget) -> None:
        super().__init__(instance, budget)
        self.scale = scale_for_payments(instance)
        self.values = self.scale.values
        self.isolated = instance.n - instance.packed.n
        #: No path of the envy graph is heavier.
        self.heaviest_path = int(np.abs(self.values).sum())
        # The payments of the best orientation are kept, since at a limit there is no time to find them again.
        self._least_total = IMPOSSIBLE
        self._known: dict[bytes, Payments] = {}

    def most(self, problem: Problem) -> int:
        return self.heaviest_path * self.instance.n

    def of(self, problem: Problem, sides: Flags) -> float:
        whole = lifted(problem, sides)
        payments = self.least_payments(whole)
        if payments is None:
            return IMPOSSIBLE
        total = int(payments.sum()) + self.isolated * int(payments.max(initial=0))
        if total <= self._least_total:
            self._least_total = total
            self._known = {whole.tobytes(): payments}
        return total

    def cheapest(self) -> Flags:
        """That of the greatest welfare. With goods only, payments can always make it EF."""
        return (self.values[:, 1] > self.values[:, 0]).astype(np.int8)

    def lower_bound(self, findings: Findings) -> float:
        return self.scale.units(findings.details.get("bound") or 0)

    def findings_of_bounds(self, bounds: Bounds) -> Findings:
        if bounds.lower == IMPOSSIBLE:
            return Findings(lower_bound=1)
        return Findings(details={"bound": self.scale.amount(bounds.lower)})

    def findings_of(self, sides: Flags) -> Findings:
        payments = self.least_payments(sides)
        if payments is None:
            return Findings()
        return paid_findings(self.instance, self.scale, sides, payments.tolist())

    def most_paid(self, upper: int) -> int:
        """What one agent can get if the total is to be below `upper`."""
        most = min(self.heaviest_path, (upper - 1) // (1 + self.isolated))
        if self.instance.packed.has_chores:
            return most
        # With its payment, each agent has at least the greatest payment.
        welfare = int(self.values.max(axis=1).sum())
        return min(most, (upper - 1 + welfare) // self.instance.n)

    def least_payments(self, sides: Flags) -> Payments | None:
        """Of the agents that have goods, for an orientation of the instance. None if no payments will do."""
        if CHARITY in sides:
            return None
        if sides.tobytes() in self._known:
            return self._known[sides.tobytes()]
        if self.instance.m == 0:
            return np.zeros(0, np.int64)
        own, envy = self._envy(sides)
        payments = np.zeros(len(own), own.dtype)
        for passes in range(len(own) + 2):
            # Most orientations take a few passes, and one that was found just before a limit is worth them.
            if passes > _PASSES_PAST_A_LIMIT:
                self.budget.poll()
            wanted = self._wanted(own, envy, payments)
            if (wanted == payments).all():
                return payments
            if wanted.max() > self.heaviest_path:
                break
            payments = wanted
        return None

    def underpaid(self, sides: Flags, payments: Payments) -> Ints:
        """The agents that envy somebody."""
        return np.flatnonzero(self._wanted(*self._envy(sides), payments) > payments)

    def _wanted(self, own: Payments, envy: Payments, payments: Payments) -> Payments:
        wanted: Payments = np.maximum(self._heaviest_arcs(envy, payments), self._paid_to_strangers(payments) - own)
        return wanted

    def relaxed_payments(self, sides: Flags, floor: int, seen_as: Callable[[Payments], Payments]) -> Payments:
        """For goods: the least with which each agent has `floor`, and envies no neighbour's payment as it is seen."""
        own, envy = self._envy(sides)
        payments = np.maximum(floor - own, 0)
        while True:
            self.budget.poll()
            wanted = np.maximum(payments, self._heaviest_arcs(envy, seen_as(payments)))
            if (wanted == payments).all():
                return payments
            payments = wanted

    @cached_property
    def _views(self) -> _Views:
        packed = self.instance.packed
        ends = packed.goods[:, :2]
        of_choices = (ends[:, None, :] * packed.n + ends[:, :, None]).ravel()
        keys, numbers = np.unique(np.append(of_choices, np.arange(packed.n) * (packed.n + 1)), return_inverse=True)
        viewer, holder = np.divmod(keys, packed.n)
        return _Views(
            viewer=viewer,
            holder=holder,
            starts=np.searchsorted(viewer, np.arange(packed.n)),
            of_own=numbers[len(of_choices) :],
            of_choice=numbers[: len(of_choices)].reshape(-1, 2, 2),
        )

    def _envy(self, sides: Flags) -> tuple[Payments, Payments]:
        """What each agent's bundle is worth to it, and by view how much more the holder's is."""
        views = self._views
        seen_in = views.of_choice[np.arange(len(sides)), sides]
        values = self.scale.values.copy()
        values[seen_in[:, 0] == seen_in[:, 1], 1] = 0  # A loop counts once.
        worth = np.zeros(len(views.viewer), values.dtype)
        np.add.at(worth, seen_in.ravel(), values.ravel())
        own = worth[views.of_own]
        return own, worth - own[views.viewer]

    def _heaviest_arcs(self, envy: Payments, payments: Payments) -> Payments:
        heaviest: Payments = np.maximum.reduceat(envy + payments[self._views.holder], self._views.starts)
        return heaviest

    def _paid_to_strangers(self, payments: Payments) -> Any:
        """By agent: the most that a stranger gets. A neighbour's goods only add to the envy, so it may stand in."""
        if self.isolated or not self.instance.packed.has_chores:
            return payments.max()
        views = self._views
        n = len(payments)
        best_first = np.argsort(-payments, kind="stable")
        # An agent's best paid stranger has the first rank that is missing among its views.
        ranks = np.sort(views.viewer * n + np.argsort(best_first)[views.holder]) - views.viewer * n
        in_place = ranks == np.arange(len(ranks)) - views.starts[views.viewer]
        return np.append(payments[best_first], -self.heaviest_path)[np.bincount(views.viewer[in_place], minlength=n)]
