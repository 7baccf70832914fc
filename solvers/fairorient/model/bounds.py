"""What is proven about a least cost. Every bound of every goal passes through here, in a solve and in the store."""

import math
from typing import Any, NamedTuple

from fairorient.integers import printable_integer

#: The least cost where nothing is fair, and the upper bound while nothing fair is known.
IMPOSSIBLE = math.inf


class Contradiction(AssertionError):
    """Two findings cannot both be true, so an engine is wrong. Nothing of the attempt may be trusted."""


class Bounds(NamedTuple):
    """Nothing fair costs less than `lower`, and something fair costs `upper`. Both are exact numbers or infinite."""

    lower: Any = -math.inf
    upper: Any = IMPOSSIBLE

    @property
    def settled(self) -> bool:
        return bool(self.lower == self.upper)

    def narrowed(self, other: "Bounds") -> "Bounds":
        """What the two say together. Raises Contradiction if that leaves no cost."""
        lower = max(self.lower, other.lower)
        upper = min(self.upper, other.upper)
        if lower == IMPOSSIBLE and upper < lower:
            raise Contradiction("an engine proves that nothing is fair, but a fair orientation is known")
        if lower > upper:
            raise Contradiction(f"an engine proves a cost of at least {_shown(lower)}, but {_shown(upper)} is reached")
        return Bounds(lower, upper)


def _shown(cost: Any) -> object:
    if isinstance(cost, int):
        return printable_integer(cost)
    return cost
