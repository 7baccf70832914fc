"""One question while it is being solved: what is asked, and the best that is known so far."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fairorient.budget import Budget
from fairorient.instance import Instance
from fairorient.kernels.certify import certify
from fairorient.result import letters
from fairorient.supervision import Supervisor
from fairorient.verifier import verify

Sides = NDArray[np.int8]


@dataclass(slots=True)
class Question:
    """A method works on this until `settled`, or until the budget stops it. Only `offer` lets an orientation in."""

    instance: Instance
    efx: bool
    complete: bool  # The goal is `exists`: nothing may be donated.
    budget: Budget
    supervisor: Supervisor
    method: str
    seed: int = 0
    threads: int = 1
    order: list[Hashable] | None = None  # From the user's decomposition: in which order to eliminate agents.
    sides: Sides | None = None
    charity: int | None = None
    lower_bound: int = 0
    stats: dict[str, Any] = field(default_factory=dict)

    @property
    def settled(self) -> bool:
        return self.charity == self.lower_bound or (self.complete and self.lower_bound > 0)

    def prove(self, lower_bound: int) -> None:
        """Reasoning that assumed no charity shows only that there is some, however many conflicts it met."""
        self.lower_bound = max(self.lower_bound, min(lower_bound, 1) if self.complete else lower_bound)

    def offer(self, sides: Sides, *, rounded: bool = False) -> bool:
        """Keep an orientation if it is fair and the best so far. Only one from rounded values may be unfair,
        and False says so."""
        packed = self.instance.packed
        if packed.exact is None:
            charity = certify(packed.goods, packed.n, sides, self.efx)
        else:
            verdict = verify(self.instance, self.instance.owners(letters(sides)), "efx" if self.efx else "ef")
            charity = verdict.charity if verdict else -1
            if rounded and not verdict:
                return False
        if charity < 0:
            raise AssertionError(f"method {self.method} gave an orientation that the verifier refuses")
        if (self.charity is None or charity < self.charity) and not (self.complete and charity):
            self.sides, self.charity = sides.copy(), charity
        return True
