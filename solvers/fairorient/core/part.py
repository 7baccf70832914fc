"""A part of an attempt that can be solved by itself: a market, with bounds on its cost."""

import numpy as np

from fairorient.core.attempt import Attempt
from fairorient.core.market import NOBODY, Market
from fairorient.model.bounds import IMPOSSIBLE, Bounds
from fairorient.runtime.jit import Ids


class Part:
    """Engines *raise* its bound and *propose* assignments. Either raises Contradiction if it refutes the other.

    For kernels, `lower` and `upper` are the bounds as whole numbers, in which one more than any cost is IMPOSSIBLE.
    This class is the whole of an attempt in the general model. `Subproblem` is its case for graphs.
    """

    __slots__ = ("_most", "_takers", "attempt", "bounds", "lower", "m", "settled", "upper")

    def __init__(self, attempt: Attempt, m: int) -> None:
        self.attempt = attempt
        self.m = m
        self._takers: Ids | None = None
        self.bounds = Bounds()
        self._most = attempt.cost.most(self)
        self.narrow(attempt.cost.first_bounds(self))

    @property
    def market(self) -> Market:
        return self.attempt.cost.market

    @property
    def takers(self) -> Ids | None:
        """The best assignment that was proposed."""
        return self._takers

    @property
    def can_travel(self) -> bool:
        """Whether another process can be given it, and can report all that it finds out."""
        return self.attempt.cost.can_travel

    def narrow(self, bounds: Bounds) -> None:
        self.bounds = self.bounds.narrowed(bounds)
        self.settled = self.bounds.settled
        self.lower: int = min(self.bounds.lower, self._most + 1)
        self.upper: int = min(self.bounds.upper, self._most + 1)

    def raise_bound(self, lower: float) -> None:
        """Nothing fair costs less."""
        if lower > self.lower:
            self.narrow(Bounds(lower=IMPOSSIBLE if lower > self._most else lower))

    def propose_takers(self, takers: Ids) -> None:
        """The assignment must be fair. It meets the verifier when the parts are added up."""
        cost = self.attempt.cost.of(self.market, takers)
        if cost != IMPOSSIBLE and cost <= self.upper:
            self.narrow(Bounds(upper=cost))
            self._takers = takers.copy()

    def known(self) -> bytes:
        """Its bound and its assignment, for a checkpoint or another process."""
        takers = self.takers
        return b"%x %b" % (self.lower, b"" if takers is None else takers.astype(np.int32).tobytes())

    def learn(self, known: bytes) -> None:
        """Take in what was `known` of the same part elsewhere."""
        lower, _, takers = known.partition(b" ")
        self.raise_bound(int(lower, 16))
        if takers:
            self.propose_takers(np.frombuffer(takers, np.int32).copy())

    def identity(self) -> list[bytes]:
        """What tells it from other parts of other instances."""
        return [self.attempt.instance.content()]


def whole_part(attempt: Attempt) -> Part:
    """It starts from the attempt's findings."""
    part = Part(attempt, attempt.instance.m)
    part.raise_bound(attempt.cost.lower_bound(attempt.findings))
    if attempt.findings.sides is not None:
        part.propose_takers(attempt.cost.takers_of(attempt.findings.sides))
    elif part.m == 0:
        part.propose_takers(np.full(0, NOBODY, np.int32))
    return part
