"""Each goal that solves one instance, as a cost in whole units: what engines minimise, and its findings."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cached_property
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from fairorient.core.edge_ends import CHARITY
from fairorient.core.market import NOBODY, Market, Scaled, graph_market, scaled_market
from fairorient.core.rules import RULES
from fairorient.integers import printable_integer
from fairorient.model.bounds import IMPOSSIBLE, Bounds
from fairorient.model.findings import Findings, letters, side_bytes
from fairorient.model.goals.amounts import amount
from fairorient.model.goals.charity import BEYOND_CHARITY
from fairorient.model.goals.count import counted
from fairorient.model.goals.forced import possible_owners
from fairorient.model.instance import Instance
from fairorient.model.question import Question
from fairorient.model.scale import common_scale
from fairorient.model.values import Value, plain_value
from fairorient.runtime.budget import Budget
from fairorient.runtime.jit import Flags, Ids


class Priced(Protocol):
    """A `Part`, as far as a cost looks at it."""

    m: int

    @property
    def market(self) -> Market: ...


def takers_of_sides(sides: Flags) -> Ids:
    """For a market of a graph."""
    return np.where(sides == CHARITY, NOBODY, np.arange(0, 2 * len(sides), 2) + sides).astype(np.int32)


def sides_of_takers(takers: Ids) -> Flags:
    return np.where(takers == NOBODY, CHARITY, takers & 1).astype(np.int8)


class Cost:
    """That of the goal `exists`, for which a complete assignment costs nothing. The others change what differs."""

    #: Whether its assignments are fair by themselves, with no payments.
    needs_fairness = True
    #: The least cost if no complete assignment is fair.
    without_fair_orientation: float = IMPOSSIBLE
    #: Whether it adds up or compares what different agents get.
    compares_agents = False
    #: Whether it depends on more than the number of donations.
    depends_on_owners = False
    can_travel = True

    def __init__(self, instance: Instance, question: Question, budget: Budget) -> None:
        self.instance = instance
        self.question = question
        self.budget = budget
        #: Whether the assignments are orientations of a graph with all ends open.
        self.orients_graph = instance.is_graph and not question.anyone and not question.fixed

    @cached_property
    def _scaled_values(self) -> tuple[NDArray[Any], Fraction | int]:
        if self.compares_agents:
            return common_scale(self.instance)
        packed = self.instance.packed
        # Values that merely compare as the true ones do serve only the plain notions of envy.
        is_plain = self.question.fairness in RULES and self.question.goal != "ratio"
        if packed.is_rounded or (packed.exact is not None and not is_plain):
            return np.array(packed.whole_edges(), object)[:, 2:], 1
        return packed.goods[:, 2:], 1

    @property
    def values(self) -> NDArray[Any]:
        """For a graph: a row for each good, with its true value to either end, in Python's integers if need be."""
        return self._scaled_values[0]

    @cached_property
    def _scaled(self) -> Scaled:
        instance = self.instance
        if not self.orients_graph:
            return scaled_market(instance, self.question, self.budget, common_unit=self.compares_agents)
        packed = instance.packed
        is_open = np.ones(2 * instance.m, np.int8)
        is_open[1::2] = packed.goods[:, 0] != packed.goods[:, 1]
        agent = packed.goods[:, :2].astype(np.int32).ravel()
        value = np.where(is_open, self.values.ravel(), 0)
        market = graph_market(packed.n, instance.n - packed.n, agent, value, is_open, self.question)
        return Scaled(market, self._scaled_values[1], is_open)

    @cached_property
    def market(self) -> Market:
        """Of the whole instance."""
        return self.priced(self._scaled.market)

    def priced(self, market: Market) -> Market:
        return market

    def amount(self, units: int) -> Value:
        unit = self._scaled.unit
        return units if unit == 1 else plain_value(units * Fraction(unit))

    def units(self, value: Value | str) -> int:
        """The inverse of `amount`."""
        return int(Fraction(value) / self._scaled.unit)

    def takers_of(self, sides: str) -> Ids:
        """From the short form of an assignment."""
        if self.orients_graph:
            return takers_of_sides(np.frombuffer(side_bytes(sides), np.int8))
        numbers = {agent: number for number, agent in enumerate(self.instance.agents)} | {None: NOBODY}
        return self.market.takers(np.array([numbers[owner] for owner in self.instance.owners(sides)], np.int32))

    def short_form(self, takers: Ids) -> str:
        """The inverse of `takers_of`."""
        if self.orients_graph:
            return letters(sides_of_takers(takers))
        owners = self.market.owners(takers).tolist()
        if self.instance.is_graph and not self.question.anyone:
            return letters(sides_of_takers(np.where(takers == NOBODY, takers, takers - self.market.first[:-1])))
        return " ".join("-" if owner == NOBODY else str(owner) for owner in owners)

    def most(self, part: Priced) -> int:
        """No assignment costs more, so a higher bound says that none is fair."""
        return 0

    def first_bounds(self, part: Priced) -> Bounds:
        """What holds before any search."""
        return Bounds(0, IMPOSSIBLE)

    def of_donations(self, donated: int) -> float:
        return IMPOSSIBLE if donated else 0

    def of(self, market: Market, takers: Ids) -> float:
        """The cost of an assignment that is fair, or IMPOSSIBLE if it is of no use for the goal."""
        donated = int(np.count_nonzero(takers == NOBODY))
        if donated or not self.depends_on_owners:
            return self.of_donations(donated)
        return self.of_complete(market, takers)

    def of_complete(self, market: Market, takers: Ids) -> float:
        return int(market.price[takers].sum())

    def cheapest(self) -> Ids | None:
        """An assignment of the instance that is worth a look before any search."""
        return None

    def lower_bound(self, findings: Findings) -> float:
        """What findings prove, in units."""
        return 0

    def findings_of_bounds(self, bounds: Bounds) -> Findings:
        """What the lower bound says."""
        if bounds.lower == IMPOSSIBLE or (bounds.lower > 0 and not self.depends_on_owners):
            return Findings(lower_bound=1)
        return Findings(details=self.details_of_bound(bounds.lower))

    def details_of_bound(self, lower: int) -> dict[str, Any]:
        return {}

    def findings_of(self, sides: str) -> Findings:
        """What a verified assignment of the instance says. Its value is found anew, whatever its engine made of it."""
        if "-" in sides:
            return Findings()
        if not self.depends_on_owners:
            return Findings(sides=sides)
        return Findings(sides=sides, details=self.details_of(self.takers_of(sides)))

    def details_of(self, takers: Ids) -> dict[str, Any]:
        return {}


