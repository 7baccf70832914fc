"""Judge the findings and the certificates that come from outside. Each function raises InputError with the cause.

What can be checked is: an orientation, the amounts that follow from it, and a certificate. Any other bound remains
the exporter's word, and `queue.reuse` keeps it from other batches.
"""

import math
from collections.abc import Hashable, Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

from fairorient import InputError, Instance, check, jsontext
from fairorient.model.agents import agent_name
from fairorient.model.bounds import Bounds, Contradiction
from fairorient.model.fairness import Fairness
from fairorient.model.findings import Findings
from fairorient.model.fixed_goods import fixed_owners
from fairorient.model.payments import verify_payments
from fairorient.model.question import Question
from fairorient.model.verifier import Verdict, judge
from fairorient.proofs.claims import claim_of, has_claim, is_about_all_valuations

Owners = list[Hashable | None]

_AMOUNTS = ("value", "bound", "upper_bound", "unconstrained", "positive", "most_positive")
#: The goals whose `value` is that of their assignment.
_OPTIMA = ("welfare", "subsidy", "egalitarian", "nash", "ratio", "third-party")
# Writing out a decimal with a greater exponent would take unbounded time and memory.
_MOST_EXPONENT = 1_000_000


def verify_findings(instance: Instance, question: Question, status: str, findings: Findings) -> None:
    """Everything that can be checked of them without a certificate."""
    details = findings.details
    for key in _AMOUNTS:
        if details.get(key) is not None:
            _amount(details[key])
    if findings.sides is not None:
        _verify_assignment(instance, question, _owners(instance, question, findings.sides), details)
    elif question.goal in _OPTIMA and details.get("value") is not None:
        raise InputError("it has a value, and no orientation that reaches it")
    if details.get("counterexample") is not None:
        _verify_valuation(instance, question, details["counterexample"])
    try:
        bounds = Bounds().narrowed(question.goal_row.bounds(findings))
    except Contradiction:
        raise InputError("its bound contradicts what it has found") from None
    if status == "solved" and not bounds.settled:
        raise InputError("it is called solved, but its bounds do not meet")


def _owners(instance: Instance, question: Question, sides: str) -> Owners:
    """A retry hands the stored form to kernels, so it must be one that the library writes."""
    try:
        owners = instance.owners(sides)
    except (ValueError, IndexError):
        raise InputError("its orientation is malformed") from None
    # Letters always are: a loop has two, and a fallback donates everything in them whatever was asked.
    if sides.strip("uv-") and instance.sides(owners, anyone=question.anyone) != sides:
        raise InputError("its orientation is malformed")
    return owners


def _verify_assignment(instance: Instance, question: Question, owners: Owners, details: Mapping[str, Any]) -> None:
    """That it is fair, and reaches the value that is claimed for it."""
    question.check_instance(instance)
    fixed = fixed_owners(instance, question.fixed, anyone=question.anyone)
    first, *others = question.notion.conditions
    # Under `ratio` it is the value, and under `subsidy` the payments, that answer for the first notion.
    required = Fairness.joining(others) if question.goal in ("ratio", "subsidy") else question.notion
    verdict = judge(instance, owners, required, anyone=question.anyone, fixed=fixed, first=first)
    if verdict and question.goal == "subsidy":
        verdict = verify_payments(instance, owners, _payments(details), anyone=question.anyone)
    if not verdict:
        raise InputError(f"its orientation is {str(verdict)[:300]}")
    if question.goal in _OPTIMA:
        if verdict.charity:
            raise InputError(f"its orientation donates goods, which the goal {question.goal} does not allow")
        for key, reached in _amounts_reached(instance, question.goal, owners, verdict, details).items():
            if _amount(details.get(key)) != reached:
                raise InputError(f"its `{key}` is not the one that its orientation reaches")


