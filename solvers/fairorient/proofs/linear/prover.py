"""Refuting that anything fair is better than a bound. Cores and branching take turns, as either may be faster."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from fairorient.core.market import NOBODY
from fairorient.engines.general.aims import Aim
from fairorient.engines.general.searches import ByBranching, ByCores, Descent
from fairorient.proofs.checker import Better, Market, evident_bound
from fairorient.proofs.claims import TOO_LARGE
from fairorient.proofs.linear.halves import Halves, uneven_halves
from fairorient.proofs.linear.program import at_most, limit_burdens, part_for
from fairorient.proofs.linear.transcript import BY_HALVES, Transcript
from fairorient.runtime.budget import Budget, Stopped

_FIRST_TURN = 100_000
_LONGEST_TURN = 2_000_000
# In entries. The proof from a longer log would hardly fit a certificate.
_LONGEST_LOG = 30_000_000

Bound = int | Fraction | None


class LinearProof(NamedTuple):
    #: None says that nothing is fair.
    bound: Bound
    steps: list[list[Any]]


class BetterFound(Exception):
    """The bound is false."""

    def __init__(self, owners: list[int | None]) -> None:
        self.owners = owners


class LinearProver:
    def __init__(
        self, market: Market, bound: Bound, guide: Sequence[int | None] | None, budget: Budget, cores: bool
    ) -> None:
        """`guide` has the owners of a fair assignment. Without `cores`, it only branches if the values allow that."""
        self._better = Better(market, bound)
        self._budget = budget
        self._part, self._market = part_for(self._better, guide, budget)
        self._upper = self._part.upper
        kinds: list[type[Descent]] = [ByCores, ByBranching]
        if not self._market.arithmetic.is_compiled:
            kinds = [Descent if market.goal == "subsidy" else ByCores]
        elif market.goal == "subsidy" or not cores:
            kinds = [ByBranching]
        self._unbuilt = kinds
        #: The next one first.
        self._searches: list[Descent] = []
        self._halves: list[Halves] = []
        self._turns = 0

    def take_turn(self) -> LinearProof | None:
        """Raises BetterFound, and Stopped."""
        if self._unbuilt:
            aim = Aim(self._part, self._market, logs=True)
            limit_burdens(self._better, aim.formulation)
            self._searches.insert(0, self._unbuilt.pop(0)(aim))
        elif self._turns == 2:
            self._add_halves()
        if not self._searches:
            raise Stopped("memout", TOO_LARGE)
        search = self._searches[0]
        search.run(min(_FIRST_TURN * (1 + self._turns // 2), _LONGEST_TURN))
        self._turns += 1
        if self._part.upper < self._upper:
            assert self._part.takers is not None
            owners = self._market.owners(self._part.takers).tolist()
            raise BetterFound([None if owner == NOBODY else owner for owner in owners])
        if search.is_over:
            return LinearProof(self._better.bound, self._steps(search, self._upper - 1))
        self._searches.remove(search)
        if search.formulation.counts.logged < _LONGEST_LOG:
            self._searches.append(search)
        return None

    def _add_halves(self) -> None:
        for halves in uneven_halves(self._better, self._budget.poll):
            for search in self._searches:
                literals = [
                    at_most(search.formulation, envy.rest, -abs(envy.factor) * halves.gap) for envy in halves.envies
                ]
                search.formulation.add_clause(literals, BY_HALVES - len(self._halves))
            self._halves.append(halves)

    def _steps(self, search: Descent, ceiling: int) -> list[list[Any]]:
        transcript = Transcript(self._better, search.formulation, self._halves)
        if search.formulation.counts.is_refuted:
            return transcript.of_refutation()
        assert isinstance(search, ByCores)
        summands: Any = search.cores.summands
        if isinstance(summands, np.ndarray):
            weights = summands["weight"].tolist()
        else:
            weights = [summand.weight for summand in summands]
        return transcript.of_cores([(side, weight) for side, weight in enumerate(weights) if weight], ceiling)

    def weaker_proof(self) -> LinearProof | None:
        """Of the bound that the cores have reached by now."""
        market = self._better.market
        for search in self._searches:
            # A charity of 1 is proved with other unknowns than a greater one.
            if isinstance(search, ByCores) and int(market.goal == "charity") < search.lower < self._upper:
                cost = int(search.lower)
                bound: int | Fraction = cost
                if market.goal == "welfare":
                    bound = evident_bound(market) - cost * market.unit[0]
                return LinearProof(bound, self._steps(search, cost - 1))
        return None
