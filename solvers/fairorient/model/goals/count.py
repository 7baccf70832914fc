"""The goal `count`. Its orientation, if it has one, is any of those counted."""

from fairorient.integers import printable_integer
from fairorient.model.fairness import Notion
from fairorient.model.findings import Findings
from fairorient.model.goals.goal import Goal


def counted(count: int) -> Findings:
    """The findings of a finished count."""
    return Findings(lower_bound=int(count == 0), details={"value": printable_integer(count)})


def _merge(first: Findings, second: Findings) -> Findings:
    if first.lower_bound or second.lower_bound:
        return counted(0)
    known = first if _is_settled(first) else second
    sides = second.sides if first.sides is None else first.sides
    return Findings(sides=sides, details=known.details)


def _is_settled(findings: Findings) -> bool:
    return findings.details.get("value") is not None


def _describe(notion: Notion, findings: Findings) -> str:
    count = findings.details.get("value")
    if count is None and findings.exists:
        return f"an {notion.label} orientation exists; how many do is unknown"
    if count is None:
        return f"the number of {notion.label} orientations is unknown"
    if count == 0:
        return f"no {notion.label} orientation"
    return f"{printable_integer(count)} {notion.label} orientation{'s' * (count > 1)}"


COUNT = Goal(
    name="count",
    asks="how many complete orientations are fair",
    is_settled=_is_settled,
    merge=_merge,
    describe=_describe,
    keys=("value",),
)
