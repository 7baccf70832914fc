"""What a certificate can say of a result: that an orientation is fair, and that so many goods must be donated."""

from typing import NamedTuple

from fairorient.errors import InputError
from fairorient.model.findings import Findings
from fairorient.model.instance import Instance
from fairorient.model.question import Question

_COVERED = (
    "certificates cover the goal charity, a yes or a no of exists, always and worst, "
    "and a count or welfare that finds no fair orientation"
)
NO_CLAIM = f"answers of this kind have none; {_COVERED}"
_NOTHING_KNOWN = "solving stopped before it had an orientation or a bound, so there is nothing to certify"
#: The goals of which every answer has a certificate, and those of which only a "no" has.
EVERY_ANSWER = ("charity", "exists", "always", "worst")
ONLY_NO = ("count", "welfare")


class Claim(NamedTuple):
    instance: Instance
    lower_bound: int
    sides: str | None


def require_certifiable(goal: str) -> None:
    """Raises InputError for a goal of which no answer has a certificate."""
    if goal not in EVERY_ANSWER + ONLY_NO:
        raise InputError(f"answers of the goal {goal} have no certificate; {_COVERED}")


def why_uncovered(question: Question, instance: Instance | None = None) -> str | None:
    """Why there is neither a proof nor an obstruction for this question, if that is so. Both rest on the checker."""
    from fairorient.proofs.checker import NOTIONS

    if question.fairness not in NOTIONS:
        return f"prove and explain do not know the notion {question.fairness}; they cover {', '.join(NOTIONS)}"
    if question.anyone:
        return "prove and explain cover orientations, and not the allocations of --owners anyone"
    if question.fixed or question.fix:
        return "prove and explain do not cover the fixed goods of --fix"
    if instance is not None and not instance.is_graph:
        return "prove and explain cover graphs, and a good here has more than two ends"
    return None


def require_covered(question: Question, instance: Instance | None = None) -> None:
    if cause := why_uncovered(question, instance):
        raise InputError(cause)


def has_claim(goal: str, findings: Findings) -> bool:
    if goal == "always":
        return findings.details.get("always") is not None
    if goal == "worst":
        return findings.details.get("bound") is not None
    if goal in ONLY_NO:
        return findings.lower_bound > 0
    return goal in EVERY_ANSWER and (findings.lower_bound > 0 or findings.sides is not None)


def is_about_all_valuations(goal: str, findings: Findings) -> bool:
    """Whether its certificate is a cover. A "no" of `always` is a claim about its counterexample alone."""
    return goal == "worst" or findings.details.get("always") is True


def why_no_claim(goal: str) -> str:
    """For findings that have none."""
    if goal in EVERY_ANSWER:
        return _NOTHING_KNOWN
    return NO_CLAIM


def claim_of(instance: Instance, goal: str, findings: Findings) -> Claim:
    """For findings that have one about a single valuation."""
    if goal != "always":
        return Claim(instance=instance, lower_bound=findings.lower_bound, sides=findings.sides)
    edges = findings.details["counterexample"]
    counterexample = Instance.from_edges(edges, agents=instance.agents, name=instance.name, signed=True)
    return Claim(instance=counterexample, lower_bound=1, sides=None)
