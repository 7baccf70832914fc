"""`prove` and `check`: a result that nobody has to take our word for."""

import math
import os
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

from fairorient import jsontext
from fairorient.errors import InputError, RefutedError
from fairorient.model.findings import Findings
from fairorient.model.fixed_goods import checked_fixed, fixed_in_words
from fairorient.model.goals.goal import Subject
from fairorient.model.good_labels import GoodLabels
from fairorient.model.hyperedges import key_of
from fairorient.model.instance import Instance
from fairorient.model.options import megabytes, seconds
from fairorient.model.question import Question
from fairorient.model.result import Result
from fairorient.model.values import plain_value
from fairorient.proofs.claims import (
    OPTIMA,
    TOO_LARGE,
    Claim,
    claim_of,
    has_claim,
    is_about_all_valuations,
    require_covered,
    why_no_claim,
)
from fairorient.runtime import clock
from fairorient.runtime.budget import Budget, Stopped
from fairorient.runtime.garbage import uncollected
from fairorient.runtime.supervision import Supervisor

_UNSUPERVISED = Supervisor()


class Certificate(dict[str, Any]):
    """What `prove` returns: a dict with `name`, `goal`, the question, the claim, and the proof.

    Attributes:
        shortfall: None if `check` can confirm the result's whole bound. Otherwise a sentence that says what is missing.
    """

    shortfall: str | None = None

    def to_json(self) -> bytes:
        """One line, with exact values."""
        return jsontext.dumps(dict(self)) + b"\n"

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a file for `fairorient check`."""
        Path(path).write_bytes(self.to_json())

    def __repr__(self) -> str:
        return f"<Certificate {_claim_in_words(self, None)}>"


@dataclass(frozen=True)
class Check:
    """What `check` returns. It is truthy if the certificate holds.

    Attributes:
        name: The certificate's, if it has one.
        claim: What has been proved, in words; None if it was refused.
        refusal: Why it was refused; None if it holds.
    """

    name: str | None
    claim: str | None = None
    refusal: str | None = None

    def __bool__(self) -> bool:
        return self.refusal is None

    def __str__(self) -> str:
        words = f"holds: {self.claim}" if self else f"refused: {self.refusal}"
        return words if self.name is None else f"{self.name}: {words}"


def prove(
    result: Result,
    *,
    time_limit: float | None = None,
    memory_limit: float | str | None = None,
    supervisor: Supervisor = _UNSUPERVISED,
) -> Certificate:
    """Make a self-contained certificate for a result, which may be one that ended at a limit.

    Args:
        result: Of any goal but `sweep`. Of `count`, `nash` and `forced`, only a "no" has a certificate.
        time_limit: Seconds. When they run out, the certificate claims the bound that has been proved by then.
        memory_limit: What the process may grow by: MB, or text such as "4G".
        supervisor: The workers' hook. It is not public.

    Returns:
        A `Certificate`.

    Raises:
        InputError: An argument is wrong, or the result is of a kind that has no certificate.
        RefutedError: The result is wrong. Please report that.

    Example:
        >>> import fairorient
        >>> path = fairorient.Instance.from_edges([("ann", "bo", 3, 1), ("bo", "cy", 2, 2)])
        >>> certificate = prove(fairorient.solve(path, "ef"))
        >>> certificate["lower_bound"], certificate["orientation"]
        (2, [None, None])
    """
    _require_claim(result)
    limits = seconds(time_limit), None if memory_limit is None else megabytes(memory_limit)
    if is_about_all_valuations(result.goal, result.findings):
        return _prove_all_valuations(result, *limits, supervisor)
    claim = claim_of(result.instance, result.question, result.findings)
    with uncollected():
        if claim.is_clausal:
            return _prove_graph(claim, result.seconds, *limits, supervisor)
        return _prove_market(claim, *limits, supervisor)


def _prove_graph(
    claim: Claim, solving_seconds: float, time_limit: float | None, memory_limit: float | None, supervisor: Supervisor
) -> Certificate:
    _verify(claim)
    certificate = Certificate(claim.stated(), lower_bound=0)
    if claim.bound == 0:
        certificate.shortfall = _why_unreadable(certificate)
        return certificate

    from fairorient.proofs.prover import Prover

    proof = Prover(claim, time_limit, memory_limit, supervisor).prove(solving_seconds)
    if proof.refuting is not None:
        raise _refutation(claim._replace(sides=proof.refuting))
    certificate.update(proof.parts, lower_bound=proof.bound)
    cause = str(proof.stop)
    is_oversized = proof.stop is not None and proof.stop.status == "memout"
    if _cut_to_length(certificate):
        cause = TOO_LARGE
        is_oversized = True
    bound = certificate["lower_bound"]
    if bound == 0 and is_oversized:
        certificate.shortfall = _why_unreadable(certificate)
    if bound < claim.bound and certificate.shortfall is None:
        certificate.shortfall = f"proved a lower bound of {bound}, not the solver's {claim.bound} ({cause})"
    return certificate


def _prove_market(
    claim: Claim, time_limit: float | None, memory_limit: float | None, supervisor: Supervisor
) -> Certificate:
    from fairorient.proofs.checker import Refusal
    from fairorient.proofs.linear import certification

    budget = Budget(math.inf if time_limit is None else clock.now() + time_limit, memory_limit, supervisor)
    supervisor.began(budget)
    stated = claim.stated()
    try:
        parts, shortfall = certification.certify(claim, stated, budget)
    except Refusal as refusal:
        parts, shortfall = {claim.key: 0}, f"cannot be checked ({refusal})"
    certificate = Certificate(stated | parts)
    if "proof" in certificate and _is_too_long(certificate):
        certificate = Certificate(stated | certification.evident_parts(claim, stated))
        shortfall = certification.shortfall_of(claim, certificate[claim.key], TOO_LARGE)
    certificate.shortfall = shortfall
    return certificate


def _prove_all_valuations(
    result: Result, time_limit: float | None, memory_limit: float | None, supervisor: Supervisor
) -> Certificate:
    """A claim that is not proved within the limits is left null. They hold once for each of the two bounds."""
    from fairorient.proofs import covers

    certificate = Certificate(name=result.name, **covers.stated_question(result.instance, result.question))
    if result.goal == "always":
        key, claimed, donations = "always", True, 0
    else:
        _prove_counterexample(certificate, result, time_limit, memory_limit, supervisor)
        key, claimed, donations = "upper_bound", result.upper_bound, result.upper_bound
    certificate[key] = None
    if claimed is None:
        return certificate
    deadline = math.inf if time_limit is None else clock.now() + time_limit
    budget = Budget(deadline, memory_limit, supervisor)
    try:
        with uncollected():
            certificate.update({key: claimed, "cover": covers.cover(result, donations, budget)})
        if _is_too_long(certificate):
            raise Stopped("memout", TOO_LARGE)
    except Stopped as stopped:
        certificate[key] = None
        certificate.pop("cover", None)
        certificate.shortfall = f"proves nothing about all valuations ({stopped})"
    return certificate


def _prove_counterexample(
    certificate: Certificate, result: Result, time_limit: float | None, memory: float | None, supervisor: Supervisor
) -> None:
    """The lower bound of `worst` is the minimum charity of its counterexample."""
    certificate.update(lower_bound=0, counterexample=result.counterexample, counterexample_proof=None)
    if result.counterexample is None:
        return
    certificate["counterexample_proof"] = {}
    question = result.question._replace(goal="charity", values=None, symmetric=False)
    goods = {key_of(result.counterexample): result.counterexample, "isolated": result.instance.agents}
    instance = Instance.from_dict(goods, signed=True)
    charity = Result(instance, result.fairness, "charity", "timeout", result.bound, asked=question)
    try:
        proved = prove(charity, time_limit=time_limit, memory_limit=memory, supervisor=supervisor)
    except InputError as error:
        certificate.shortfall = f"proves no lower bound ({error})"
        return
    certificate["lower_bound"] = proved["lower_bound"]
    certificate["counterexample_proof"] = {key: proved[key] for key in ("closed", "steps", "proof") if key in proved}
    certificate.shortfall = proved.shortfall


def _is_too_long(certificate: Certificate) -> bool:
    from fairorient.proofs.checker import MOST_BYTES

    return len(certificate.to_json()) > MOST_BYTES


def _cut_to_length(certificate: Certificate) -> bool:
    """Halve the proof until the checker would read the line, or none is left. Returns whether any was cut."""
    is_cut = False
    while certificate["lower_bound"] and _is_too_long(certificate):
        is_cut = True
        steps = certificate.pop("steps", [])
        if steps:
            half = len(steps) // 2
            certificate["steps"] = steps[:half]
            certificate["lower_bound"] -= sum(step[0] == "group" for step in steps[half:])
        else:
            certificate["lower_bound"] = 0
        if certificate["lower_bound"] == 0:
            certificate.pop("steps", None)
            certificate.pop("closed", None)
            certificate.pop("proof", None)
    return is_cut


def _why_unreadable(certificate: Certificate) -> str | None:
    """The shortfall of a certificate without a proof, if the checker would refuse its very instance."""
    from fairorient.proofs import checker

    edges = certificate["edges"]
    try:
        checker.require(not _is_too_long(certificate), "oversized: its instance alone is too long")
        if not all(type(edge[2]) is int and type(edge[3]) is int for edge in edges):
            checker.Graph(edges, [])
    except checker.Refusal as refusal:
        return f"cannot be checked ({refusal})"
    return None


def _require_claim(result: Result) -> None:
    if not isinstance(result, Result):
        raise InputError(f"prove needs a Result, not a {type(result).__name__}; see solve")
    if result.status == "failed":
        raise InputError(f"there is no answer to certify: {result.error}")
    if not is_about_all_valuations(result.goal, result.findings):
        require_covered(result.question)
    if not has_claim(result.goal, result.findings):
        raise InputError(f"no certificate: {why_no_claim(result.goal)}")


def _verify(claim: Claim) -> None:
    """The orientation is verified again, since a result may come from a store or a file."""
    if claim.sides is not None and (claim.sides.count("-") < claim.bound or not _is_fair(claim)):
        raise _refutation(claim)


def _is_fair(claim: Claim) -> bool:
    from fairorient.proofs.prover import is_fair

    return is_fair(claim.instance, claim.sides or "", claim.question.fairness)


def _refutation(claim: Claim) -> RefutedError:
    """The claim's orientation is not fair, or donates less than its bound."""
    label = claim.question.notion.label
    if not _is_fair(claim):
        return RefutedError(f"the result's orientation is not {label}")
    sides = claim.sides or ""
    cause = f"the result says that {claim.bound} or more goods must be donated"
    cause += f", but an {label} orientation donates {sides.count('-')}"
    return RefutedError(cause, claim.instance.owners(sides))


