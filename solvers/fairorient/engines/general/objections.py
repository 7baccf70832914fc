"""PMMS and Pareto optimality, which enter a program only as clauses against the assignments that break them."""

import itertools
import math
from collections.abc import Hashable

import numpy as np

from fairorient.core.attempt import Attempt
from fairorient.core.market import Market
from fairorient.engines.general.constraints import OTHER, cause_of
from fairorient.engines.general.formulation import Formulation
from fairorient.model.fairness import Condition
from fairorient.model.pareto import Moves, improvements
from fairorient.model.shares import maximin
from fairorient.model.verifier import shortfalls
from fairorient.runtime.jit import Ids

_MOST_IMPROVEMENTS = 1000
# For more agents, a clause about all their revenues hardly ever propagates.
_MOST_AGENTS_FOR_DOMINANCE = 12


def has_late_notions(attempt: Attempt) -> bool:
    return any(notion.name in ("pmms", "po") for notion, _ in attempt.question.notion.conditions)


def object_to(formulation: Formulation, takers: Ids) -> bool:
    """Add clauses that the assignment breaks, if it is not fair. Returns whether it did."""
    attempt = formulation.part.attempt
    for condition in attempt.question.notion.conditions:
        if condition.notion.name == "pmms" and _object_to_pairs(formulation, takers, condition):
            return True
        if condition.notion.name == "po" and _object_to_waste(formulation, takers):
            return True
    return False


def _owners(attempt: Attempt, market: Market, takers: Ids) -> list[Hashable]:
    agents = attempt.instance.agents
    return [agents[owner] for owner in market.agent[takers].tolist()]


def _object_to_pairs(formulation: Formulation, takers: Ids, condition: Condition) -> bool:
    """While two agents keep their goods and get no more chores, the one must have its maximin share of them."""
    attempt = formulation.part.attempt
    market = formulation.market
    owners = _owners(attempt, market, takers)
    claims = shortfalls(attempt.instance, owners, [condition], attempt.question.anyone, attempt.budget.poll)
    numbers = {agent: number for number, agent in enumerate(attempt.instance.agents)}
    good = market.good
    by_agent = np.argsort(market.agent, kind="stable")
    starts = np.searchsorted(market.agent[by_agent], np.arange(market.n + 1))
    for claim in claims:
        judge = numbers[claim.agent]
        pair = judge, numbers[claim.other]
        values = []
        literals = []
        for end in by_agent[starts[judge] : starts[judge + 1]].tolist():
            value = int(market.value[end])
            if value and market.agent[takers[good[end]]] in pair:
                values.append(value)
                literals.append(formulation.lacks(takers[good[end]]))
            elif value < 0:
                ends = range(market.first[good[end]], market.first[good[end] + 1])
                literals += [
                    formulation.takes(each) for each in ends if market.open[each] and market.agent[each] in pair
                ]
        share = math.ceil(condition.ratio * maximin(values, 2, attempt.budget.poll))
        formulation.add_clause([formulation.earns(judge, share), *literals], cause_of(market, OTHER, 0, *pair))
    return bool(claims)


def improvements_of(attempt: Attempt, market: Market, takers: Ids) -> list[Moves]:
    found = improvements(
        attempt.instance, _owners(attempt, market, takers), attempt.question.anyone, attempt.budget.poll
    )
    return list(itertools.islice(found, _MOST_IMPROVEMENTS))


def improved_revenues(attempt: Attempt, market: Market, takers: Ids, moves: Moves) -> list[int]:
    """Fixed goods may move too."""
    agents = attempt.instance.agents
    improved = takers.copy()
    for good, owner in moves.items():
        ends = market.agent[market.first[good] : market.first[good + 1]].tolist()
        improved[good] = market.first[good] + ends.index(agents.index(owner))
    revenues: list[int] = market.revenues(improved).tolist()
    return revenues


def _object_to_waste(formulation: Formulation, takers: Ids) -> bool:
    """Values add up, so moves that improve one assignment improve all in which those goods have the same owners."""
    attempt = formulation.part.attempt
    market = formulation.market
    found = improvements_of(attempt, market, takers)
    for moves in found:
        formulation.rule_out(takers, list(moves))
    if found and len(found[0]) > 2 and market.n <= _MOST_AGENTS_FOR_DOMINANCE:
        # Somebody has more than in the improvement, or else everybody has as much.
        better = improved_revenues(attempt, market, takers, found[0])
        gainer = next(agent for agent, revenue in enumerate(market.revenues(takers)) if revenue < better[agent])
        formulation.add_clause(
            [formulation.earns(agent, revenue + (agent != gainer)) for agent, revenue in enumerate(better)]
        )
    return bool(found)
