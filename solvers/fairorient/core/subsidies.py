"""Subsidy as engines see it: whole units on one scale, and the least payments for a given orientation.

Those are the heaviest paths in the envy graph, which has an arc for each agent's envy of each other
(Halpern and Shah, *Fair Division with Subsidy*, 2019). If it has a cycle of positive weight, no payments will do.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fairorient.core.attempt import Attempt
from fairorient.engines.general.encoding import CPSAT_BITS
from fairorient.model.findings import Findings, letters
from fairorient.model.instance import Instance
from fairorient.model.payments import verify_payments
from fairorient.model.scale import CommonScale, common_scale
from fairorient.runtime.jit import Flags, Ints

#: By agent, in units. Python's integers where 64 bits would not do.
Payments = NDArray[Any]

_MOST_UNITS = 1 << 60
_BITS_OF_A_TOTAL = 44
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


class Subsidies:
    """Turns what engines find into an attempt's findings. `lower` is proven, and `upper` is achieved or impossible."""

    def __init__(self, attempt: Attempt) -> None:
        self.attempt = attempt
        self.scale = scale_for_payments(attempt.instance)
        self.isolated = attempt.instance.n - attempt.instance.packed.n
        #: No path of the envy graph is heavier.
        self.heaviest_path = int(np.abs(self.scale.values).sum())
        details = attempt.findings.details
        self.lower = self.scale.units(details.get("bound") or 0)
        self.upper = self.heaviest_path * attempt.instance.n + 1
        if details.get("value") is not None:
            self.upper = self.scale.units(details["value"])

    @property
    def excess_bits(self) -> int:
        """By how many bits a payment may be too long for CP-SAT, or their total for the double that holds its bound."""
        total = self.heaviest_path * self.attempt.instance.n
        return max(0, self.heaviest_path.bit_length() - CPSAT_BITS, total.bit_length() - _BITS_OF_A_TOTAL)

    @property
    def most_paid(self) -> int:
        """What one agent can get in an improvement."""
        most = min(self.heaviest_path, (self.upper - 1) // (1 + self.isolated))
        if self.attempt.instance.packed.has_chores:
            return most
        # With its payment, each agent has at least the greatest payment.
        welfare = int(self.scale.values.max(axis=1).sum())
        return min(most, (self.upper - 1 + welfare) // self.attempt.instance.n)

    def most_welfare(self) -> Flags:
        """With goods only, payments can always make that orientation EF."""
        return (self.scale.values[:, 1] > self.scale.values[:, 0]).astype(np.int8)

    def propose(self, sides: Flags) -> None:
        """Any complete orientation. It is kept if it can be paid for, and for less than the best so far."""
        payments = self.least_payments(sides)
        if payments is None:
            return
        total = int(payments.sum()) + self.isolated * int(payments.max(initial=0))
        if total < self.lower:
            raise AssertionError(f"method {self.attempt.method} proves a bound that its own orientation refutes")
        if total < self.upper:
            self.upper = total
            self.attempt.record(paid_findings(self.attempt.instance, self.scale, sides, payments.tolist()))

    def raise_bound(self, units: int) -> None:
        """No total below this improves on the best so far."""
        self.lower = max(self.lower, min(units, self.upper))
        if self.lower == self.upper and self.attempt.findings.sides is None:
            self.attempt.record(Findings(lower_bound=1))
        else:
            self.attempt.record(Findings(details={"bound": self.scale.amount(self.lower)}))

    def least_payments(self, sides: Flags) -> Payments | None:
        """Of the agents that have goods."""
        if self.attempt.instance.m == 0:
            return np.zeros(0, np.int64)
        own, envy = self._envy(sides)
        payments = np.zeros(len(own), own.dtype)
        for passes in range(len(own) + 2):
            # Most orientations take a few passes, and one that was found just before a limit is worth them.
            if passes > _PASSES_PAST_A_LIMIT:
                self.attempt.budget.poll()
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
            self.attempt.budget.poll()
            wanted = np.maximum(payments, self._heaviest_arcs(envy, seen_as(payments)))
            if (wanted == payments).all():
                return payments
            payments = wanted

    @cached_property
    def _views(self) -> _Views:
        packed = self.attempt.instance.packed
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
        if self.isolated or not self.attempt.instance.packed.has_chores:
            return payments.max()
        views = self._views
        n = len(payments)
        best_first = np.argsort(-payments, kind="stable")
        # An agent's best paid stranger has the first rank that is missing among its views.
        ranks = np.sort(views.viewer * n + np.argsort(best_first)[views.holder]) - views.viewer * n
        in_place = ranks == np.arange(len(ranks)) - views.starts[views.viewer]
        return np.append(payments[best_first], -self.heaviest_path)[np.bincount(views.viewer[in_place], minlength=n)]
