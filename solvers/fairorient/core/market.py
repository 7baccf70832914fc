"""The general model as arrays: goods with any number of ends, in whole values.

Under `--owners anyone` every agent is an end of every good, with the value 0 where the instance gives it none.
An assignment is an array of *takers*: for each good the end that takes it, or NOBODY.
"""

import math
from collections.abc import Hashable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fairorient.core.rules import RULES, UP_TO_ANY
from fairorient.model.fairness import ENVY, Fairness
from fairorient.model.fixed_goods import fixed_owners
from fairorient.model.instance import Instance
from fairorient.model.question import Question
from fairorient.runtime.arithmetic import COMPILED, INTERPRETED, Arithmetic
from fairorient.runtime.budget import Budget
from fairorient.runtime.jit import Flags, Ids, Ints
from fairorient.runtime.records import Record, Records

NOBODY = -1

# Kernels add up a few sums of this size in 64 bits.
_LARGEST_SUM = 2.0**59
_BYTES_PER_END = 40


class EnvyRule(Record):
    """A notion of envy, as `core.rules` has it, with its ratio."""

    rule: int
    numerator: int
    denominator: int


class Market(NamedTuple):
    """Its numbers are Python's integers where words would not do."""

    n: int
    m: int
    #: Further agents, who can take nothing here.
    outsiders: int
    first: Ids  # by good: where its ends begin
    may_donate: Flags  # by good
    agent: Ids  # by end
    value: Ints  # by end
    open: Flags  # by end: whether it may take the good
    price: Ints  # by end: what it costs if it does. A donation costs 1
    base: Ints  # by agent: revenue from elsewhere
    has_floors: bool
    floor: Ints  # by agent: the least revenue
    has_shares: bool
    share: Ints  # by agent: what it must have up to one item
    conditions: Records[EnvyRule]

    @property
    def arithmetic(self) -> Arithmetic:
        return INTERPRETED if self.value.dtype == object else COMPILED

    @property
    def good(self) -> Ids:
        """By end."""
        return np.repeat(np.arange(self.m, dtype=np.int32), np.diff(self.first))

    def by_agent(self, numbers: NDArray[Any], ends: Any = slice(None)) -> NDArray[Any]:
        """The exact sums of a number for each of some ends."""
        sums = np.zeros(self.n, numbers.dtype)
        np.add.at(sums, self.agent[ends], numbers)
        return sums

    def revenues(self, takers: Ids) -> NDArray[Any]:
        taken = takers[takers != NOBODY]
        return self.by_agent(self.value[taken], taken)

    def owners(self, takers: Ids) -> Ids:
        """By good: the agent, or NOBODY."""
        return np.where(takers == NOBODY, takers, self.agent[takers])

    def takers(self, owners: Ids) -> Ids:
        """The inverse of `owners`."""
        good = self.good
        ends = np.flatnonzero((self.agent == owners[good]) & (self.open != 0))
        takers = np.full(self.m, NOBODY, np.int32)
        takers[good[ends]] = ends
        return takers

    def widened(self) -> "Market":
        """With Python's integers."""
        numbers = {name: getattr(self, name).astype(object) for name in ("value", "price", "base", "floor", "share")}
        conditions: Any = self.conditions
        return self._replace(**numbers, conditions=_records(INTERPRETED, conditions.tolist()))


def _records(arithmetic: Arithmetic, rules: Sequence[tuple[int, int, int]]) -> Any:
    if arithmetic.is_compiled:
        return np.array(rules, EnvyRule.dtype)
    records = arithmetic.records(EnvyRule, len(rules))
    for record, numbers in zip(records, rules, strict=True):
        record.rule, record.numerator, record.denominator = map(int, numbers)
    return records


def _envy_rules(fairness: Fairness) -> list[tuple[int, int, int]]:
    """PMMS implies EFX-plus: if an envy outlasts the drop of an item, moving the item improves the worse part."""
    rules = []
    for notion, ratio in fairness.conditions:
        if notion.family == ENVY:
            rules.append((RULES[notion.name], ratio.numerator, ratio.denominator))
        elif notion.name == "pmms" and ratio == 1:
            rules.append((UP_TO_ANY, 1, 1))
    return rules