def keenest_takers(market: Market) -> Ids:
    """Each good goes to the first of its open ends that value it most."""
    is_best = (market.open != 0) & (_shortfalls(market) == 0)
    takers = np.empty(market.m, np.int32)
    ends = np.flatnonzero(is_best)[::-1]
    takers[market.good[ends]] = ends
    return takers


def _best_values(market: Market) -> NDArray[Any]:
    """By good, of its open ends."""
    if market.m == 0:
        return market.value
    best: NDArray[Any] = np.maximum.reduceat(np.where(market.open, market.value, market.value.min()), market.first[:-1])
    return best


def _shortfalls(market: Market) -> NDArray[Any]:
    """By open end: how much less it values its good than the keenest."""
    return np.where(market.open, np.repeat(_best_values(market), np.diff(market.first)) - market.value, 0)


class Charity(Cost):
    def most(self, part: Priced) -> int:
        return part.m

    def first_bounds(self, part: Priced) -> Bounds:
        """Empty bundles are fair by every notion of envy."""
        return Bounds(0, IMPOSSIBLE if self.question.fixed else part.m)

    def of_donations(self, donated: int) -> float:
        return donated

    def lower_bound(self, findings: Findings) -> float:
        return findings.lower_bound

    def findings_of_bounds(self, bounds: Bounds) -> Findings:
        if bounds.lower == IMPOSSIBLE and self.question.fixed:
            return BEYOND_CHARITY
        return Findings(lower_bound=Bounds(0, self.instance.m).narrowed(bounds).lower)

    def findings_of(self, sides: str) -> Findings:
        return Findings(sides=sides)


