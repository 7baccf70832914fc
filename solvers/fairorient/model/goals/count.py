"""The goal `count`. Its orientation, if it has one, is any of those counted."""

import math

from fairorient.integers import printable_integer
from fairorient.model.bounds import Bounds
from fairorient.model.findings import Findings
from fairorient.model.goals.goal import Goal, Subject


def counted(count: int) -> Findings:
    """The findings of a finished count."""
    return Findings(lower_bound=int(count == 0), details={"value": printable_integer(count)})


def _bounds(findings: Findings) -> Bounds:
    """The cost is minus the count."""
    least = int(findings.sides is not None)
    most = 0 if findings.lower_bound else math.inf
    bounds = Bounds(-most, -least)
    count = findings.details.get("value")
    if count is None:
        return bounds
    return bounds.narrowed(Bounds(-count, -count))


def _combine(proof: Findings, example: Findings) -> Findings:
    if proof.lower_bound:
        return counted(0)
    return Findings(sides=example.sides, details=proof.details)


def _describe(subject: Subject, findings: Findings) -> str:
    count = findings.details.get("value")
    if count is None and findings.exists:
        return f"{subject.with_article} exists; how many do is unknown"
    if count is None:
        return f"the number of {subject}s is unknown"
    if count == 0:
        return f"no {subject}"
    return f"{printable_integer(count)} {subject}{'s' * (count > 1)}"


COUNT = Goal(
    name="count",
    asks="how many complete orientations are fair",
    bounds=_bounds,
    combine=_combine,
    describe=_describe,
    keys=("value",),
)
