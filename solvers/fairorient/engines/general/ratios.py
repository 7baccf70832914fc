"""The goal `ratio`, by asking whether some ratios can be met.

An assignment's ratio is a revenue over a demand, so its denominator has a bound. Once the next fraction above the best
ratio with such a denominator cannot be met, that ratio is the greatest.
"""

import math
from fractions import Fraction

import numpy as np

from fairorient.core.attempt import Attempt
from fairorient.core.scheduler import settle
from fairorient.engines.general.shares import owners_of_goods
from fairorient.model.fairness import Condition, Fairness
from fairorient.model.findings import Findings
from fairorient.model.values import Value, plain_value
from fairorient.model.verifier import ratio_reached


def next_fraction(ratio: Fraction, largest_denominator: int) -> Fraction:
    """The least above a ratio whose own denominator is no larger either: its neighbour in the Farey sequence."""
    denominator = -pow(ratio.numerator, -1, ratio.denominator) % ratio.denominator
    denominator += (largest_denominator - denominator) // ratio.denominator * ratio.denominator
    return Fraction((ratio.numerator * denominator + 1) // ratio.denominator, denominator)


def largest_denominator(attempt: Attempt) -> int:
    market = attempt.cost.market
    total = int(market.by_agent(market.value).max(initial=1))
    if attempt.question.notion.conditions[0].notion.name == "prop":
        return total * math.lcm(*np.unique(owners_of_goods(market)).tolist())
    return total


def run(attempt: Attempt) -> None:
    attempt.record(Findings(details={"bound": 1}))
    if attempt.findings.details["bound"] == 1 and _can_meet(attempt, Fraction(1)):
        return
    if attempt.findings.sides is None and not _can_meet(attempt, Fraction(0)):
        attempt.record(Findings(lower_bound=1))
    most = largest_denominator(attempt)
    halves = True
    while not attempt.settled:
        best, bound = (Fraction(attempt.findings.details[key]) for key in ("value", "bound"))
        following = next_fraction(best, most)
        asked = following
        if halves:
            asked = max(following, ((best + bound) / 2).limit_denominator(most))
        if asked > bound or asked == 1 or not _can_meet(attempt, asked):
            attempt.record(Findings(details={"bound": plain_value(best if asked == following else min(asked, bound))}))
        halves = not halves


def _can_meet(attempt: Attempt, ratio: Fraction) -> bool:
    """An assignment that does so is recorded, with the ratio that the verifier finds for it."""
    question = attempt.question
    first, *others = question.notion.conditions
    fairness = Fairness.joining([Condition(first.notion, ratio)] * (ratio > 0) + others)
    inner = attempt.asking("exists", fairness=Fairness.of(fairness.name).name)
    settle(inner)
    sides = inner.findings.sides
    if sides is None:
        return False
    instance = attempt.instance
    reached: Value | None = 1
    if ratio < 1:
        reached = ratio_reached(instance, instance.owners(sides), first, question.anyone, attempt.budget.poll)
    attempt.record(Findings(sides=sides, details={"value": reached}))
    return True
