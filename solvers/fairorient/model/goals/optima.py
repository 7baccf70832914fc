"""The goals that ask for the best `value` of a complete fair assignment. None is better than `bound`."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

from fairorient.integers import printable_integer
from fairorient.model.bounds import IMPOSSIBLE, Bounds
from fairorient.model.fairness import NOTIONS, Fairness
from fairorient.model.findings import Findings
from fairorient.model.goals.amounts import amount, as_cost
from fairorient.model.goals.goal import Goal, Subject


def _bounds_on_greatest(findings: Findings) -> Bounds:
    """The cost is minus the value."""
    lower = IMPOSSIBLE if findings.lower_bound else -as_cost(findings, "bound", math.inf)
    return Bounds(lower, -as_cost(findings, "value", -math.inf))


def _bounds_on_least(findings: Findings) -> Bounds:
    lower = IMPOSSIBLE if findings.lower_bound else as_cost(findings, "bound", -math.inf)
    return Bounds(lower, as_cost(findings, "value", math.inf))


class _Keys(NamedTuple):
    """Which of two findings each of a goal's keys is taken from."""

    of_example: tuple[str, ...] = ("value",)
    of_proof: tuple[str, ...] = ("bound",)

    def combine(self, proof: Findings, example: Findings) -> Findings:
        details = {key: amount(example, key) for key in self.of_example}
        details |= {key: amount(proof, key) for key in self.of_proof}
        if proof.lower_bound:
            details["bound"] = None
        return Findings(lower_bound=proof.lower_bound, sides=example.sides, details=details)


def _in_words(what: str, subject: Subject, findings: Findings, *, is_greatest: bool = True) -> str:
    value = amount(findings, "value")
    bound = amount(findings, "bound")
    reached, limit = ("at least", "at most") if is_greatest else ("at most", "at least")
    if findings.lower_bound:
        return f"no {subject}"
    if value is None and bound is None:
        return f"{what} is unknown"
    if value is None:
        return f"{what}, if there is such an {subject.noun}, is {limit} {bound}"
    if bound is None:
        return f"{what} is {reached} {value}"
    if value == bound:
        return f"{what} {value}"
    low, high = sorted([value, bound])
    return f"{what} is between {low} and {high}"


def _among(subject: Subject) -> str:
    """Orientations go without saying."""
    return "" if subject.noun == "orientation" else f" of an {subject.noun}"


def _describe_welfare(subject: Subject, findings: Findings) -> str:
    answer = _in_words(f"greatest {subject.label} welfare{_among(subject)}", subject, findings)
    unconstrained = amount(findings, "unconstrained")
    if unconstrained is None:
        return answer
    return f"{answer}; welfare without fairness {unconstrained}"


def _describe_egalitarian(subject: Subject, findings: Findings) -> str:
    return _in_words(f"greatest {subject.label} egalitarian welfare{_among(subject)}", subject, findings)


def _describe_third_parties(subject: Subject, findings: Findings) -> str:
    return _in_words(f"fewest goods for third parties in {subject.with_article}", subject, findings, is_greatest=False)


def _nash_rank(findings: Findings, count: str, product: str, unknown: float) -> Any:
    """One number that orders by the count first and by the product second."""
    if findings.details.get(product) is None:
        return unknown
    return findings.details[count] + 1 - 1 / (1 + Fraction(findings.details[product]))


def _bounds_on_nash(findings: Findings) -> Bounds:
    lower = IMPOSSIBLE if findings.lower_bound else -_nash_rank(findings, "most_positive", "bound", math.inf)
    return Bounds(lower, -_nash_rank(findings, "positive", "value", -math.inf))


def _describe_nash(subject: Subject, findings: Findings) -> str:
    details = findings.details
    what = f"greatest {subject.label} Nash product{_among(subject)}"
    if findings.lower_bound:
        return f"no {subject}"
    if details.get("value") is None:
        return f"{what} is unknown"
    agents = f"{details['positive']} agent{'s' * (details['positive'] != 1)} with a revenue above 0"
    value = details["value"]
    if isinstance(value, int):
        value = printable_integer(value)
    if _bounds_on_nash(findings).settled:
        return f"{what} {value}, of {agents}"
    return f"{what} is not proven; the best so far is {value}, of {agents}"


def _combine_ratios(proof: Findings, example: Findings) -> Findings:
    """Its assignment meets the first notion only if the ratio is 1."""
    merged = _Keys().combine(proof, example)
    exists = None
    if merged.details["value"] == 1:
        exists = True
    elif merged.details["bound"] not in (None, 1):
        exists = False
    return merged._replace(details={**merged.details, "exists": exists})


def _describe_ratio(subject: Subject, findings: Findings) -> str:
    first, *others = subject.fairness.conditions
    rest = Subject(Fairness.joining(others), subject.noun)
    among = rest.with_article if others else f"an {subject.noun}"
    return _in_words(f"greatest {first.notion.label} ratio of {among}", rest, findings)


def _unless_first_takes_ratio(fairness: Fairness) -> str | None:
    first = fairness.conditions[0]
    if first.ratio != 1:
        return f"the goal finds the ratio of the first notion, so write {first.notion.name} without one"
    if not first.notion.takes_ratio:
        return f"the first notion must be one of {', '.join(row.name for row in NOTIONS.values() if row.takes_ratio)}"
    return None


def _optimum(name: str, asks: str, describe: Callable[[Subject, Findings], str], **columns: Any) -> Goal:
    defaults: dict[str, Any] = {"bounds": _bounds_on_greatest, "combine": _Keys().combine, "keys": ("value", "bound")}
    return Goal(name=name, asks=asks, describe=describe, **defaults | columns)


#: `unconstrained` is the greatest welfare of any complete assignment, fair or not.
WELFARE = _optimum(
    "welfare",
    "the greatest sum of own values in a complete fair orientation",
    _describe_welfare,
    combine=_Keys(of_proof=("bound", "unconstrained")).combine,
    keys=("value", "bound", "unconstrained"),
)
EGALITARIAN = _optimum(
    "egalitarian", "the greatest least revenue in a complete fair orientation", _describe_egalitarian
)
#: `bound` is on the product of `most_positive` revenues, and no assignment has more that are positive.
NASH = _optimum(
    "nash",
    "the most agents with a revenue above 0, and then the greatest product of those revenues",
    _describe_nash,
    bounds=_bounds_on_nash,
    combine=_Keys(of_example=("value", "positive"), of_proof=("bound", "most_positive")).combine,
    keys=("value", "positive", "bound", "most_positive"),
    is_for_goods=True,
)
RATIO = _optimum(
    "ratio",
    "the greatest ratio up to 1 with which the first notion can be met, while the others hold",
    _describe_ratio,
    combine=_combine_ratios,
    refusal=_unless_first_takes_ratio,
    is_for_goods=True,
    judges_first_notion=True,
)
THIRD_PARTY = _optimum(
    "third-party",
    "the fewest goods that go to agents who are not their ends, in a complete fair allocation",
    _describe_third_parties,
    bounds=_bounds_on_least,
    implies_anyone=True,
)
