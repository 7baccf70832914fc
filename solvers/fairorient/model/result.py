"""The answer to one question."""

import warnings
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any

from fairorient.errors import InputError
from fairorient.model.drawn import Drawn
from fairorient.model.findings import Findings
from fairorient.model.goals import GOALS
from fairorient.model.good_labels import GoodLabels
from fairorient.model.instance import Instance
from fairorient.model.nxgraphs import incidence_graph, oriented_graph
from fairorient.model.question import Question
from fairorient.model.valuations import allocation
from fairorient.model.values import portable


@dataclass(slots=True, repr=False, eq=False)
class Result(Drawn):
    """What `solve` returns. Any orientation here has passed the verifier, and `lower_bound` is proven.

    Attributes:
        status: `solved` means proven. Otherwise `timeout`, `memout`, `failed` or `cancelled`.
        exists: Whether a complete fair orientation exists; None while unknown.
        orientation: For each good in input order its owner, or None for charity.
        charity: How many edges the orientation donates.
        lower_bound: The minimum charity is at least this.
        method: The engine that decided it.
        seconds: The solving time.
        stats: `n`, `m`, and what the engines add.
        error: The cause of a failure.

    The keys that a goal adds are attributes too.

    Example:
        >>> import fairorient
        >>> result = fairorient.solve(fairorient.Instance.from_edges([("ann", "bo")]))
        >>> result.exists, result.charity, result.orientation
        (False, 1, [None])
    """

    instance: Instance
    fairness: str
    goal: str
    status: str
    lower_bound: int = 0
    #: The orientation in short, as in `Findings`.
    sides: str | None = None
    method: str | None = None
    seconds: float = 0.0
    stats: dict[str, Any] = field(default_factory=dict)
    error: str | None = None
    #: The goal's own keys.
    details: Mapping[str, Any] | None = None
    #: The whole question, where `fairness` and `goal` are not all of it.
    asked: Question | None = None
    _orientation: list[Hashable | None] | None = field(default=None, init=False)

    @classmethod
    def of(cls, instance: Instance, question: Question, status: str, findings: Findings, **more: Any) -> "Result":
        """For findings that were kept elsewhere. It is not public."""
        return cls(
            instance=instance,
            fairness=question.fairness,
            goal=question.goal,
            status=status,
            lower_bound=findings.lower_bound,
            sides=findings.sides,
            details=findings.details or None,
            asked=question,
            **more,
        )

    def __getattr__(self, key: str) -> Any:
        if key in Result.__slots__ or key.startswith("_") or key not in GOALS[self.goal].keys:
            raise AttributeError(f"this result has no {key!r}")
        return self.findings.details.get(key)

    @property
    def name(self) -> str | None:
        return self.instance.name

    @property
    def question(self) -> Question:
        return self.asked or Question(self.fairness, self.goal)

    @property
    def findings(self) -> Findings:
        return Findings(self.lower_bound, self.sides, self.details or {})

    @property
    def orientation(self) -> list[Hashable | None] | None:
        if self._orientation is None and self.sides is not None:
            self._orientation = self.instance.owners(self.sides)
        return self._orientation

    @property
    def charity(self) -> int | None:
        return self.findings.charity

    @property
    def exists(self) -> bool | None:
        return self.findings.exists

    def to_dict(self, *, exact: bool = False) -> dict[str, Any]:
        """The keys that `--json` prints. Amounts are as in `Instance.to_dict`, or if `exact` as the attributes are."""
        findings = self.findings
        details = {key: findings.details.get(key) for key in GOALS[self.goal].keys}
        asked = self.question.further_keys()
        return {
            "name": self.name,
            "fairness": self.fairness,
            "goal": self.goal,
            **(asked if exact else portable(asked)),
            "status": self.status,
            "exists": findings.exists,
            "orientation": self.orientation,
            "charity": findings.charity,
            "lower_bound": self.lower_bound,
            **(details if exact else portable(details)),
            "method": self.method,
            "seconds": self.seconds,
            "error": self.error,
            "stats": self.stats,
            "metadata": self.instance.metadata if exact else portable(self.instance.metadata),
        }

    def to_allocation(self) -> dict[Hashable, list[Hashable]]:
        """`{agent: [goods]}`, without the donated goods. A good has its name, or its position among the edges."""
        return allocation(self.instance.agents, self._owners(), self.instance.metadata)

    def to_networkx(self) -> Any:
        """A `MultiDiGraph` with an arc towards the owner of each good, keyed by the good's position among the edges.

        Arcs have `value_u` for the tail, `value_v` for the head, `owner` and `donated`. A donated good's arc
        points as its edge was given, and has no `owner`. Values are as in `Instance.to_dict`, for networkx to write.
        For the same reason an owner that is a tuple is given as its text. The arc of a third party's good points as
        its edge was given too, and has `third_party`.

        If a good has more than two ends, the goods are nodes as well, with `bipartite` 1, `position`, `donated` and
        `owner`. Each has an arc to each of its ends, and to a third party that owns it, with `value` and `owned`.
        """
        instance = self.instance
        about = {"name": self.name or "", "fairness": self.fairness, "charity": self.charity}
        if self.question.anyone:
            about["owners"] = "anyone"
        if not instance.is_graph:
            return incidence_graph(instance.agents, instance.hyperedges, GoodLabels.of(instance), self._owners(), about)
        return oriented_graph(instance.agents, instance.edges, self._owners(), about)

    def _owners(self) -> list[Hashable | None]:
        if self.orientation is None:
            raise InputError(f"there is no orientation to convert: {self}")
        return self.orientation

    @property
    def answer(self) -> str:
        """The findings in a few words."""
        answer = self.question.describe(self.findings, self.instance)
        if self.error and self.sides is None:
            answer = self.error
        if self.status != "solved":
            answer = f"{self.status}; {answer}"
        return answer

    def __str__(self) -> str:
        return self.answer if self.name is None else f"{self.name}: {self.answer}"

    def __bool__(self) -> bool:
        """Always true, which is seldom what `if solve(...)` means."""
        warnings.warn("a Result is true even if no fair orientation exists; test its .exists", stacklevel=2)
        return True

    def __repr__(self) -> str:
        return f"<Result {self}>"
