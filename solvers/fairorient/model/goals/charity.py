"""The goals `charity` and `exists`."""

from fairorient.model.bounds import IMPOSSIBLE, Bounds
from fairorient.model.fairness import Notion
from fairorient.model.findings import Findings
from fairorient.model.goals.goal import Goal


def _bounds_on_charity(findings: Findings) -> Bounds:
    charity = findings.charity
    return Bounds(findings.lower_bound, IMPOSSIBLE if charity is None else charity)


def _bounds_on_existence(findings: Findings) -> Bounds:
    """A complete fair orientation costs nothing."""
    lower = IMPOSSIBLE if findings.lower_bound else 0
    upper = 0 if findings.charity == 0 else IMPOSSIBLE
    return Bounds(lower, upper)


def _combine(proof: Findings, example: Findings) -> Findings:
    return Findings(lower_bound=proof.lower_bound, sides=example.sides)


def _describe_existence(notion: Notion, findings: Findings) -> str:
    if findings.exists is None:
        return f"whether an {notion.label} orientation exists is unknown"
    if findings.exists:
        return f"an {notion.label} orientation exists"
    return f"no {notion.label} orientation"


def _describe_charity(notion: Notion, findings: Findings) -> str:
    if findings.charity in (0, None):
        return _describe_existence(notion, findings)
    if findings.charity == findings.lower_bound:
        return f"no {notion.label} orientation; minimum charity {findings.charity}"
    return f"minimum {notion.label} charity is between {findings.lower_bound} and {findings.charity}"


CHARITY = Goal(
    name="charity",
    asks="the fewest goods to donate so that the rest has a fair orientation",
    bounds=_bounds_on_charity,
    combine=_combine,
    describe=_describe_charity,
    fallback=lambda m: Findings(sides="-" * m),  # Empty bundles are fair by every notion.
    donates=True,
)

EXISTS = Goal(
    name="exists",
    asks="whether a complete fair orientation exists",
    bounds=_bounds_on_existence,
    combine=_combine,
    describe=_describe_existence,
)
