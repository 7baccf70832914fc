"""The bound and the proof of a certificate in the general model, within one budget."""

import math
from collections.abc import Hashable
from fractions import Fraction
from typing import Any, NamedTuple

from fairorient.errors import RefutedError
from fairorient.model.values import plain_value
from fairorient.proofs import checker
from fairorient.proofs.claims import TOO_LARGE, Claim
from fairorient.proofs.linear.prover import BetterFound, Bound, LinearProof, LinearProver
from fairorient.runtime import clock
from fairorient.runtime.budget import Budget, Stopped

# When this part of the time has gone, the bound that has been reached is written down, in case no more is.
_TIME_FOR_SEARCH = 0.7


class Certified(NamedTuple):
    #: Keys of the certificate.
    parts: dict[str, Any]
    shortfall: str | None


def written_bound(goal: str, bound: Bound) -> Any:
    """The inverse of the checker's `read_bound`."""
    if bound is None:
        return 1 if goal == "exists" else None
    return plain_value(Fraction(bound))


def proof_parts(claim: Claim, proof: LinearProof) -> dict[str, Any]:
    bound = written_bound(claim.question.goal, proof.bound)
    return {claim.key: bound, "proof": [bound, proof.steps]}


def prover_for(claim: Claim, market: checker.Market, budget: Budget, *, cores: bool = True) -> LinearProver:
    guide = None
    if claim.sides is not None:
        owners = claim.instance.owners(claim.sides)
        guide = [None if owner is None else market.number[checker.agent_key(owner)] for owner in owners]
    return LinearProver(market, None if claim.question.goal == "exists" else claim.bound, guide, budget, cores)


def owners_found(claim: Claim, found: BetterFound) -> list[Hashable | None]:
    agents = claim.instance.agents
    return [None if owner is None else agents[owner] for owner in found.owners]


def evident_parts(claim: Claim, stated: dict[str, Any]) -> dict[str, Any]:
    """The bound that needs no proof."""
    return {claim.key: written_bound(claim.question.goal, checker.evident_bound(checker.Market(stated)))}


def certify(claim: Claim, stated: dict[str, Any], budget: Budget) -> Certified:
    """Raises RefutedError, and the checker's Refusal for an instance that is too large for it."""
    market = checker.Market(stated)
    market.poll = budget.poll
    parts = {claim.key: written_bound(claim.question.goal, checker.evident_bound(market))}
    try:
        if claim.sides is not None:
            _judge(claim, market, stated)
    except Stopped as stopped:
        unjudged = parts | dict.fromkeys(stated.keys() & {"orientation", "payments"})
        return Certified(unjudged, f"has neither the orientation nor a proof ({stopped})")
    if claim.is_met_by(parts[claim.key]):
        return Certified(parts, None)
    try:
        _search(claim, prover_for(claim, market, budget), budget, parts)
    except BetterFound as found:
        cause = "the result says that nothing fair is better than its bound, and a fair assignment is"
        if claim.bound is None or claim.question.goal == "exists":
            cause = "the result says that nothing is fair, and an assignment is"
        raise RefutedError(cause, owners_found(claim, found)) from None
    except Stopped as stopped:
        return Certified(parts, shortfall_of(claim, parts[claim.key], str(stopped)))
    except (checker.Refusal, MemoryError):
        return Certified(parts, shortfall_of(claim, parts[claim.key], TOO_LARGE))
    return Certified(parts, None)


def _search(claim: Claim, prover: LinearProver, budget: Budget, parts: dict[str, Any]) -> None:
    """`parts` holds the best so far, also when the budget stops this."""
    reserve_at = clock.now() + _TIME_FOR_SEARCH * (budget.deadline - clock.now())
    while (proof := prover.take_turn()) is None:
        if clock.now() > reserve_at:
            reserve_at = math.inf
            if weaker := prover.weaker_proof():
                parts.update(proof_parts(claim, weaker))
    parts.update(proof_parts(claim, proof))


def shortfall_of(claim: Claim, proved: Any, cause: str) -> str:
    if claim.bound is None:
        return f"proved a bound of {proved}, and not that nothing is fair ({cause})"
    claimed = plain_value(Fraction(claim.bound))
    return f"proved a {claim.key.replace('_', ' ')} of {proved}, not the solver's {claimed} ({cause})"


def _judge(claim: Claim, market: checker.Market, stated: dict[str, Any]) -> None:
    """The assignment is verified again, since a result may come from a store or a file."""
    try:
        value = checker.check_assignment(market, stated["orientation"], stated.get("payments"))
    except checker.Refusal as refusal:
        if str(refusal).startswith("oversized"):
            raise Stopped("memout", str(refusal)) from None
        raise RefutedError(f"the result's orientation is refused: {refusal}") from None
    if not claim.is_met_by(value):
        raise RefutedError("the result's orientation is better than its bound", stated["orientation"])
