"""Whether an assignment is fair, on exact values. Each family of notions has a judge of its own."""

import functools
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from fairorient.errors import InputError
from fairorient.model.envies import Envy, envies
from fairorient.model.fairness import EFFICIENCY, ENVY, SHARE, Condition, Fairness
from fairorient.model.fixed_goods import checked_fixed, fixed_owners
from fairorient.model.instance import Instance
from fairorient.model.options import choice
from fairorient.model.owners import owners_of
from fairorient.model.pareto import Moves, improvements
from fairorient.model.shares import Shares
from fairorient.model.values import Value, plain_value

Owners = Sequence[Hashable | None]


def _never_stop() -> None:
    pass


@dataclass(frozen=True)
class Shortfall:
    """`agent` values its own bundle at `own`, and a `notion` of shares demands more. PMMS does so with an `other`."""

    agent: Hashable
    notion: str
    own: Value
    demand: Value
    other: Hashable | None = None

    def __str__(self) -> str:
        towards = "" if self.other is None else f" with {self.other}"
        return f"{self.agent} has {self.own}, and {self.notion}{towards} demands {self.demand}"


@dataclass(frozen=True)
class Verdict:
    """What `verify` returns. It is truthy if the assignment is fair.

    Attributes:
        fairness: The name of what it was judged by.
        charity: How many goods are donated.
        envies: Each `Envy` that a notion forbids. Of the agents whose items are all worth 0 to the envier,
            at most ten are listed for each envier.
        faults: Why the list of owners is no assignment of the kind that was asked for.
        shortfalls: Each agent that has less than a share.
        improvement: If it is not Pareto optimal: new owners for some goods, by their positions from 0, with which
            some agent is better off and none worse.
        third_parties: By its position, the owner of each good that goes to an agent who is not one of its ends.
        ratio: The greatest ratio up to 1 with which the first notion is met. None for chores, for a notion that
            takes no ratio, and if there are faults.
    """

    fairness: str
    charity: int
    envies: tuple[Envy, ...] = ()
    faults: tuple[str, ...] = ()
    shortfalls: tuple[Shortfall, ...] = ()
    improvement: Moves | None = None
    third_parties: Mapping[int, Hashable] = field(default_factory=dict, hash=False)
    _find_ratio: Callable[[], Value | None] = field(default=lambda: None, repr=False, compare=False)

    @functools.cached_property
    def ratio(self) -> Value | None:
        return self._find_ratio()

    def __reduce__(self) -> tuple[Any, ...]:
        facts = self.envies, self.faults, self.shortfalls, self.improvement, self.third_parties
        return Verdict, (self.fairness, self.charity, *facts), {"ratio": self.ratio}

    def __bool__(self) -> bool:
        return not (self.envies or self.faults or self.shortfalls) and self.improvement is None

    def __str__(self) -> str:
        label = Fairness.of(self.fairness).label
        if self:
            return f"{label}, with charity {self.charity}"
        causes = [*self.faults, *map(str, self.envies), *map(str, self.shortfalls)]
        if self.improvement is not None:
            moves = ", ".join(f"good {position + 1} to {agent}" for position, agent in sorted(self.improvement.items()))
            causes.append(f"giving {moves} is better for some and worse for none")
        return f"not {label}: " + "; ".join(causes)


def verify(
    instance: Instance,
    orientation: Any,
    fairness: str = "ef",
    *,
    owners: str | None = None,
    fixed: Mapping[int, Hashable] | None = None,
) -> Verdict:
    """Check anybody's orientation or allocation against the definition of a notion.

    Judging `mms`, `pmms` and `po` takes a search, which may be long on a large instance.

    Args:
        instance: The instance that it assigns.
        orientation: An owner for each good, in input order, where None is charity. Or a `Result`,
            an allocation `{agent: [goods]}`, or one result's export by edge, as a DataFrame or its records.
        fairness: As for `solve`: a notion such as `efx` or `mms`, with a ratio as in `2/3-efx`, or several as in
            `efx+po`.
        owners: `ends`, or `anyone` to allow third parties. By default `ends`, or what a `Result` was asked for.
        fixed: The owners that some goods must have, by their positions from 0.

    Returns:
        A `Verdict`, which is truthy if the assignment is fair and otherwise says who objects.

    Raises:
        InputError: The fairness is unknown, or it has a ratio and the instance has chores.

    Example:
        >>> instance = Instance.from_edges([("ann", "bo", 3, 1)])
        >>> print(verify(instance, ["bo"], "ef"))
        not EF: ann envies bo by 3 (own bundle 0, theirs 3)
        >>> bool(verify(instance, ["bo"], "efx"))
        True
    """
    asked = Fairness.of(fairness)
    if asked.has_ratio and instance.has_chores:
        raise InputError(f"fairness {asked.name} has a ratio, which is for goods only, and a value here is negative")
    if owners is None:
        owners = getattr(getattr(orientation, "question", None), "owners", "ends")
    anyone = choice("owners", owners, ("ends", "anyone")) == "anyone"
    required = fixed_owners(instance, checked_fixed(fixed), anyone=anyone)
    assignment = owners_of(instance, orientation)
    if assignment is None:
        return Verdict(asked.name, 0, faults=("there is no orientation",))
    first = Fairness.of(fairness, keep_first=True).conditions[0]
    return judge(instance, assignment, asked, anyone=anyone, fixed=required, first=first)


