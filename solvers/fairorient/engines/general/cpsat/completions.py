"""Fair orientations that extend a partial one, by CP-SAT."""

from fairorient.core.attempt import Attempt
from fairorient.engines.general.cpsat.model import fair_orientations
from fairorient.runtime.jit import Flags


class Completions:
    """One model for many partial orientations."""

    def __init__(self, attempt: Attempt) -> None:
        self._attempt = attempt
        self._model = fair_orientations(attempt)

    def of(self, sides: dict[int, int]) -> Flags | None:
        """A fair orientation that gives these goods to these sides, if there is one."""
        model = self._model
        model.cp.clear_assumptions()
        model.cp.add_assumptions([model.takes(e, side) for e, side in sides.items()])
        outcome = model.search(seed=self._attempt.seed, threads=1)
        if outcome.sides is None and not outcome.infeasible:
            raise AssertionError("CP-SAT ended without an answer")
        return outcome.sides
