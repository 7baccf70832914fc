"""How a program is made to ask for less than a part's best cost, for each kind of cost."""

import math
from typing import cast

import numpy as np

from fairorient.core.costs import LeastRevenue, NashProduct, UnseenOwners, greatest_revenues, keenest_takers
from fairorient.core.market import NOBODY, Market
from fairorient.core.part import Part
from fairorient.engines.general.drafts import balanced_takers
from fairorient.engines.general.formulation import Formulation
from fairorient.engines.general.objections import has_late_notions, object_to
from fairorient.engines.general.search.state import minus, plus
from fairorient.engines.general.shares import with_shares
from fairorient.model.bounds import IMPOSSIBLE
from fairorient.runtime.jit import Ids


class Aim:
    """For a cost that is the program's own: donations, prices or payments."""

    def __init__(self, part: Part, market: Market | None = None, *, seed: int = 0, logs: bool = False) -> None:
        """`market` may be the part's with fewer open ends."""
        self.part = part
        self.market = with_shares(part.attempt, part.market) if market is None else market
        self._has_late_notions = has_late_notions(part.attempt)
        draft = self._first_draft(seed)
        self.formulation = Formulation(part, self.market, draft, self._extras(), seed=seed, logs=logs)
        self._add_rows()
        self._asked_below = IMPOSSIBLE

    def _first_draft(self, seed: int) -> Ids:
        if self.market.price.any() or self.part.attempt.question.goal == "subsidy":
            return keenest_takers(self.market)
        draft = balanced_takers(self.market, seed)
        best = self.part.takers
        if best is None:
            return draft
        return np.where((best != NOBODY) & (self.market.open[best] != 0), best, draft)

    def _extras(self) -> list[int]:
        return []

    def _add_rows(self) -> None:
        pass

    def true_bound(self, lower: int) -> int:
        """From a lower bound on the program's cost, for the solutions below the part's best."""
        return lower

    def forget_what_was_asked(self) -> None:
        """For a program that comes from elsewhere."""
        self._asked_below = IMPOSSIBLE

    def ask_for_better(self) -> None:
        if self.part.upper < self._asked_below:
            self._asked_below = self.part.upper
            self._ask_below(self.part.upper)

    def _ask_below(self, upper: int) -> None:
        self.formulation.limit_cost(upper - 1)
        self.formulation.forbid_debts()

    def take_in(self, takers: Ids) -> bool:
        """A solution of the program. Returns whether it is fair. If not, the program now rules it out."""
        formulation = self.formulation
        is_exact = not (formulation.pays and formulation.counts.is_lax)
        if is_exact and formulation.add_broken_views(takers):
            return False
        if self._has_late_notions and object_to(formulation, takers):
            return False
        self.part.propose_takers(takers)
        self._rule_out_equals(takers)
        return True

    def _rule_out_equals(self, takers: Ids) -> None:
        """Where asking for less than the best cost may let the same assignment through again."""
        if self.formulation.counts.is_lax:
            self.formulation.rule_out(takers)


class Egalitarian(Aim):
    """One more variable is at least what each revenue is below the top."""

    def _extras(self) -> list[int]:
        return [self.part.attempt.cost.most(self.part)]

    def _add_rows(self) -> None:
        formulation = self.formulation
        top = cast(LeastRevenue, self.part.attempt.cost).top
        for agent in range(self.market.n):
            formulation.budget.poll()
            excess = formulation.add_sum(
                [(plus(formulation.deficit(agent)), 1), (minus(formulation.first_extra), 1)], top
            )
            formulation.add_clause([(minus(excess), 0)])

    def _rule_out_equals(self, takers: Ids) -> None:
        """The ceiling is a floor for every revenue."""


class Forced(Aim):
    """Each solution must have an owner that none had before, and the draft has as many such as it can."""

    def _ask_below(self, upper: int) -> None:
        unseen = np.flatnonzero(cast(UnseenOwners, self.part.attempt.cost).is_unseen)
        formulation = self.formulation
        formulation.add_clause([formulation.takes(end) for end in unseen.tolist()])
        takers = formulation.takers()
        shuffled = np.random.default_rng(upper).permutation(unseen)
        takers[self.market.good[shuffled]] = shuffled
        formulation.draft(takers)

    def ask_for_better(self) -> None:
        if self.part.takers is not None:
            super().ask_for_better()

    def true_bound(self, lower: int) -> int:
        return 0


# The logarithm of a revenue is counted in so many steps for each doubling.
_STEPS = 1 << 12
_LARGEST_SLOPE = 1 << 14


