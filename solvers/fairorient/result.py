"""The answer to one question."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any

from fairorient.errors import InputError
from fairorient.instance import Instance
from fairorient.valuations import allocation

_LETTERS = bytes.maketrans(b"\0\1\2", b"uv-")


def letters(sides: Any) -> str:
    """The short form of an orientation, from the solvers' array of sides."""
    return str(sides.tobytes().translate(_LETTERS), "ascii")


@dataclass(slots=True, repr=False, eq=False)
class Result:
    """What is known after solving. Any orientation here has passed the verifier, and `lower_bound` is proven."""

    instance: Instance
    fairness: str
    goal: str
    status: str
    lower_bound: int = 0
    #: The orientation in short: a letter an edge, `u` or `v` for the end that gets it and `-` for charity.
    sides: str | None = None
    method: str | None = None
    seconds: float = 0.0
    stats: dict[str, Any] = field(default_factory=dict)
    error: str | None = None
    _orientation: list[Hashable | None] | None = field(default=None, init=False)

    @property
    def name(self) -> str | None:
        return self.instance.name

    @property
    def orientation(self) -> list[Hashable | None] | None:
        """For each edge in input order its owner, or None for charity."""
        if self._orientation is None and self.sides is not None:
            self._orientation = self.instance.owners(self.sides)
        return self._orientation

    @property
    def charity(self) -> int | None:
        return None if self.sides is None else self.sides.count("-")

    @property
    def exists(self) -> bool | None:
        """Whether a complete fair orientation exists; None while unknown."""
        return False if self.lower_bound > 0 else True if self.charity == 0 else None

    def to_dict(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "fairness": self.fairness,
            "goal": self.goal,
            "status": self.status,
            "exists": self.exists,
            "orientation": self.orientation,
            "charity": self.charity,
            "lower_bound": self.lower_bound,
            "method": self.method,
            "seconds": self.seconds,
            "error": self.error,
            "stats": self.stats,
        }

    def to_allocation(self) -> dict[Hashable, list[Hashable]]:
        """`{agent: [goods]}`, without the donated goods. A good has its name, or its position among the edges."""
        return allocation(self.instance.agents, self._owners(), self.instance.metadata)

    def to_networkx(self) -> Any:
        """A `MultiDiGraph` with an arc towards the owner of each good, keyed by the good's position among the edges.

        Arcs have `value_u` for the tail, `value_v` for the head, `owner` and `donated`. A donated good's arc
        points as its edge was given, and has no `owner`.
        """
        from fairorient.nxgraphs import oriented_graph

        instance = self.instance
        about = {"name": self.name or "", "fairness": self.fairness, "charity": self.charity}
        return oriented_graph(instance.agents, instance.edges, self._owners(), about)

    def _owners(self) -> list[Hashable | None]:
        if self.orientation is None:
            raise InputError(f"there is no orientation to convert: {self}")
        return self.orientation

    def __str__(self) -> str:
        fairness = self.fairness.upper()
        if self.exists:
            answer = f"an {fairness} orientation exists"
        elif self.status == "solved":
            answer = f"no {fairness} orientation"
            answer += f"; minimum charity {self.charity}" if self.goal == "charity" else ""
        elif self.charity is not None:
            answer = f"{self.status}; minimum {fairness} charity is between {self.lower_bound} and {self.charity}"
        else:
            answer = f"{self.status}; {self.error or f'whether an {fairness} orientation exists is unknown'}"
        return answer if self.name is None else f"{self.name}: {answer}"

    def __repr__(self) -> str:
        return f"<Result {self}>"