class Count(Cost):
    """The number of fair assignments takes the place of a cost. It is counted only once one of them is known."""

    def most(self, part: Priced) -> int:
        if self.orients_graph:
            return 1 << part.m
        return int(np.diff(part.market.first).max(initial=1)) ** part.m

    def first_bounds(self, part: Priced) -> Bounds:
        return Bounds(1, self.most(part))

    def of_donations(self, donated: int) -> float:
        return IMPOSSIBLE

    def findings_of_bounds(self, bounds: Bounds) -> Findings:
        if bounds.lower == IMPOSSIBLE:
            return counted(0)
        return counted(bounds.lower) if bounds.settled else Findings()


class Loss(Cost):
    """For the goal `welfare`: to give a good to an end that values it less than another *loses* the difference."""

    compares_agents = True
    depends_on_owners = True

    def priced(self, market: Market) -> Market:
        return market._replace(price=_shortfalls(market))

    @cached_property
    def losses(self) -> NDArray[Any]:
        """For a graph: a row for each good, with the loss if it goes to either end."""
        return self.market.price.reshape(-1, 2)

    @cached_property
    def _without_loss(self) -> int:
        return int(_best_values(self.market).sum())

    def most(self, part: Priced) -> int:
        return int(np.maximum.reduceat(part.market.price, part.market.first[:-1]).sum()) if part.m else 0

    def cheapest(self) -> Ids:
        return keenest_takers(self.market)

    def lower_bound(self, findings: Findings) -> float:
        bound = amount(findings, "bound")
        return 0 if bound is None else self._without_loss - self.units(bound)

    def findings_of_bounds(self, bounds: Bounds) -> Findings:
        details = {"unconstrained": self.amount(self._without_loss)}
        if bounds.lower == IMPOSSIBLE:
            return Findings(lower_bound=1, details=details)
        return Findings(details=details | {"bound": self.amount(self._without_loss - bounds.lower)})

    def details_of(self, takers: Ids) -> dict[str, Any]:
        return {"value": self.amount(int(self.market.value[takers].sum()))}


class ThirdParties(Cost):
    depends_on_owners = True

    def priced(self, market: Market) -> Market:
        return market._replace(price=(1 - self._scaled.is_listed).astype(market.value.dtype))

    def most(self, part: Priced) -> int:
        return part.m

    def lower_bound(self, findings: Findings) -> float:
        return int(findings.details.get("bound") or 0)

    def details_of_bound(self, lower: int) -> dict[str, Any]:
        return {"bound": lower}

    def details_of(self, takers: Ids) -> dict[str, Any]:
        return {"value": self.of_complete(self.market, takers)}


def greatest_revenues(market: Market) -> NDArray[Any]:
    return market.by_agent(np.where(market.open, np.maximum(market.value, 0), 0))


class LeastRevenue(Cost):
    """For the goal `egalitarian`: by how much the least revenue is below `top`, which it cannot exceed."""

    compares_agents = True
    depends_on_owners = True

    @cached_property
    def top(self) -> int:
        if self.market.outsiders or self.market.n == 0:
            return 0
        return int(greatest_revenues(self.market).min())

    def most(self, part: Priced) -> int:
        return self.top - int(part.market.by_agent(np.minimum(part.market.value, 0)).min(initial=0))

    def of_complete(self, market: Market, takers: Ids) -> float:
        return self.top - int(market.revenues(takers).min(initial=self.top))

    def lower_bound(self, findings: Findings) -> float:
        bound = amount(findings, "bound")
        return 0 if bound is None else self.top - self.units(bound)

    def details_of_bound(self, lower: int) -> dict[str, Any]:
        return {"bound": self.amount(self.top - lower)}

    def details_of(self, takers: Ids) -> dict[str, Any]:
        return {"value": self.amount(self.top - int(self.of_complete(self.market, takers)))}


