"""The goals `always`, `sweep` and `worst`, which ignore an instance's own values and range over its valuations.

Their findings have no orientation and no lower bound, since those would speak of the instance's own values.
A `counterexample` has the instance's goods in their order: edges `[u, v, value to u, value to v]` for a graph, and
otherwise hyperedges, each a list of `[agent, value]`.
"""

import math
from collections.abc import Sequence
from typing import Any

from fairorient.model.bounds import IMPOSSIBLE, Bounds
from fairorient.model.findings import Findings
from fairorient.model.goals.amounts import as_cost
from fairorient.model.goals.goal import Goal, Subject, unless_envy
from fairorient.model.hyperedges import key_of

#: In a histogram, the charity of valuations under which the fixed goods allow nothing fair.
NOTHING_FAIR = "null"

_GOODS_SHOWN = 12


def _is_decided(findings: Findings) -> bool:
    return findings.details.get("always") is not None


def _bounds_on_truth(findings: Findings) -> Bounds:
    """A counterexample costs nothing."""
    if not _is_decided(findings):
        return Bounds()
    cost = IMPOSSIBLE if findings.details["always"] else 0
    return Bounds(cost, cost)


def valuation_in_words(goods: Sequence[Sequence[Any]]) -> str:
    """A counterexample in a line."""
    if key_of(goods) == "edges":
        valued = [[(u, to_u), (v, to_v)] for u, v, to_u, to_v in goods if to_u or to_v]
    else:
        valued = [list(ends) for ends in goods if any(value for _, value in ends)]
    words = list(map(_valued_good, valued[:_GOODS_SHOWN]))
    if len(valued) > _GOODS_SHOWN:
        words.append("...")
    elif len(valued) < len(goods):
        words.append("the rest 0" if valued else "values of 0")
    return ", ".join(words)


def _valued_good(ends: Sequence[Sequence[Any]]) -> str:
    values = [value for _, value in ends]
    if len(set(values)) == 1:
        values = values[:1]
    return f"{'-'.join(str(agent) for agent, _ in ends)} ({', '.join(map(str, values))})"


def _under(subject: Subject) -> str:
    return f" under {subject.valuations}" if subject.valuations else ""


def _minimum_charity(subject: Subject) -> str:
    words = f"minimum {subject.label} charity"
    return words if subject.noun == "orientation" else f"{words} of an {subject.noun}"


def _describe_always(subject: Subject, findings: Findings) -> str:
    if not _is_decided(findings):
        return f"whether there is always {subject.with_article}{_under(subject)} is unknown"
    if findings.details["always"] and subject.valuations:
        return f"has {subject.with_article} under all {subject.valuations}"
    if findings.details["always"]:
        return f"always has {subject.with_article}"
    return f"not always{_under(subject)}: no {subject} under {valuation_in_words(findings.details['counterexample'])}"


def _is_swept(findings: Findings) -> bool:
    return findings.details.get("histogram") is not None


def _bounds_on_sweep(findings: Findings) -> Bounds:
    """The cost is minus the worst charity. An unfinished sweep has the worst so far as its `bound`."""
    if _is_swept(findings):
        cost = -as_cost(findings, "value", math.inf)
        return Bounds(cost, cost)
    return Bounds(upper=-as_cost(findings, "bound", -math.inf))


def _furthest_sweep(proof: Findings, example: Findings) -> Findings:
    return example if _is_swept(example) or not _is_swept(proof) else proof


def _describe_sweep(subject: Subject, findings: Findings) -> str:
    if not _is_swept(findings):
        return (
            f"the worst {_minimum_charity(subject)}{_under(subject)} is at least {findings.details.get('bound') or 0}"
        )
    histogram = findings.details["histogram"]
    charities = sorted(histogram.keys() - {NOTHING_FAIR}, key=int)
    counts = [f"{charity} under {histogram[charity]:,}" for charity in charities]
    if NOTHING_FAIR in histogram:
        counts.append(f"nothing fair under {histogram[NOTHING_FAIR]:,}")
    total = sum(histogram.values())
    return f"{_minimum_charity(subject)} {', '.join(counts)} of {total:,} valuations with {subject.valuations}"


def _is_hopeless(findings: Findings) -> bool:
    """Whether the fixed goods allow nothing fair under the counterexample."""
    return findings.details.get("bound") is None and bool(findings.details.get("counterexample"))


def _bounds_on_worst(findings: Findings) -> Bounds:
    """The cost is minus the worst charity."""
    if _is_hopeless(findings):
        return Bounds(-math.inf, -math.inf)
    return Bounds(-as_cost(findings, "upper_bound", math.inf), -as_cost(findings, "bound", -math.inf))


def _narrowest_worst(proof: Findings, example: Findings) -> Findings:
    for findings in (example, proof):
        if _bounds_on_worst(findings).settled:
            return findings
    bound = example.details.get("bound")
    upper_bound = proof.details.get("upper_bound")
    details = {"bound": bound, "upper_bound": upper_bound, "counterexample": example.details.get("counterexample")}
    return Findings(details={"value": bound if bound == upper_bound else None, **details})


def _describe_worst(subject: Subject, findings: Findings) -> str:
    details = findings.details
    worst = f"the worst {_minimum_charity(subject)}{_under(subject)}"
    bound = details.get("bound") or 0
    if _is_hopeless(findings):
        words = f"{worst} is undefined, as no donation helps"
    elif details.get("value") is not None:
        words = f"{worst} is {details['value']}"
    elif details.get("upper_bound") is not None:
        words = f"{worst} is between {bound} and {details['upper_bound']}"
    else:
        words = f"{worst} is at least {bound}"
    if details.get("counterexample"):
        return f"{words}: {valuation_in_words(details['counterexample'])}"
    return words


ALWAYS = Goal(
    name="always",
    asks="whether there is a complete fair orientation under every valuation",
    bounds=_bounds_on_truth,
    combine=lambda proof, example: proof,
    describe=_describe_always,
    keys=("always", "counterexample"),
    takes_values=True,
)

SWEEP = Goal(
    name="sweep",
    asks="the minimum charity under each valuation from a set of values",
    bounds=_bounds_on_sweep,
    combine=_furthest_sweep,
    describe=_describe_sweep,
    keys=("histogram", "value", "bound", "counterexample"),
    takes_values=True,
    needs_values=True,
    refusal=unless_envy,
    even_steps="valuations",
)

WORST = Goal(
    name="worst",
    asks="the greatest minimum charity over all valuations",
    bounds=_bounds_on_worst,
    combine=_narrowest_worst,
    describe=_describe_worst,
    keys=("value", "bound", "upper_bound", "counterexample"),
    takes_values=True,
    refusal=unless_envy,
)
