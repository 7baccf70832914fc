"""Envy-freeness with payments, straight from the definition and on exact values. Nothing is shared with the engines."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from fractions import Fraction

from fairorient.model.envies import Envy
from fairorient.model.instance import Instance
from fairorient.model.values import Value, plain_value
from fairorient.model.verifier import Verdict, faults_of

_Exact = int | Fraction


def verify_payments(
    instance: Instance, owners: Sequence[Hashable], payments: Mapping[Hashable, Value], *, anyone: bool = False
) -> Verdict:
    """Whether every good has an owner, and nobody prefers another's bundle and payment to their own.

    An agent that is not listed gets nothing. Of an agent's envies for strangers, only the greatest is listed.
    """
    paid = {agent: _exact(payments.get(agent, 0)) for agent in instance.agents}
    faults = [f"{agent!r} is paid {amount}, which is negative" for agent, amount in payments.items() if amount < 0]
    faults += [f"{agent!r} is paid, but is no agent" for agent in payments if agent not in paid]
    faults += faults_of(instance, owners, may_donate=False, anyone=anyone)
    if faults:
        return Verdict("ef", 0, faults=tuple(faults))
    return Verdict("ef", 0, envies=tuple(_envies(instance, owners, paid)))


def _exact(value: Value) -> _Exact:
    return value if type(value) is int else Fraction(value)


def _envies(instance: Instance, owners: Sequence[Hashable], paid: dict[Hashable, _Exact]) -> Iterator[Envy]:
    #: By agent and holder, itself included: what the holder's bundle is worth to the agent, if it touches the agent.
    worth: dict[Hashable, dict[Hashable, _Exact]] = defaultdict(dict)
    for ends, owner in zip(instance.hyperedges, owners, strict=True):
        for agent, value in ends:
            worth[agent][owner] = worth[agent].get(owner, 0) + _exact(value)
    best_paid_first = sorted(paid, key=paid.__getitem__, reverse=True)
    for agent, payment in paid.items():
        seen = worth[agent]
        own = seen.setdefault(agent, 0) + payment
        for other in best_paid_first:
            if other not in seen:
                seen[other] = 0
                break
        for other, bundle in seen.items():
            if bundle + paid[other] > own:
                yield Envy(agent, other, plain_value(Fraction(own)), plain_value(Fraction(bundle + paid[other])))