def check(certificate: dict[str, Any] | str | bytes) -> Check:
    """Check anybody's certificate, trusting nothing but its instance and its claim.

    Args:
        certificate: As `prove` returns it, or as a line of JSON.

    Returns:
        A `Check`, which is truthy if the certificate holds and otherwise says why not. A malformed certificate is
        refused like a false one, and raises nothing.

    Example:
        >>> claim = {"edges": [["ann", "bo", 1, 1]], "fairness": "ef", "lower_bound": 1, "orientation": [None]}
        >>> print(check(claim))
        refused: it claims a lower bound of 1, and proves 0
        >>> print(check(claim | {"closed": [0, 1]}))
        holds: no EF orientation; minimum charity 1
    """
    return check_with(certificate, None)


def check_with(certificate: Any, witness: Callable[..., None] | None, poll: Callable[[], None] | None = None) -> Check:
    """`check`, which shows each refutation by clauses to `witness`, and calls `poll` now and then in a linear proof."""
    from fairorient.proofs import checker

    name = None
    try:
        if isinstance(certificate, str):
            certificate = certificate.encode()
        if isinstance(certificate, bytes):
            certificate = checker.parse(certificate)
        if isinstance(certificate, dict) and isinstance(certificate.get("name"), str):
            name = certificate["name"]
        with uncollected():
            value = checker.check(certificate, witness, poll)
        return Check(name, claim=_claim_in_words(certificate, value))
    except (checker.Refusal, InputError) as refusal:
        return Check(name, refusal=str(refusal))
    except UnicodeEncodeError:
        return Check(name, refusal="it is not Unicode text: it has a lone surrogate")
    except (RecursionError, MemoryError, ValueError):
        return Check(name, refusal="oversized: it is nested too deeply, or has too long a number, or needs more memory")


