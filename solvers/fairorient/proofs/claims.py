"""What a certificate can say of a result: that an orientation is fair, and that so many goods must be donated."""

from typing import NamedTuple

from fairorient.errors import InputError
from fairorient.model.findings import Findings
from fairorient.model.instance import Instance

#: Which answers have a certificate, for help texts and messages.
CERTIFIABLE = (
    "certificates cover the goals charity and exists, a counterexample of always, "
    "and a count or welfare that finds no fair orientation"
)


class Claim(NamedTuple):
    instance: Instance
    lower_bound: int
    sides: str | None


def require_certifiable(goal: str) -> None:
    """Raises InputError for a goal of which no answer has a certificate."""
    if goal not in ("charity", "exists", "always", "count", "welfare"):
        raise InputError(f"answers of the goal {goal} have no certificate; {CERTIFIABLE}")


def has_claim(goal: str, findings: Findings) -> bool:
    if goal == "always":
        return findings.details.get("always") is False
    if goal in ("count", "welfare"):
        return findings.lower_bound > 0
    return goal in ("charity", "exists")


def claim_of(instance: Instance, goal: str, findings: Findings) -> Claim:
    """For findings that have one."""
    if goal != "always":
        return Claim(instance=instance, lower_bound=findings.lower_bound, sides=findings.sides)
    edges = findings.details["counterexample"]
    counterexample = Instance.from_edges(edges, agents=instance.agents, name=instance.name, signed=True)
    return Claim(instance=counterexample, lower_bound=1, sides=None)
