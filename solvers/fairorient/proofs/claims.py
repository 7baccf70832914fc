"""What a certificate can say of a result: that an assignment is fair, and that nothing fair is better than a bound."""

import math
from fractions import Fraction
from typing import Any, NamedTuple

from fairorient.errors import InputError
from fairorient.model.fairness import ENVY_NOTIONS
from fairorient.model.findings import Findings
from fairorient.model.fixed_goods import fixed_owners
from fairorient.model.hyperedges import key_of
from fairorient.model.instance import Instance
from fairorient.model.question import Question

_COVERED = "a count, a Nash product, forced owners and a sweep have no certificate, except that nothing is fair"
NO_CLAIM = f"answers of this kind have none; {_COVERED}"
TOO_LARGE = "the proof would be too large to check"
_NOTHING_KNOWN = "solving stopped before it had an orientation or a bound, so there is nothing to certify"

#: By goal whose certificate has a `bound`: the one that says nothing.
OPTIMA = {"welfare": math.inf, "egalitarian": math.inf, "ratio": 1, "subsidy": 0, "third-party": 0}
#: The goals of which every answer has a certificate, and those of which only a "no" has.
EVERY_ANSWER = ("charity", "exists", "always", "worst", *OPTIMA)
ONLY_NO = ("count", "nash", "forced")


class Claim(NamedTuple):
    instance: Instance
    #: With the goal that the certificate names.
    question: Question
    #: What the certificate is to have under `key`. For an optimum, None says that nothing is fair.
    bound: Any
    sides: str | None
    payments: list[Any] | None = None

    @property
    def key(self) -> str:
        return "bound" if self.question.goal in OPTIMA else "lower_bound"

    @property
    def is_clausal(self) -> bool:
        """Whether clauses can prove it."""
        return self.key == "lower_bound" and is_plain(self.question, self.instance)

    def is_met_by(self, bound: Any) -> bool:
        """Whether a certificate's bound says as much."""
        if bound is None or self.bound is None:
            return bound is None
        if OPTIMA.get(self.question.goal, 0) == 0:
            return bool(Fraction(bound) >= self.bound)
        return bool(Fraction(bound) <= self.bound)

    def stated(self) -> dict[str, Any]:
        """The keys of a certificate but its bound and its proof."""
        instance = self.instance
        question = self.question
        stated: dict[str, Any] = {"name": instance.name, "goal": question.goal}
        if instance.is_graph:
            stated["edges"] = list(map(list, instance.edges))
            with_goods = instance.packed.n
        else:
            stated["hyperedges"] = [list(map(list, ends)) for ends in instance.hyperedges]
            with_goods = len({agent for ends in instance.hyperedges for agent, _ in ends})
        if instance.n > with_goods:
            stated["isolated"] = instance.agents[with_goods:]
        stated["fairness"] = question.fairness
        if question.anyone:
            stated["owners"] = question.owners
        if fixed := fixed_owners(instance, question.fixed, anyone=question.anyone):
            stated["fixed"] = {str(good): owner for good, owner in fixed.items()}
        stated["orientation"] = None if self.sides is None else instance.owners(self.sides)
        if self.payments is not None:
            stated["payments"] = self.payments
        return stated


def is_plain(question: Question, instance: Instance) -> bool:
    """Whether it is about the orientations of a graph under one notion of envy, with no good fixed."""
    is_free = not (question.anyone or question.fixed or question.fix)
    return is_free and instance.is_graph and question.fairness in ENVY_NOTIONS


def require_certifiable(goal: str) -> None:
    """Raises InputError for a goal of which no answer has a certificate."""
    if goal not in EVERY_ANSWER + ONLY_NO:
        raise InputError(f"answers of the goal {goal} have no certificate; {_COVERED}")


def why_uncovered(question: Question) -> str | None:
    """Why there is neither a proof nor an obstruction for this question about one instance, if that is so."""
    if any(notion.name == "po" for notion, _ in question.notion.conditions):
        return "prove and explain do not cover the notion po"
    return None


def require_covered(question: Question) -> None:
    if cause := why_uncovered(question):
        raise InputError(cause)


def has_claim(goal: str, findings: Findings) -> bool:
    if goal == "always":
        return findings.details.get("always") is not None
    if goal == "worst":
        return findings.details.get("bound") is not None
    if goal in ONLY_NO:
        return findings.lower_bound > 0
    if goal in OPTIMA and findings.details.get("bound") is not None:
        return True
    return goal in EVERY_ANSWER and (findings.lower_bound > 0 or findings.sides is not None)


def is_about_all_valuations(goal: str, findings: Findings) -> bool:
    """Whether its certificate is a cover. A "no" of `always` is a claim about its counterexample alone."""
    return goal == "worst" or findings.details.get("always") is True


def why_no_claim(goal: str) -> str:
    """For findings that have none."""
    if goal in EVERY_ANSWER:
        return _NOTHING_KNOWN
    return NO_CLAIM


def claim_of(instance: Instance, question: Question, findings: Findings) -> Claim:
    """For findings that have one about a single valuation."""
    goal = question.goal
    details = findings.details
    whether_any = question._replace(goal="exists", values=None, symmetric=False)
    if goal == "always":
        goods = details["counterexample"]
        record = {"name": instance.name, key_of(goods): goods, "isolated": instance.agents}
        return Claim(Instance.from_dict(record, signed=True), whether_any, 1, None)
    if goal in ONLY_NO or (goal == "welfare" and findings.lower_bound and is_plain(question, instance)):
        return Claim(instance, whether_any, 1, None)
    if "beyond_charity" in details:
        return Claim(instance, question, instance.m + 1, None)
    if goal not in OPTIMA:
        return Claim(instance, question, findings.lower_bound, findings.sides)
    if findings.lower_bound:
        return Claim(instance, question, None, None)
    bound = OPTIMA[goal] if details.get("bound") is None else Fraction(details["bound"])
    return Claim(instance, question, bound, findings.sides, details.get("payments"))