def judge(
    instance: Instance,
    owners: Owners,
    fairness: Fairness,
    *,
    anyone: bool = False,
    fixed: Mapping[int, Hashable] | None = None,
    first: Condition | None = None,
    poll: Callable[[], None] = _never_stop,
) -> Verdict:
    """`verify`, for arguments that are checked already. `poll` may end a long search by raising."""
    charity = sum(owner is None for owner in owners)
    faults = faults_of(instance, owners, may_donate=True, anyone=anyone)
    if fixed and not faults:
        faults = tuple(f"good {at + 1} is fixed to {agent!r}" for at, agent in fixed.items() if owners[at] != agent)
    asks_efficiency = any(condition.notion.family == EFFICIENCY for condition in fairness.conditions)
    if asks_efficiency and charity:
        faults += ("only a complete assignment can be Pareto optimal",)
    if faults:
        return Verdict(fairness.name, charity, faults=faults)
    of_envy = [condition for condition in fairness.conditions if condition.notion.family == ENVY]
    of_shares = [condition for condition in fairness.conditions if condition.notion.family == SHARE]
    improvement = None
    if asks_efficiency:
        improvement = next(improvements(instance, owners, anyone, poll), None)
    return Verdict(
        fairness.name,
        charity,
        envies=envies(instance, owners, of_envy) if of_envy else (),
        shortfalls=shortfalls(instance, owners, of_shares, anyone, poll) if of_shares else (),
        improvement=improvement,
        third_parties=third_parties(instance, owners) if anyone else {},
        _find_ratio=lambda: ratio_reached(instance, owners, first or fairness.conditions[0], anyone, poll),
    )


def shortfalls(
    instance: Instance, owners: Owners, conditions: Sequence[Condition], anyone: bool, poll: Callable[[], None]
) -> tuple[Shortfall, ...]:
    shares = Shares(instance, owners, anyone, poll)
    return tuple(
        Shortfall(agent, condition.prefix + condition.notion.label, plain_value(revenue), plain_value(demand), other)
        for condition in conditions
        for agent, revenue, demand, other in shares.claims(condition)
    )


def ratio_reached(
    instance: Instance, owners: Owners, condition: Condition, anyone: bool, poll: Callable[[], None]
) -> Value | None:
    """The greatest ratio up to 1 with which the condition's notion is met."""
    if instance.has_chores or not condition.notion.takes_ratio:
        return None
    whole = [Condition(condition.notion)]
    if condition.notion.family == ENVY:
        pairs = [(envy.own, envy.other) for envy in envies(instance, owners, whole)]
    else:
        pairs = [(each.own, each.demand) for each in shortfalls(instance, owners, whole, anyone, poll)]
    return plain_value(min((Fraction(own) / Fraction(demand) for own, demand in pairs), default=1))


def third_parties(instance: Instance, owners: Owners) -> dict[int, Hashable]:
    return {
        position: owner
        for position, (ends, owner) in enumerate(zip(instance.hyperedges, owners, strict=True))
        if owner is not None and all(agent != owner for agent, _ in ends)
    }


def faults_of(instance: Instance, owners: Owners, *, may_donate: bool, anyone: bool = False) -> tuple[str, ...]:
    """Why the owners are no orientation, or with `anyone` no allocation."""
    if len(owners) != instance.m:
        return (f"{len(owners)} owners are given for {instance.m} {'edges' if instance.is_graph else 'goods'}",)
    if anyone:
        agents = set(instance.agents)
        return tuple(
            f"good {position} cannot go to {owner!r}, who is no agent"
            for position, owner in enumerate(owners, 1)
            if not (isinstance(owner, Hashable) and owner in agents) and not (may_donate and owner is None)
        )
    if instance.is_graph:
        return tuple(
            f"edge {position} joins {u!r} and {v!r}, so it cannot go to {owner!r}"
            for position, ((u, v, _, _), owner) in enumerate(zip(instance.edges, owners, strict=True), 1)
            if owner not in (u, v) and not (may_donate and owner is None)
        )
    return tuple(
        f"good {position} cannot go to {owner!r}, who is not one of its ends"
        for position, (ends, owner) in enumerate(zip(instance.hyperedges, owners, strict=True), 1)
        if all(agent != owner for agent, _ in ends) and not (may_donate and owner is None)
    )
