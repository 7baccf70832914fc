"""The goal `welfare`.

`value` is the welfare of the orientation, and no complete fair orientation has more than `bound`.
`unconstrained` is the greatest welfare of any complete orientation, fair or not.
"""

import math

from fairorient.model.bounds import IMPOSSIBLE, Bounds
from fairorient.model.fairness import Notion
from fairorient.model.findings import Findings
from fairorient.model.goals.amounts import amount, as_cost
from fairorient.model.goals.goal import Goal


def _bounds(findings: Findings) -> Bounds:
    """The cost is minus the welfare."""
    lower = IMPOSSIBLE if findings.lower_bound else -as_cost(findings, "bound", math.inf)
    return Bounds(lower, -as_cost(findings, "value", -math.inf))


def _combine(proof: Findings, example: Findings) -> Findings:
    details = {
        "value": amount(example, "value"),
        "bound": None if proof.lower_bound else amount(proof, "bound"),
        "unconstrained": amount(proof, "unconstrained"),
    }
    return Findings(lower_bound=proof.lower_bound, sides=example.sides, details=details)


def _describe(notion: Notion, findings: Findings) -> str:
    value = amount(findings, "value")
    bound = amount(findings, "bound")
    subject = f"greatest {notion.label} welfare"
    if findings.lower_bound:
        answer = f"no {notion.label} orientation"
    elif value is not None and value == bound:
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
    bounds=_bounds,
    combine=_combine,
    describe=_describe,
    keys=("value", "bound", "unconstrained"),
)
