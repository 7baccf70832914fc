"""The goals `charity` and `exists`."""

from fairorient.model.fairness import Notion
from fairorient.model.findings import Findings
from fairorient.model.goals.goal import Goal


def _best_bounds(first: Findings, second: Findings) -> Findings:
    orientations = [sides for sides in (first.sides, second.sides) if sides is not None]
    return Findings(
        lower_bound=max(first.lower_bound, second.lower_bound),
        sides=min(orientations, key=lambda sides: sides.count("-"), default=None),
    )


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
    is_settled=lambda findings: findings.charity == findings.lower_bound,
    merge=_best_bounds,
    describe=_describe_charity,
    fallback=lambda m: Findings(sides="-" * m),  # Empty bundles are fair by every notion.
    donates=True,
)

EXISTS = Goal(
    name="exists",
    asks="whether a complete fair orientation exists",
    is_settled=lambda findings: findings.exists is not None,
    merge=_best_bounds,
    describe=_describe_existence,
)
