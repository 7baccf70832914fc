"""Method `sat`: SAT for existence, and core-guided MaxSAT (RC2) for the least charity."""

from collections.abc import Sequence

import numpy as np
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF

from fairorient.engines.attempt import Attempt
from fairorient.engines.edge_ends import CHARITY
from fairorient.engines.encoding import TRUE, Setting, encode
from fairorient.engines.maxsat.diagrams import Clauses


def run(attempt: Attempt) -> None:
    instance = attempt.instance
    # MiniSat is as fast here as Glucose, which notices an interrupt only when it restarts.
    solver = _MaxSat(WCNF(), solver="m22", exhaust=True, trim=3)
    clauses = Clauses(solver.oracle, attempt.budget)
    setting = Setting(edges=instance.packed.whole_edges(), agents=instance.n, question=attempt.question)
    choices = encode(clauses, setting)
    solver.keep_all([choice.kept for choice in choices if choice.kept != TRUE], clauses.variables)
    try:
        model = attempt.budget.watch(solver.optimum, solver.stop)
    finally:
        attempt.raise_bound(solver.cost)
    if model is None:
        attempt.raise_bound(1)
        return
    # A good that is in no clause is in no model either, and may go to either end.
    true = set(model)
    sides = [1 if choice.to_v in true else CHARITY if -choice.kept in true else 0 for choice in choices]
    attempt.propose(np.array(sides, np.int8))


class _Interrupted(Exception):
    pass


class _MaxSat(RC2):
    """RC2 on clauses that are in its oracle already, which it would otherwise copy without a chance to stop."""

    _stopping = False

    def keep_all(self, literals: list[int], variables: int) -> None:
        self.pool.top = max(self.pool.top, variables)
        self.sels += literals
        self.sels_set.update(literals)
        self.wght.update(dict.fromkeys(literals, 1))

    def optimum(self) -> list[int] | None:
        return self.oracle.get_model() if self.compute_() else None

    def stop(self) -> None:
        self._stopping = True
        self.oracle.interrupt()

    def _call_oracle(self, assumptions: Sequence[int] = (), expect_interrupt: bool = True) -> bool | None:
        """RC2 takes an interrupted call for a refutation in places, which would raise its bound without proof."""
        answer: bool | None = self.oracle.solve_limited(assumptions=list(assumptions), expect_interrupt=True)
        if self._stopping:
            raise _Interrupted
        return answer