def _all_valuations_in_words(certificate: dict[str, Any]) -> str:
    """As the result would say it."""
    from fairorient.proofs import checker

    options: dict[str, Any] = {key: certificate[key] for key in ("owners", "fixed", "symmetric") if key in certificate}
    if certificate.get("values") is not None:
        options["values"] = list(map(checker.read_value, certificate["values"]))
    question = Question.of(certificate["fairness"], certificate["goal"], signed=True, **options)
    details = {"always": certificate.get("always"), "upper_bound": certificate.get("upper_bound")}
    details["bound"] = certificate.get("lower_bound")
    if details["bound"] == details["upper_bound"]:
        details["value"] = details["bound"]
    return question.describe(Findings(details=details))


def _claim_in_words(certificate: dict[str, Any], value: Fraction | int | None) -> str:
    """`value` is that of its orientation, if the checker has found that."""
    goal = certificate.get("goal", "exists")
    if goal in ("always", "worst"):
        return _all_valuations_in_words(certificate)
    question = Question.of(certificate["fairness"], goal, owners=certificate.get("owners", "ends"))
    if goal in OPTIMA:
        words = _optimum_in_words(question, certificate["bound"], value)
    else:
        words = _charity_in_words(question, certificate)
    if fixed := certificate.get("fixed"):
        return f"with {fixed_in_words(checked_fixed(fixed), GoodLabels())}, {words}"
    return words


def _optimum_in_words(question: Question, bound: object, value: Fraction | int | None) -> str:
    """As the result would say it."""
    from fairorient.proofs.checker import read_value

    if bound is None:
        return question.describe(Findings(lower_bound=1))
    details = {"bound": plain_value(read_value(bound)), "value": None if value is None else plain_value(value)}
    return question.describe(Findings(details=details))


def _charity_in_words(question: Question, certificate: dict[str, Any]) -> str:
    subject = Subject(question.notion, "allocation" if question.anyone else "orientation")
    bound = certificate["lower_bound"]
    if certificate["orientation"] is None:
        if bound == 0:
            return "it claims nothing"
        if question.goal == "charity" and bound > len(certificate.get("edges") or certificate.get("hyperedges", ())):
            return f"no {subject}, whatever is donated"
        return f"no {subject}" + f"; minimum charity at least {bound}" * (bound > 1)
    charity = certificate["orientation"].count(None)
    if charity == 0:
        return f"{subject.with_article} exists"
    if charity == bound:
        return f"no {subject}; minimum charity {bound}"
    return f"minimum {subject.label} charity is between {bound} and {charity}"
