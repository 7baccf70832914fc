"""Random values for the goods of an instance."""

import random
from dataclasses import dataclass
from typing import Any

from fairorient.errors import InputError
from fairorient.generators.parameters import integer, whole
from fairorient.model.options import choice
from fairorient.model.values import exact_value

KINDS = ("binary", "uniform", "symmetric", "two-valued", "few-heavy")

Pair = tuple[int, int]


@dataclass(frozen=True)
class Values:
    """How each end's value is drawn. With `symmetric`, one value is drawn for all the ends of a good.

    - `binary`: 0 or 1.
    - `uniform`: from `low` to `high`; the kind `symmetric` is short for that with `symmetric`.
    - `two-valued`: `low` or `high`.
    - `few-heavy`: from 2 to `high` on `heavy` of the edges, and 1 on the others.

    With `signed`, `low` and `high` may be negative, which gives chores.

    Example:
        >>> Values("two-valued", low=1, high=5, symmetric=True).high
        5
    """

    kind: str = "uniform"
    low: int = 1
    high: int = 10
    heavy: int = 3
    symmetric: bool = False
    signed: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "kind", choice("the kind of values", self.kind, KINDS))
        object.__setattr__(self, "symmetric", self.symmetric or self.kind == "symmetric")
        for name, bound in (("low", self.low), ("high", self.high)):
            number = integer(name, bound)
            try:
                exact_value(number, self.signed)
            except InputError as error:
                raise error.within(name) from None
        if self.kind == "few-heavy":
            whole("high", self.high, 2)
        whole("heavy", self.heavy)
        if self.low > self.high:
            raise InputError(f"low is {self.low}, which is above high, {self.high}")

    @property
    def has_chores(self) -> bool:
        """Whether a negative value can be drawn."""
        return self.parameters().get("low", 0) < 0

    def parameters(self) -> dict[str, Any]:
        """Those that bear on this kind."""
        used = {"binary": (), "few-heavy": ("heavy", "high")}.get(self.kind, ("low", "high"))
        return {"values": self.kind, **{name: getattr(self, name) for name in used}, "symmetric": self.symmetric}

    def rows(self, rng: random.Random, pairs: list[Pair]) -> list[list[int]]:
        heavy = self._heavy_goods(rng, len(pairs))
        rows = []
        for position, (u, v) in enumerate(pairs):
            to_u = self._draw(rng, position in heavy)
            rows.append([u, v, to_u, to_u if self.symmetric or u == v else self._draw(rng, position in heavy)])
        return rows

    def matrix(self, rng: random.Random, agents: int, goods: int) -> list[list[int]]:
        """A row for each agent."""
        heavy = self._heavy_goods(rng, goods)

        def row() -> list[int]:
            return [self._draw(rng, good in heavy) for good in range(goods)]

        return [row()] * agents if self.symmetric else [row() for _ in range(agents)]

    def _heavy_goods(self, rng: random.Random, m: int) -> set[int]:
        return set(rng.sample(range(m), min(self.heavy, m))) if self.kind == "few-heavy" else set()

    def _draw(self, rng: random.Random, heavy: bool) -> int:
        if self.kind == "binary":
            return rng.getrandbits(1)
        if self.kind == "two-valued":
            return self.high if rng.getrandbits(1) else self.low
        if self.kind == "few-heavy":
            return rng.randint(2, self.high) if heavy else 1
        return rng.randint(self.low, self.high)
