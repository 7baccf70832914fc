"""Small random instances of the general model, each with its exhaustive judge."""

import math
from fractions import Fraction
from typing import NamedTuple

from fairorient import Instance
from tests import allocations

SIGNS = {"goods": (1,), "chores": (-1,), "mixed": (1, 1, -1)}
_VALUES = {
    "ties": lambda rng: rng.randint(0, 2),
    "small": lambda rng: rng.randint(0, 9),
    "positive": lambda rng: rng.randint(1, 40),
    "fractions": lambda rng: Fraction(rng.randint(0, 12), rng.choice([1, 2, 3, 7])),
    "long": lambda rng: rng.randint(0, 3) * 10**25 + rng.randint(0, 2),
}


class Case(NamedTuple):
    goods: list
    isolated: list
    owners: str
    fixed: dict
    instance: Instance
    market: allocations.Market

    def __repr__(self):
        return repr(self[:4])


def draw(rng, signs, most_assignments=600, fixes=True, kinds=tuple(_VALUES)):
    n = rng.randint(2, 5)
    owners = rng.choice(["ends", "ends", "anyone"])
    isolated = ["alone"] * (rng.random() < 0.2)
    value = _VALUES[rng.choice(kinds)]
    most_ends = rng.choice([2, n, n])
    fewest_ends = rng.choice([1, most_ends])
    are_alike = rng.random() < 0.2
    goods = []
    for _ in range(rng.randint(1, 8)):
        ends = rng.sample(range(n), rng.randint(fewest_ends, most_ends))
        worth = [value(rng) * rng.choice(SIGNS[signs]) for _ in ends]
        good = [[agent, worth[0 if are_alike else at]] for at, agent in enumerate(ends)]
        goods.append(goods[-1] if goods and rng.random() < 0.15 else good)
    while math.prod(map(len, allocations.Market(goods, isolated, owners).allowed)) > most_assignments:
        goods.pop()
    allowed = allocations.Market(goods, isolated, owners).allowed
    fixed = {}
    if fixes and rng.random() < 0.3:
        fixed = {at: rng.choice(allowed[at]) for at in rng.sample(range(len(goods)), min(len(goods), 2))}
    instance = Instance.from_dict({"hyperedges": goods, "isolated": isolated}, signed=True)
    return Case(goods, isolated, owners, fixed, instance, allocations.Market(goods, isolated, owners, fixed))


def least_subsidy(market):
    """The heaviest paths of the envy graph, for the best complete assignment. None if no payments will do."""
    totals = []
    agents = market.agents
    for owners in market.assignments():
        sees = {(i, j): sum(market.view(owners, i, j)) for i in agents for j in agents}
        pay = dict.fromkeys(agents, 0)
        for _ in range(len(agents) + 1):
            before, pay = pay, {i: max(sees[i, j] - sees[i, i] + pay[j] for j in agents) for i in agents}
        if pay == before:
            totals.append(sum(pay.values()))
    return min(totals, default=None)