def _amounts_reached(
    instance: Instance, goal: str, owners: Owners, verdict: Verdict, details: Mapping[str, Any]
) -> dict[str, Any]:
    if goal == "subsidy":
        return {"value": sum(_payments(details).values())}
    if goal == "ratio":
        return {"value": _amount(verdict.ratio)}
    if goal == "third-party":
        return {"value": len(verdict.third_parties)}
    revenues: dict[Hashable, Fraction] = dict.fromkeys(instance.agents, Fraction(0))
    for ends, owner in zip(instance.hyperedges, owners, strict=True):
        revenues[owner] += Fraction(dict(ends).get(owner, 0))
    if goal == "egalitarian":
        return {"value": min(revenues.values(), default=0)}
    if goal == "nash":
        positive = [revenue for revenue in revenues.values() if revenue > 0]
        return {"value": math.prod(positive), "positive": len(positive)}
    return {"value": sum(revenues.values())}


def _payments(details: Mapping[str, Any]) -> dict[Hashable, Fraction]:
    payments = {agent_name(agent): _amount(amount) for agent, amount in details["payments"]}
    if len(payments) < len(details["payments"]):
        raise InputError("an agent is paid twice")
    return payments


def _amount(given: Any) -> Fraction:
    is_number = isinstance(given, (int, Decimal, Fraction)) and not isinstance(given, bool)
    if not is_number or (isinstance(given, Decimal) and abs(given.adjusted()) > _MOST_EXPONENT):
        raise InputError(f"{str(given)[:40]!r} is not an amount")
    return Fraction(given)


def _verify_valuation(instance: Instance, question: Question, counterexample: list[Any]) -> None:
    """That it is one of those asked about. That nothing is fair under it is for a certificate to show."""
    valued = Instance.from_dict({"edges" if instance.is_graph else "hyperedges": counterexample}, signed=True)
    if _shape(valued) != _shape(instance):
        raise InputError("its counterexample is a valuation of another graph")
    for ends in valued.hyperedges:
        values = {value for _, value in ends}
        is_allowed = min(values) >= 0 if question.values is None else values <= set(question.values)
        if not is_allowed or (question.symmetric and len(values) > 1):
            raise InputError("its counterexample has values that the question does not allow")


def _shape(instance: Instance) -> list[list[Hashable]]:
    return [[agent for agent, _ in ends] for ends in instance.hyperedges]


def verify_certificate(
    instance: Instance, question: Question, findings: Findings, certificate: dict[str, Any], *, is_whole: bool
) -> None:
    """That it holds, and speaks of this result. If it `is_whole`, it must prove the result's bound."""
    if not (checked := check(certificate)):
        raise InputError(f"its certificate is refused: {checked.refusal}")
    if not has_claim(question.goal, findings):
        raise InputError("it has a certificate, and no claim that one could prove")
    if is_about_all_valuations(question.goal, findings):
        _verify_cover(instance, question, findings, certificate, is_whole)
        return
    claim = claim_of(instance, question, findings)
    stated = claim.stated()
    proved_of = Instance.from_dict(certificate, signed=True)
    if certificate["fairness"] != question.fairness or proved_of.content() != claim.instance.content():
        raise InputError("its certificate is of another instance or notion")
    # Either of the goals charity and exists bounds the other, and a certificate need not name them.
    goals = {certificate.get("goal", "charity"), stated["goal"]}
    is_same_goal = len(goals) == 1 or goals == {"charity", "exists"}
    if not is_same_goal or not _agree(certificate, stated, ("owners", "fixed")):
        raise InputError("its certificate is of another question")
    if is_whole and not claim.is_met_by(certificate[claim.key]):
        raise InputError(f"it is called certified, but its certificate proves a bound of {certificate[claim.key]}")


def _agree(certificate: dict[str, Any], stated: dict[str, Any], keys: Iterable[str]) -> bool:
    return all(jsontext.dumps(certificate.get(key)) == jsontext.dumps(stated.get(key)) for key in keys)


def _verify_cover(
    instance: Instance, question: Question, findings: Findings, certificate: dict[str, Any], is_whole: bool
) -> None:
    """A certificate that holds, of a result about all valuations."""
    from fairorient.proofs.covers import QUESTION_KEYS, stated_question

    stated = stated_question(instance, question)
    if not _agree(certificate, stated, QUESTION_KEYS):
        raise InputError("its certificate is of another instance or question")
    claimed = [findings.details.get(key) for key in ("always", "bound", "upper_bound")]
    if is_whole and claimed != [certificate.get(key) for key in ("always", "lower_bound", "upper_bound")]:
        raise InputError("it is called certified, but its certificate proves less")