class NashProduct(Cost):
    """The number of positive revenues and their product as one *rank*. The cost is how far that is below the best."""

    compares_agents = True
    depends_on_owners = True

    @cached_property
    def _greatest(self) -> list[int]:
        return [revenue for revenue in greatest_revenues(self.market).tolist() if revenue > 0]

    @cached_property
    def _beyond_products(self) -> int:
        return math.prod(self._greatest) + 1

    @cached_property
    def _best_rank(self) -> int:
        return (len(self._greatest) + 1) * self._beyond_products - 1

    def count_and_product(self, cost: int) -> tuple[int, int]:
        return divmod(self._best_rank - cost, self._beyond_products)

    def cost_of(self, count: int, product: int) -> int:
        return self._best_rank - count * self._beyond_products - min(product, self._beyond_products - 1)

    def most(self, part: Priced) -> int:
        return self.cost_of(0, 1)

    def of_complete(self, market: Market, takers: Ids) -> float:
        positive = [revenue for revenue in market.revenues(takers).tolist() if revenue > 0]
        return self.cost_of(len(positive), math.prod(positive))

    def lower_bound(self, findings: Findings) -> float:
        bound = amount(findings, "bound")
        if bound is None:
            return 0
        count = findings.details["most_positive"]
        return self.cost_of(count, int(Fraction(bound) / Fraction(self._scaled.unit) ** count))

    def _named(self, cost: int, count_key: str, product_key: str) -> dict[str, Any]:
        count, units = self.count_and_product(cost)
        product = units * Fraction(self._scaled.unit) ** count
        if product.denominator == 1:
            return {count_key: count, product_key: printable_integer(product.numerator)}
        return {count_key: count, product_key: plain_value(product)}

    def details_of_bound(self, lower: int) -> dict[str, Any]:
        return self._named(lower, "most_positive", "bound")

    def details_of(self, takers: Ids) -> dict[str, Any]:
        return self._named(int(self.of_complete(self.market, takers)), "positive", "value")


class UnseenOwners(Cost):
    """For the goal `forced`: how many open ends take their good in none of the fair assignments so far.

    So each assignment counts, and not only the last. Each is verified as it comes.
    """

    depends_on_owners = True
    can_travel = False
    #: Raises unless an assignment is fair. The attempt sets it.
    require_fair: Callable[[str], None]

    @cached_property
    def is_unseen(self) -> NDArray[np.bool_]:
        return self.market.open != 0

    def most(self, part: Priced) -> int:
        return len(part.market.open)

    def of_complete(self, market: Market, takers: Ids) -> float:
        if self.is_unseen[takers].any():
            self.require_fair(self.short_form(takers))
            self.is_unseen[takers] = False
        return int(np.count_nonzero(self.is_unseen))

    def findings_of_bounds(self, bounds: Bounds) -> Findings:
        market = self.market
        if bounds.lower == IMPOSSIBLE:
            return Findings(lower_bound=1, details={"possible": [[] for _ in range(market.m)]})
        if bounds.upper == IMPOSSIBLE:
            return Findings()
        agents = self.instance.agents
        possible: list[list[Any]] = [[] for _ in range(market.m)]
        seen = np.flatnonzero((market.open != 0) & ~self.is_unseen)
        for good, agent in zip(market.good[seen].tolist(), market.agent[seen].tolist(), strict=True):
            possible[good].append(agents[agent])
        return possible_owners(possible, is_all=bounds.settled)
