"""The goal `subsidy`.

The orientation is EF together with `payments`, an `[agent, amount]` for every agent. `value` is their total, and no
total below `bound` will do. `lower_bound` is 1 only if no payments make any orientation EF, which takes chores.
"""

from fairorient.model.fairness import Notion
from fairorient.model.findings import Findings
from fairorient.model.goals.amounts import amount, chosen_amount, chosen_by_value, meets_its_bound
from fairorient.model.goals.goal import Goal


def _merge(first: Findings, second: Findings) -> Findings:
    if first.lower_bound or second.lower_bound:
        return Findings(lower_bound=1, details={"value": None, "payments": None, "bound": None})
    best = chosen_by_value(min, first, second)
    value = amount(best, "value")
    bound = chosen_amount(max, "bound", first, second) or 0
    exists = None
    if bound > 0 or value == 0:
        exists = value == 0
    details = {"value": value, "payments": best.details.get("payments"), "bound": bound, "exists": exists}
    return Findings(sides=best.sides, details=details)


def _is_settled(findings: Findings) -> bool:
    return findings.lower_bound > 0 or meets_its_bound(findings)


def _describe(notion: Notion, findings: Findings) -> str:
    value = amount(findings, "value")
    bound = amount(findings, "bound") or 0
    if findings.lower_bound:
        return f"no payments make any orientation {notion.label}"
    if value == 0:
        return f"an {notion.label} orientation exists; least subsidy 0"
    if value == bound:
        return f"no {notion.label} orientation; least subsidy {value}"
    if value is None:
        return f"least subsidy is at least {bound}"
    return f"least subsidy is between {bound} and {value}"


SUBSIDY = Goal(
    name="subsidy",
    asks="the least total of payments that makes some complete orientation EF",
    is_settled=_is_settled,
    merge=_merge,
    describe=_describe,
    keys=("value", "payments", "bound"),
    notions=("ef",),
)
