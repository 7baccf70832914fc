"""The goal `welfare`.

`value` is the welfare of the orientation, and no complete fair orientation has more than `bound`.
`unconstrained` is the greatest welfare of any complete orientation, fair or not.
"""

from fairorient.model.fairness import Notion
from fairorient.model.findings import Findings
from fairorient.model.goals.amounts import amount, chosen_amount, chosen_by_value, meets_its_bound
from fairorient.model.goals.goal import Goal


def _merge(first: Findings, second: Findings) -> Findings:
    unconstrained = chosen_amount(max, "unconstrained", first, second)
    if first.lower_bound or second.lower_bound:
        return Findings(lower_bound=1, details={"value": None, "bound": None, "unconstrained": unconstrained})
    best = chosen_by_value(max, first, second)
    details = {
        "value": amount(best, "value"),
        "bound": chosen_amount(min, "bound", first, second),
        "unconstrained": unconstrained,
    }
    return Findings(sides=best.sides, details=details)


def _is_settled(findings: Findings) -> bool:
    return findings.lower_bound > 0 or meets_its_bound(findings)


def _describe(notion: Notion, findings: Findings) -> str:
    value = amount(findings, "value")
    bound = amount(findings, "bound")
    subject = f"greatest {notion.label} welfare"
    if findings.lower_bound:
        answer = f"no {notion.label} orientation"
    elif meets_its_bound(findings):
        answer = f"{subject} {value}"
    elif bound is None:
        answer = f"{subject} is unknown" if value is None else f"{subject} is at least {value}"
    elif value is None:
        answer = f"{subject}, if there is such an orientation, is at most {bound}"
    else:
        answer = f"{subject} is between {value} and {bound}"
    unconstrained = amount(findings, "unconstrained")
    return answer if unconstrained is None else f"{answer}; welfare without fairness {unconstrained}"


WELFARE = Goal(
    name="welfare",
    asks="the greatest sum of own values in a complete fair orientation",
    is_settled=_is_settled,
    merge=_merge,
    describe=_describe,
    keys=("value", "bound", "unconstrained"),
)
