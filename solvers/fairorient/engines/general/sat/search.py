"""PySAT's core-guided search RC2, which can be paused and stopped."""

from collections.abc import Sequence

import numpy as np
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF

from fairorient.core.edge_ends import CHARITY
from fairorient.engines.general.encoding import TRUE, Setting, encode
from fairorient.engines.general.sat.diagrams import Clauses
from fairorient.runtime.budget import Budget
from fairorient.runtime.jit import Flags

UNLIMITED = -1


class _Interrupted(Exception):
    pass


class MaxSat(RC2):
    """The clauses go straight into its oracle, since RC2 would copy a formula without a chance to stop.

    Its `cost` is a lower bound at every moment. With more than `most_clauses` clauses,
    making one raises `TooManyClauses`.
    """

    def __init__(self, setting: Setting, budget: Budget, most_clauses: float) -> None:
        # MiniSat is as fast here as Glucose, which notices an interrupt only when it restarts.
        super().__init__(WCNF(), solver="m22", exhaust=True, trim=3)
        self._budget = budget
        self._stopping = False
        self.is_refuted = False
        #: An orientation of the least charity, once the search has found one.
        self.sides: Flags | None = None
        self.calls = 0
        self.clauses = Clauses(self.oracle, budget, most_clauses)
        self._choices = encode(self.clauses, setting)
        kept = [choice.kept for choice in self._choices if choice.kept != TRUE]
        self.pool.top = max(self.pool.top, self.clauses.variables)
        self.sels += kept
        self.sels_set.update(kept)
        self.wght.update(dict.fromkeys(kept, 1))

    @property
    def is_over(self) -> bool:
        return self.is_refuted or self.sides is not None

    @property
    def propagations(self) -> int:
        return int(self.oracle.accum_stats()["propagations"])

    def search(self, propagations: int) -> None:
        """Go on until it is over, or for about so many propagations."""
        self.oracle.prop_budget(propagations)
        self._budget.watch(self._relax_cores, self._stop)

    def _relax_cores(self) -> None:
        while (answer := self._solve(self.active_assumps())) is False:
            self.get_core()
            if not self.core:
                self.is_refuted = True
                return
            self.process_core()
        if answer:
            # A good that is in no clause is in no model either, and may go to either end.
            true = set(self.oracle.get_model())
            sides = [1 if each.to_v in true else CHARITY if -each.kept in true else 0 for each in self._choices]
            self.sides = np.array(sides, np.int8)

    def _stop(self) -> None:
        self._stopping = True
        self.oracle.interrupt()

    def _solve(self, assumptions: Sequence[int]) -> bool | None:
        """None if the propagations are used up."""
        self.calls += 1
        answer: bool | None = self.oracle.solve_limited(assumptions=list(assumptions), expect_interrupt=True)
        if self._stopping:
            raise _Interrupted
        return answer

    def _call_oracle(self, assumptions: Sequence[int] = (), expect_interrupt: bool = True) -> bool:
        """RC2 would take a call that was cut short for a refutation, and raise its bound without proof."""
        return self._solve(assumptions) is not False

    def trim_core(self) -> None:
        """RC2's own takes it for granted that each call ends."""
        for _ in range(self.trim):
            if self._call_oracle(self.core) or len(smaller := self.oracle.get_core()) == len(self.core):
                return
            self.core: list[int] = smaller
