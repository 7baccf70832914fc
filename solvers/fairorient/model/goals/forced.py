"""The goal `forced`.

`possible` lists for each good the agents that own it in some complete fair assignment, and `value` is the number of
goods that have just one. At a limit, `possible` has the owners that were found, and at most `bound` goods are forced.
"""

from collections.abc import Hashable, Sequence

from fairorient.model.bounds import IMPOSSIBLE, Bounds
from fairorient.model.findings import Findings
from fairorient.model.goals.goal import Goal, Subject


def possible_owners(possible: Sequence[Sequence[Hashable]], *, is_all: bool) -> Findings:
    """Every good has at least one."""
    forced = sum(len(owners) == 1 for owners in possible)
    return Findings(details={"possible": possible, "value": forced if is_all else None, "bound": forced})


def _bounds(findings: Findings) -> Bounds:
    """The cost is minus the number of pairs of a good and a possible owner."""
    if findings.lower_bound:
        return Bounds(IMPOSSIBLE)
    possible = findings.details.get("possible")
    if possible is None:
        return Bounds() if findings.sides is None else Bounds(upper=1)
    cost = -sum(map(len, possible))
    if findings.details.get("value") is None:
        return Bounds(upper=cost)
    return Bounds(cost, cost)


def _combine(proof: Findings, example: Findings) -> Findings:
    if proof.lower_bound:
        return proof
    if proof.details.get("value") is None:
        return example
    return proof._replace(sides=example.sides)


def _describe(subject: Subject, findings: Findings) -> str:
    details = findings.details
    if findings.lower_bound:
        return f"no {subject}"
    if details.get("possible") is None:
        return f"which goods are forced in {subject.with_article} is unknown"
    forced = f"{details['bound']} of {len(details['possible'])} goods have the same owner in every {subject}"
    return forced if details["value"] is not None else f"at most {forced}"


FORCED = Goal(
    name="forced",
    asks="who can own each good in a complete fair orientation",
    bounds=_bounds,
    combine=_combine,
    describe=_describe,
    keys=("value", "possible", "bound"),
)
