"""The goals `always` and `sweep`, which ignore an instance's own values and range over the valuations of its graph.

Their findings have no orientation and no lower bound, since those would speak of the instance's own values.
A `counterexample` is the instance's edges, in their order, as `[u, v, value to u, value to v]`.
"""

import math
from collections.abc import Sequence
from typing import Any

from fairorient.model.bounds import IMPOSSIBLE, Bounds
from fairorient.model.findings import Findings
from fairorient.model.goals.amounts import as_cost
from fairorient.model.goals.goal import Goal, Subject, unless_envy

_EDGES_SHOWN = 12


def _is_decided(findings: Findings) -> bool:
    return findings.details.get("always") is not None


def _bounds_on_truth(findings: Findings) -> Bounds:
    """A counterexample costs nothing."""
    if not _is_decided(findings):
        return Bounds()
    cost = IMPOSSIBLE if findings.details["always"] else 0
    return Bounds(cost, cost)


def valuation_in_words(edges: Sequence[Sequence[Any]]) -> str:
    """A counterexample in a line."""
    valued = [edge for edge in edges if any(edge[2:])]
    words = [_valued_good(*edge) for edge in valued[:_EDGES_SHOWN]]
    if len(valued) > _EDGES_SHOWN:
        words.append("...")
    elif len(valued) < len(edges):
        words.append("the rest 0")
    return ", ".join(words)


def _valued_good(u: object, v: object, to_u: object, to_v: object) -> str:
    if to_u == to_v:
        return f"{u}-{v} ({to_u})"
    return f"{u}-{v} ({to_u}, {to_v})"


def _describe_always(subject: Subject, findings: Findings) -> str:
    if not _is_decided(findings):
        return f"whether there is always {subject.with_article} is unknown"
    if findings.details["always"]:
        return f"always has {subject.with_article}"
    return f"not always: no {subject} under {valuation_in_words(findings.details['counterexample'])}"


def _is_swept(findings: Findings) -> bool:
    return findings.details.get("histogram") is not None


def _bounds_on_worst(findings: Findings) -> Bounds:
    """The cost is minus the worst charity. An unfinished sweep has the worst so far as its `bound`."""
    if _is_swept(findings):
        return Bounds(-findings.details["value"], -findings.details["value"])
    return Bounds(upper=-as_cost(findings, "bound", -math.inf))


def _furthest_sweep(proof: Findings, example: Findings) -> Findings:
    return proof if _is_swept(proof) else example


def _describe_sweep(subject: Subject, findings: Findings) -> str:
    if not _is_swept(findings):
        return f"the worst minimum {subject.label} charity is at least {findings.details.get('bound') or 0}"
    histogram = findings.details["histogram"]
    counts = [f"{charity} under {histogram[charity]:,}" for charity in sorted(histogram, key=int)]
    return f"minimum {subject.label} charity {', '.join(counts)} of {sum(histogram.values()):,} valuations"


ALWAYS = Goal(
    name="always",
    asks="whether the graph has a complete fair orientation under every valuation",
    bounds=_bounds_on_truth,
    combine=lambda proof, example: proof,
    describe=_describe_always,
    keys=("always", "counterexample"),
    takes_values=True,
)

SWEEP = Goal(
    name="sweep",
    asks="the minimum charity under each valuation from a set of values",
    bounds=_bounds_on_worst,
    combine=_furthest_sweep,
    describe=_describe_sweep,
    keys=("histogram", "value", "bound", "counterexample"),
    takes_values=True,
    needs_values=True,
    refusal=unless_envy,
    even_steps="valuations",
)
