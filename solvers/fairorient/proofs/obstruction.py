"""`explain`: a "no" that a person can read."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

from fairorient.errors import LimitError
from fairorient.model.drawn import Drawn
from fairorient.model.fairness import NOTIONS
from fairorient.model.good_labels import GoodLabels
from fairorient.model.instance import Instance
from fairorient.model.options import megabytes, seconds
from fairorient.model.result import Result
from fairorient.proofs.claims import require_covered
from fairorient.solve import solve

_SHOWN = 60


@dataclass(repr=False, eq=False)
class Obstruction(Drawn):
    """Agents who cannot all be satisfied by any complete orientation, while without any one of them the rest can.

    Attributes:
        instance: The whole instance.
        fairness: The notion by which they judge.
        agents: The agents, in the instance's order.
        goods: Positions among the edges, from 0: the agents' goods, and any others whose owners may matter to them.
        steps: Sentences that lead to the contradiction, if a few forced steps do. Else empty.
        minimal: False only if a limit ended the search before each agent was known to be needed.
    """

    instance: Instance
    fairness: str
    agents: list[Hashable]
    goods: list[int]
    steps: list[str]
    minimal: bool = True

    @property
    def name(self) -> str | None:
        return self.instance.name

    def to_dict(self) -> dict[str, Any]:
        """The keys that `--json` prints."""
        return {
            "name": self.name,
            "fairness": self.fairness,
            "agents": self.agents,
            "goods": self.goods,
            "edges": [list(self.instance.edges[good]) for good in self.goods],
            "steps": self.steps,
            "minimal": self.minimal,
        }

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
        return f"no {NOTIONS[self.fairness].label} orientation, since {verdict}"

    def lines(self) -> list[str]:
        """The summary, the goods and the steps."""
        lines = [self.summary if self.name is None else f"{self.name}: {self.summary}"]
        shown = self.goods[:_SHOWN]
        for good, label in zip(shown, good_labels(self.instance, shown), strict=True):
            u, v, to_u, to_v = self.instance.edges[good]
            lines.append(f"  {label} is worth {to_u} to {u}" + f" and {to_v} to {v}" * (u != v))
        if len(self.goods) > _SHOWN:
            lines.append(f"  and {len(self.goods) - _SHOWN} more goods")
        return lines + [f"  {step}" for step in self.steps]

    def __str__(self) -> str:
        return "\n".join(self.lines())

    def __repr__(self) -> str:
        return f"<Obstruction {self.summary}>"


def good_labels(instance: Instance, goods: list[int]) -> list[str]:
    """A good's own name, or else its number from 1; and its ends."""
    names = GoodLabels.of(instance)
    labels = []
    for good in goods:
        u, v = instance.edges[good][:2]
        labels.append(f"{names[good]} ({u}-{v})")
    return labels


def explain(
    instance: Instance,
    fairness: str = "ef",
    *,
    time_limit: float | None = None,
    memory_limit: float | str | None = None,
) -> Obstruction | None:
    """Find a small set of agents who cannot all be satisfied.

    Args:
        instance: The agents and their goods.
        fairness: `ef`, `ef1`, `efx`, `efx-plus`, `efx-chores` or `efx-all`.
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
    result = solve(instance, fairness, "exists", time_limit=time_limit, memory_limit=memory_limit)
    return obstruction_of(result, seconds(time_limit), None if memory_limit is None else megabytes(memory_limit))


def obstruction_of(result: Result, time_limit: float | None, memory: float | None) -> Obstruction | None:
    """`explain`, for a caller that has solved. The time that this took counts towards the limit."""
    require_covered(result.question, result.instance)
    notion = NOTIONS[result.fairness]
    if result.exists is None:
        raise LimitError(result.status, f"whether an {notion.label} orientation exists is unknown")
    if result.exists:
        return None

    from fairorient.proofs.explanation import find_obstruction
    from fairorient.proofs.story import tell

    instance = result.instance
    found = find_obstruction(result, None if time_limit is None else time_limit - result.seconds, memory)
    agents = instance.agents
    judges = [agents[judge] for judge in found.judges]
    edges = [instance.edges[good] for good in found.goods]
    bystanders = [agents[other] for other in found.bystanders]
    return Obstruction(
        instance=instance,
        fairness=notion.name,
        agents=judges,
        goods=found.goods,
        steps=tell(edges, good_labels(instance, found.goods), judges, bystanders, notion),
        minimal=found.is_minimal,
    )
