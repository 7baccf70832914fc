"""The checker's supposition of a better assignment, as a program for the general search.

The search is given the checker's whole values and numbers for agents. So its free variable x is the unknown x + 1.
"""

import math
from collections.abc import Sequence

import numpy as np

from fairorient.core.attempt import Attempt
from fairorient.core.market import NOBODY, Market
from fairorient.core.part import Part
from fairorient.core.subsidies import Subsidy
from fairorient.engines.general.constraints import VIEW, cause_of
from fairorient.engines.general.formulation import Formulation, Literal
from fairorient.engines.general.search.state import minus, plus
from fairorient.engines.general.shares import with_shares
from fairorient.errors import InputError
from fairorient.model.bounds import Bounds
from fairorient.model.fairness import Fairness
from fairorient.model.instance import Instance
from fairorient.model.question import Question
from fairorient.proofs.checker import NOTIONS, ONE, Better, Linear, added
from fairorient.runtime.budget import Budget, Stopped
from fairorient.runtime.supervision import Supervisor


class _AnyPayments(Subsidy):
    def most_paid(self, upper: int) -> int:
        """The one bound that the checker knows without a proof."""
        return self.heaviest_path


def _question(better: Better) -> Question:
    """Where a better assignment is one that meets further conditions, that is whether any exists."""
    market = better.market
    names = [f"{ratio}-{name}".removeprefix("1-") for name, ratio in better.conditions]
    goal = market.goal
    if goal in ("ratio", "egalitarian") or (better.bound is None and goal != "subsidy"):
        goal = "exists"
    owners = "anyone" if market.anyone else "ends"
    fairness = Fairness.of("+".join(names) or "none").name
    return Question(fairness, goal, owners=owners, fixed=tuple(sorted(market.fixed.items())))


def _attempt(better: Better, budget: Budget) -> Attempt:
    goods = [list(ends.items()) for ends in better.market.goods]
    try:
        instance = Instance.from_dict({"hyperedges": goods, "isolated": list(better.market.agents)}, signed=True)
        question = _question(better)
    except InputError:
        raise Stopped("memout", "its whole values would be too long") from None
    attempt = Attempt(instance, question, budget, Supervisor())
    if question.goal == "subsidy":
        attempt.cost = _AnyPayments(instance, question, budget)
    attempt.cost.orients_graph = False  # The packed form of a graph has values of its own.
    return attempt


def part_for(better: Better, guide: Sequence[int | None] | None, budget: Budget) -> tuple[Part, Market]:
    """A part in which nothing is to be found below `upper`, and its market. `guide` has a fair assignment's owners."""
    attempt = _attempt(better, budget)
    part = Part(attempt, attempt.instance.m)
    market = with_shares(attempt, part.market)
    if attempt.question.goal != "exists" and better.bound is not None:
        if guide is not None and attempt.question.goal == "charity":
            owners = [NOBODY if owner is None else owner for owner in guide]
            part.propose_takers(market.takers(np.array(owners, np.int32)))
        part.narrow(Bounds(upper=better.ceiling + 1))
    if better.most_donated == 0:
        market = market._replace(may_donate=np.zeros_like(market.may_donate))
    if better.market.goal == "egalitarian" and better.bound is not None:
        floor = np.full(market.n, math.floor(better.bound / better.market.unit[0]) + 1, market.value.dtype)
        if market.has_floors:
            floor = np.maximum(floor, market.floor)
        market = market._replace(has_floors=True, floor=floor)
    return part, market


def at_most(formulation: Formulation, total: Linear, most: int) -> Literal:
    """Of a new sum of unknowns."""
    terms = [(plus(unknown - 1), weight) for unknown, weight in total.items() if unknown != ONE]
    return minus(formulation.add_sum(terms, total.get(ONE, 0))), -most


def stranger_of(better: Better, judge: int) -> int | None:
    """An agent who can own nothing that the judge values."""
    market = better.market
    near = {judge}.union(*(market.options[good] for good in market.values[judge]))
    return next((agent for agent in market.agents if agent not in near), None)


def limit_burdens(better: Better, formulation: Formulation) -> None:
    """An agent with a stranger and no goods holds one chore at most. As a count, the relaxation can add that up."""
    if better.market.goal == "subsidy" or not any(name in NOTIONS for name, _ in better.conditions):
        return
    for judge, values in enumerate(better.market.values):
        if len(values) > 1 and max(values.values()) < 0 and stranger_of(better, judge) is not None:
            formulation.budget.poll()
            chores = added((held, 1) for held, value in better.items(judge, judge) if value < 0)
            cause = cause_of(formulation.market, VIEW, 0, judge, NOBODY)
            formulation.add_clause([at_most(formulation, chores, 1)], cause)
