"""What a certificate can say of a result: that an orientation is fair, and that so many goods must be donated."""

from typing import NamedTuple

from fairorient.errors import InputError
from fairorient.model.findings import Findings
from fairorient.model.instance import Instance

_COVERED = (
    "certificates cover the goals charity and exists, a counterexample of always, "
    "and a count or welfare that finds no fair orientation"
)
NO_CLAIM = f"answers of this kind have none; {_COVERED}"
#: The goals of which every answer has a certificate, and those of which only a "no" has.
EVERY_ANSWER = ("charity", "exists")
ONLY_NO = ("always", "count", "welfare")


class Claim(NamedTuple):
    instance: Instance
    lower_bound: int
    sides: str | None


def require_certifiable(goal: str) -> None:
    """Raises InputError for a goal of which no answer has a certificate."""
    if goal not in EVERY_ANSWER + ONLY_NO:
        raise InputError(f"answers of the goal {goal} have no certificate; {_COVERED}")


def has_claim(goal: str, findings: Findings) -> bool:
    if goal == "always":
        return findings.details.get("always") is False
    if goal in ONLY_NO:
        return findings.lower_bound > 0
    return goal in EVERY_ANSWER


def claim_of(instance: Instance, goal: str, findings: Findings) -> Claim:
    """For findings that have one."""
    if goal != "always":
        return Claim(instance=instance, lower_bound=findings.lower_bound, sides=findings.sides)
    edges = findings.details["counterexample"]
    counterexample = Instance.from_edges(edges, agents=instance.agents, name=instance.name, signed=True)
    return Claim(instance=counterexample, lower_bound=1, sides=None)