def _log_above(number: int) -> int:
    """No less than the logarithm in steps. The margin is far above the error of floating point."""
    return math.ceil(math.log2(number) * _STEPS + 0.01)


class Nash(Aim):
    """An agent's *loss* is by how many steps the logarithm of its revenue is below that of its greatest revenue.

    A revenue of 0 loses more than all other losses together. The logarithm is concave, so tangents bound the loss from
    below. They only guide and prune: products are compared exactly.
    """

    def _extras(self) -> list[int]:
        greatest = greatest_revenues(self.market).tolist()
        self._agents = [agent for agent, revenue in enumerate(greatest) if revenue > 0]
        self._tops = [_log_above(greatest[agent]) for agent in self._agents]
        self._greatest = [greatest[agent] for agent in self._agents]
        self._for_nothing = sum(self._tops) + _STEPS
        self._touched: set[tuple[int, int]] = set()
        return [top + self._for_nothing for top in self._tops]

    def _add_rows(self) -> None:
        values = self.market.value
        least = np.full(self.market.n, values.max(initial=0), values.dtype)
        ends = (values > 0) & (self.market.open != 0)
        np.minimum.at(least, self.market.agent[ends], values[ends])
        for number, agent in enumerate(self._agents):
            self.formulation.budget.poll()
            loss = plus(self.formulation.first_extra + number)
            self.formulation.add_clause(
                [self.formulation.earns(agent, 1), (loss, self._tops[number] + self._for_nothing)]
            )
            revenue = int(least[agent])
            while revenue <= self._greatest[number]:
                self._add_tangent(number, revenue)
                revenue += max(1, revenue // 8, (self._greatest[number] - revenue) // 40 * (revenue > 8))

    def _add_tangent(self, number: int, at: int) -> None:
        """log2(r) <= log2(at) + (r - at) / (at ln 2), with the slope rounded and the error made up for."""
        if (number, at) in self._touched:
            return
        self._touched.add((number, at))
        formulation = self.formulation
        # The tangent at `scale / slope` times 1 / ln 2 has a slope of exactly `slope / scale` steps.
        scale = max(1, at * _LARGEST_SLOPE // (_STEPS * 64))
        slope = max(1, scale * _STEPS * 10_000 // (at * 6931))
        if (
            slope * self._greatest[number] + scale * self._for_nothing * 4 >= 1 << 59
            and formulation.arithmetic.is_compiled
        ):
            return
        touching = math.log2(scale * _STEPS) - math.log2(slope) - math.log2(math.log(2))
        intercept = math.ceil((touching - 1 / math.log(2)) * _STEPS + 0.01)
        terms = [
            (plus(formulation.deficit(self._agents[number])), slope),
            (minus(formulation.first_extra + number), scale),
        ]
        excess = formulation.add_sum(terms, scale * (self._tops[number] - intercept - 1))
        formulation.add_clause([(minus(excess), 0)])

    def _loss_of(self, count: int, product: int) -> int:
        """The losses of an assignment that is at least as good need not add up to more."""
        return sum(self._tops) + (len(self._agents) - count) * self._for_nothing - _log_above(product) + 2

    def _ask_below(self, upper: int) -> None:
        cost = cast(NashProduct, self.part.attempt.cost)
        if self.part.takers is not None:
            self.formulation.limit_cost(self._loss_of(*cost.count_and_product(upper)))

    def true_bound(self, lower: int) -> int:
        cost = cast(NashProduct, self.part.attempt.cost)
        without, rest = divmod(max(lower, 0), self._for_nothing)
        steps = max(0, sum(self._tops) - rest)
        doublings, rest = divmod(steps, _STEPS)
        product = (math.ceil(2 ** (rest / _STEPS + 30)) + 1 << doublings >> 30) + 1
        return max(0, cost.cost_of(len(self._agents) - without, product))

    def _rule_out_equals(self, takers: Ids) -> None:
        """A greater product needs a greater revenue for somebody."""
        revenues = self.market.revenues(takers).tolist()
        self.formulation.add_clause([self.formulation.earns(agent, revenues[agent] + 1) for agent in self._agents])
        for number, agent in enumerate(self._agents):
            if revenues[agent]:
                self._add_tangent(number, revenues[agent])


_AIMS = {"egalitarian": Egalitarian, "forced": Forced, "nash": Nash}


def aim_for(part: Part, *, seed: int = 0, logs: bool = False) -> Aim:
    return _AIMS.get(part.attempt.question.goal, Aim)(part, seed=seed, logs=logs)
