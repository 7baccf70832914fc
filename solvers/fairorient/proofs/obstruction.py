"""`explain`: a "no" that a person can read."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any

from fairorient.errors import LimitError
from fairorient.model.drawn import Drawn
from fairorient.model.fairness import NOTIONS, Fairness
from fairorient.model.findings import Findings
from fairorient.model.fixed_goods import fixed_owners
from fairorient.model.good_labels import GoodLabels
from fairorient.model.instance import Instance
from fairorient.model.options import megabytes, seconds
from fairorient.model.question import Question
from fairorient.model.result import Result
from fairorient.proofs.claims import is_plain, require_covered
from fairorient.proofs.words import listed
from fairorient.solve import solve

_SHOWN = 60
NOT_DRAWN = (
    "an obstruction is drawn only for the orientations of a graph under one notion of envy, with no good fixed; "
    "`fairorient explain` tells the others in words"
)


@dataclass(repr=False, eq=False)
class Obstruction(Drawn):
    """Agents who cannot all be satisfied by any complete orientation, while without any one of them the rest can.

    Attributes:
        instance: The whole instance.
        fairness: The notion by which they judge.
        agents: The agents, in the instance's order.
        goods: Positions among the edges, from 0: the agents' goods, and any others whose owners may matter to them.
        steps: Sentences that lead to the contradiction, if a few forced steps, a count or a parity do. Else empty.
        minimal: False only if a limit ended the search before each agent was known to be needed.
        owners: `anyone` if allocations were asked for.
        fixed: The owners that goods must have, by their positions.
    """

    instance: Instance
    fairness: str
    agents: list[Hashable]
    goods: list[int]
    steps: list[str]
    minimal: bool = True
    owners: str = "ends"
    fixed: Mapping[int, Hashable] = field(default_factory=dict)

    @property
    def name(self) -> str | None:
        return self.instance.name

    def to_dict(self) -> dict[str, Any]:
        """The keys that `--json` prints."""
        record: dict[str, Any] = {"name": self.name, "fairness": self.fairness, "agents": self.agents}
        record["goods"] = self.goods
        if self.instance.is_graph:
            record["edges"] = [list(self.instance.edges[good]) for good in self.goods]
        else:
            hyperedges = self.instance.hyperedges
            record |= {"edges": None, "hyperedges": [list(map(list, hyperedges[good])) for good in self.goods]}
        return record | {"steps": self.steps, "minimal": self.minimal}

    @property
    def summary(self) -> str:
        """One sentence."""
        names = ", ".join(map(str, self.agents[:_SHOWN]))
        if len(self.agents) > _SHOWN:
            names += f" and {len(self.agents) - _SHOWN} more"
        verdict = f"these {len(self.agents)} agents cannot all be satisfied: {names}"
        if len(self.agents) == 1:
            verdict = f"{names} cannot be satisfied"
        if not self.minimal:
            verdict += " (a limit was reached, so fewer may be enough)"
        noun = "allocation" if self.owners == "anyone" else "orientation"
        return f"no {Fairness.of(self.fairness).label} {noun}, since {verdict}"

    def lines(self) -> list[str]:
        """The summary, the goods and the steps."""
        lines = [self.summary if self.name is None else f"{self.name}: {self.summary}"]
        shown = self.goods[:_SHOWN]
        hyperedges = self.instance.hyperedges
        for good, label in zip(shown, good_labels(self.instance, shown), strict=True):
            line = f"  {label} is worth {listed([f'{value} to {agent}' for agent, value in hyperedges[good]])}"
            if good in self.fixed:
                line += f", and is fixed to {self.fixed[good]}"
            lines.append(line)
        if len(self.goods) > _SHOWN:
            lines.append(f"  and {len(self.goods) - _SHOWN} more goods")
        return lines + [f"  {step}" for step in self.steps]

    def __str__(self) -> str:
        return "\n".join(self.lines())

    def __repr__(self) -> str:
        return f"<Obstruction {self.summary}>"


def good_labels(instance: Instance, goods: list[int]) -> list[str]:
    """A good's own name, or else its number from 1; and in a graph its ends."""
    names = GoodLabels.of(instance)
    if not instance.is_graph:
        return [names[good] for good in goods]
    labels = []
    for good in goods:
        u, v = instance.edges[good][:2]
        labels.append(f"{names[good]} ({u}-{v})")
    return labels


def explain(
    instance: Instance,
    fairness: str = "ef",
    *,
    owners: str = "ends",
    fixed: Mapping[int, Hashable] | None = None,
    time_limit: float | None = None,
    memory_limit: float | str | None = None,
) -> Obstruction | None:
    """Find a small set of agents who cannot all be satisfied.

    Args:
        instance: The agents and their goods.
        fairness: As for `solve`, but without `po`.
        owners: `ends` if a good may go only to its ends, or `anyone`.
        fixed: The owners that some goods must have, by their positions from 0.
        time_limit: Seconds. When they run out, the smallest set so far is returned, and may not be `minimal`.
        memory_limit: What the process may grow by: MB, or text such as "4G".

    Returns:
        An `Obstruction`, or None if a complete fair orientation exists.

    Raises:
        InputError: An argument is wrong.
        LimitError: A limit was reached before it was known whether a fair orientation exists.

    Example:
        >>> path = Instance.from_edges([("ann", "bo", 3, 1), ("bo", "cy", 0, 0)])
        >>> explain(path, "ef").agents
        ['ann', 'bo']
        >>> explain(path, "efx") is None
        True
    """
    require_covered(Question.of(fairness, "exists"))
    result = solve(
        instance, fairness, "exists", owners=owners, fixed=fixed, time_limit=time_limit, memory_limit=memory_limit
    )
    return obstruction_of(result, seconds(time_limit), None if memory_limit is None else megabytes(memory_limit))


def obstruction_of(result: Result, time_limit: float | None, memory: float | None) -> Obstruction | None:
    """`explain`, for a caller that has solved. The time that this took counts towards the limit."""
    question = result.question
    require_covered(question)
    if result.exists is None:
        raise LimitError(result.status, question._replace(goal="exists").describe(Findings()))
    if result.exists:
        return None

    from fairorient.proofs.arguments import argue
    from fairorient.proofs.explanation import find_obstruction
    from fairorient.proofs.market_obstruction import find_market_obstruction
    from fairorient.proofs.story import tell

    instance = result.instance
    is_graph = is_plain(question, instance)
    find = find_obstruction if is_graph else find_market_obstruction
    found = find(result, None if time_limit is None else time_limit - result.seconds, memory)
    agents = instance.agents
    judges = [agents[judge] for judge in found.judges]
    labels = good_labels(instance, found.goods)
    steps = []
    if is_graph:
        edges = [instance.edges[good] for good in found.goods]
        bystanders = [agents[other] for other in found.bystanders]
        steps = tell(edges, labels, judges, bystanders, NOTIONS[result.fairness])
    fixed = fixed_owners(instance, question.fixed, anyone=question.anyone)
    if not steps:
        steps = argue(instance, question, fixed, judges, dict(zip(found.goods, labels, strict=True)))
    return Obstruction(instance, result.fairness, judges, found.goods, steps, found.is_minimal, question.owners, fixed)
