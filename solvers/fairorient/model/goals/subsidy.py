"""The goal `subsidy`.

The orientation is EF together with `payments`, an `[agent, amount]` for every agent. `value` is their total, and no
total below `bound` will do. `lower_bound` is 1 only if no payments make any orientation EF, which takes chores.
"""

from fairorient.model.bounds import IMPOSSIBLE, Bounds
from fairorient.model.findings import Findings
from fairorient.model.goals.amounts import amount, as_cost
from fairorient.model.goals.goal import Goal, Subject


def _bounds(findings: Findings) -> Bounds:
    lower = IMPOSSIBLE if findings.lower_bound else as_cost(findings, "bound", 0)
    return Bounds(lower, as_cost(findings, "value", IMPOSSIBLE))


def _combine(proof: Findings, example: Findings) -> Findings:
    if proof.lower_bound:
        return Findings(lower_bound=1, details={"value": None, "payments": None, "bound": None})
    value = amount(example, "value")
    bound = amount(proof, "bound") or 0
    exists = None
    if bound > 0 or value == 0:
        exists = value == 0
    details = {"value": value, "payments": example.details.get("payments"), "bound": bound, "exists": exists}
    return Findings(sides=example.sides, details=details)


def _describe(subject: Subject, findings: Findings) -> str:
    value = amount(findings, "value")
    bound = amount(findings, "bound") or 0
    if findings.lower_bound:
        return f"no payments make any {subject.noun} {subject.label}"
    if value == 0:
        return f"{subject.with_article} exists; least subsidy 0"
    if value == bound:
        return f"no {subject}; least subsidy {value}"
    if value is None:
        return f"least subsidy is at least {bound}"
    return f"least subsidy is between {bound} and {value}"


SUBSIDY = Goal(
    name="subsidy",
    asks="the least total of payments that makes some complete orientation EF",
    bounds=_bounds,
    combine=_combine,
    describe=_describe,
    keys=("value", "payments", "bound"),
    refusal=lambda fairness: None if fairness.name == "ef" else "ask for ef",
)
