"""Fairness straight from the definitions, on exact values. Nothing here is shared with the solvers."""

import decimal
from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from fairorient.errors import InputError
from fairorient.instance import Instance
from fairorient.options import FAIRNESS, choice
from fairorient.values import Value, exact_value

_UNROUNDED = decimal.Context(prec=decimal.MAX_PREC, traps=[decimal.Inexact])


@dataclass(frozen=True)
class Envy:
    """`agent` values its own bundle at `own`, and `envied`'s at `other` (for EFX, less the good it values least)."""

    agent: Hashable
    envied: Hashable
    own: Value
    other: Value

    @property
    def amount(self) -> Value:
        return exact_value(Fraction(self.other) - Fraction(self.own))

    def __str__(self) -> str:
        return f"{self.agent} envies {self.envied} by {self.amount} (own bundle {self.own}, theirs {self.other})"


@dataclass(frozen=True)
class Verdict:
    """Truthy if the orientation is fair. `faults` say why a list of owners is no orientation at all."""

    fairness: str
    charity: int
    envies: tuple[Envy, ...] = ()
    faults: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return not self.envies and not self.faults

    def __str__(self) -> str:
        if self:
            return f"{self.fairness.upper()}, with charity {self.charity}"
        return f"not {self.fairness.upper()}: " + "; ".join([*self.faults, *map(str, self.envies)])


def verify(instance: Instance, orientation: Iterable[Hashable | None] | None, fairness: str = "ef") -> Verdict:
    """Check an owner for each edge, in input order, where None is charity."""
    fairness = choice("fairness", fairness, FAIRNESS)
    if orientation is None:
        return Verdict(fairness, 0, faults=("there is no orientation",))
    if isinstance(orientation, (dict, str)) or not isinstance(orientation, Iterable):
        raise InputError("an orientation is a list with the owner of each edge, in input order")
    owners = list(orientation)
    faults = _faults(instance, owners)
    with decimal.localcontext(_UNROUNDED):
        envies = () if faults else _envies(instance, owners, fairness == "efx")
    return Verdict(fairness, owners.count(None), envies, faults)


def _faults(instance: Instance, owners: list[Hashable | None]) -> tuple[str, ...]:
    if len(owners) != instance.m:
        return (f"{len(owners)} owners are given for {instance.m} edges",)
    return tuple(
        f"edge {position} joins {u!r} and {v!r}, so it cannot go to {owner!r}"
        for position, ((u, v, _, _), owner) in enumerate(zip(instance.edges, owners, strict=True), 1)
        if owner is not None and owner not in (u, v)
    )


def _envies(instance: Instance, owners: list[Hashable | None], up_to_any_good: bool) -> tuple[Envy, ...]:
    bundles: dict[Hashable, list[Any]] = defaultdict(list)
    in_view: dict[tuple[Hashable, Hashable], list[Any]] = defaultdict(list)
    edges = instance.edges
    if any(type(a) is Fraction or type(b) is Fraction for _, _, a, b in edges):
        # A Fraction and a Decimal cannot be added.
        edges = tuple((u, v, Fraction(a), Fraction(b)) for u, v, a, b in edges)
    for (u, v, to_u, to_v), owner in zip(edges, owners, strict=True):
        if owner is not None:
            bundles[owner].append(to_u if owner == u else to_v)
            if u != v:
                in_view[(v, u) if owner == u else (u, v)].append(to_v if owner == u else to_u)
    revenue = {agent: sum(bundle) for agent, bundle in bundles.items()}
    envies = []
    for (agent, holder), wanted in in_view.items():
        # The holder's other goods are worth 0 to the agent, and one of them is then the good to drop.
        dropped = min(wanted) if up_to_any_good and len(wanted) == len(bundles[holder]) else 0
        own, other = revenue.get(agent, 0), sum(wanted) - dropped
        if own < other:
            envies.append(Envy(agent, holder, _plain(own), _plain(other)))
    return tuple(envies)


def _plain(value: Value) -> Value:
    try:
        return exact_value(value)
    except InputError:
        return value