def new_market(
    n: int, outsiders: int, first: Ids, agent: Ids, value: NDArray[Any], is_open: Flags, question: Question
) -> Market:
    """With no prices, bases, floors or shares yet."""
    rules = _envy_rules(question.notion)
    if value.dtype != object and len(value):
        sizes = np.bincount(agent, np.abs(value))
        if float(sizes.max()) * min(max((rule[2] for rule in rules), default=1), 1 << 62) >= _LARGEST_SUM:
            value = value.astype(object)
    if any(rule[2] >= _LARGEST_SUM for rule in rules):
        value = value.astype(object)
    m = len(first) - 1
    nothing = np.zeros(n, value.dtype)
    return Market(
        n=n,
        m=m,
        outsiders=outsiders,
        first=first,
        may_donate=np.full(m, question.goal_row.donates, np.int8),
        agent=agent,
        value=value,
        open=is_open,
        price=np.zeros(len(value), value.dtype),
        base=nothing,
        has_floors=False,
        floor=nothing,
        has_shares=False,
        share=nothing,
        conditions=_records(INTERPRETED if value.dtype == object else COMPILED, rules),
    )


def graph_market(n: int, outsiders: int, agent: Ids, value: NDArray[Any], is_open: Flags, question: Question) -> Market:
    """Each good has two ends. A loop's second is closed and worthless."""
    return new_market(n, outsiders, np.arange(0, len(agent) + 1, 2, dtype=np.int32), agent, value, is_open, question)


class Scaled(NamedTuple):
    """A market for a whole instance, whose agents are numbered as the instance lists them."""

    market: Market
    #: What a value of 1 stands for, if that is the same for all agents.
    unit: Fraction | int
    #: By end: whether the instance has it.
    is_listed: Flags


def scaled_market(instance: Instance, question: Question, budget: Budget, *, common_unit: bool) -> Scaled:
    numbers = {agent: number for number, agent in enumerate(instance.agents)}
    hyperedges = instance.hyperedges
    agents = [numbers[agent] for ends in hyperedges for agent, _ in ends]
    values, unit = _whole([value for ends in hyperedges for _, value in ends], agents, common_unit, budget)
    agent = np.array(agents, np.int32)
    sizes = np.array([0, *map(len, hyperedges)], np.int32)
    first = np.cumsum(sizes, dtype=np.int32)
    n = max(agents, default=-1) + 1
    is_listed = np.ones(len(agent), np.int8)
    if question.anyone:
        n = instance.n
        budget.reserve(_BYTES_PER_END * n * instance.m)
        if n * instance.m >= 1 << 31:
            raise MemoryError
        places = np.repeat(np.arange(instance.m) * n, sizes[1:]) + agent
        first = np.arange(instance.m + 1, dtype=np.int32) * n
        agent = np.tile(np.arange(n, dtype=np.int32), instance.m)
        listed_values = values
        values = np.zeros(len(agent), values.dtype)
        values[places] = listed_values
        is_listed = np.zeros(len(agent), np.int8)
        is_listed[places] = 1
    market = new_market(n, instance.n - n, first, agent, values, np.ones(len(agent), np.int8), question)
    _fix(market, fixed_owners(instance, question.fixed, anyone=question.anyone), numbers)
    return Scaled(market, unit, is_listed)


def _whole(values: list[Any], agents: list[int], common_unit: bool, budget: Budget) -> tuple[NDArray[Any], Any]:
    unit: Fraction | int = 1
    if not all(type(value) is int for value in values):
        ratios = [value.as_integer_ratio() for value in values]
        groups = [0] * len(agents) if common_unit else agents
        scales: dict[int, int] = {}
        for group, (_, denominator) in zip(groups, ratios, strict=True):
            scales[group] = math.lcm(scales.get(group, 1), denominator)
        budget.poll()
        values = [top * (scales[group] // bottom) for group, (top, bottom) in zip(groups, ratios, strict=True)]
        unit = Fraction(1, scales[groups[0]])
    fits = sum(map(abs, values)) < _LARGEST_SUM
    return np.array(values, np.int64 if fits else object), unit


def _fix(market: Market, fixed: dict[int, Hashable], numbers: dict[Hashable, int]) -> None:
    for good, owner in fixed.items():
        ends = slice(market.first[good], market.first[good + 1])
        market.open[ends] = market.agent[ends] == numbers[owner]
        market.may_donate[good] = 0
