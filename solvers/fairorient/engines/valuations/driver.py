"""The goals `always` and `worst`."""

from fairorient.core.attempt import Attempt
from fairorient.engines.valuations.bounds import WorstCharity
from fairorient.engines.valuations.checkpoint import Checkpoint
from fairorient.engines.valuations.counterexamples import Counterexample, confirm, grace, shrunk_and_confirmed
from fairorient.engines.valuations.graphs import shortcuts
from fairorient.engines.valuations.shape import Shape
from fairorient.model.findings import Findings
from fairorient.runtime.budget import Stopped
from fairorient.runtime.supervision import Poll


def run(attempt: Attempt) -> None:
    shape = Shape.of(attempt.instance, attempt.question)
    attempt.budget.poll()
    if shortcuts.splits_pair_by_pair(shape):
        attempt.note_use("cut-and-choose")
        _record_answer(attempt, shape, 0, None)
    elif shape.is_plain and attempt.question.goal == "always":
        found = shortcuts.counterexample(attempt, shape)
        _record_answer(attempt, shape, int(found is not None), found)
    else:
        _Search(attempt, shape).run()


def _record_answer(attempt: Attempt, shape: Shape, charity: int, found: Counterexample | None) -> None:
    counterexample = None
    if found is not None:
        counterexample = shape.counterexample(attempt.instance, found.valuation)
        if not found.is_shrunk:
            attempt.stats["shrunk"] = False
    if attempt.question.goal == "always":
        attempt.record(Findings(details={"always": not charity, "counterexample": counterexample}))
        return
    value = None if charity == shape.no_charity_helps else charity
    attempt.record(
        Findings(details={"value": value, "bound": value, "upper_bound": value, "counterexample": counterexample})
    )


class _Search:
    def __init__(self, attempt: Attempt, shape: Shape) -> None:
        self._attempt = attempt
        self._shape = shape
        self._worst = WorstCharity(attempt, shape, Checkpoint(attempt, shape))
        self._confirmed = 0

    def run(self) -> None:
        poll = self._attempt.budget.poll
        worst = self._worst
        try:
            if shortcuts.is_for_rankings(self._shape):
                self._ask_always()
            worst.settle(lambda: self._record_bounds(poll))
        except Stopped as stopped:
            self._record_bounds(grace(stopped))
            raise
        found = None
        if worst.lower:
            found = shrunk_and_confirmed(self._shape, worst.valuation, worst.lower, poll)
        _record_answer(self._attempt, self._shape, worst.lower, found)

    def _ask_always(self) -> None:
        """On a large graph, the shortcuts tell far sooner whether the worst charity is 0."""
        always = self._attempt.asking("always")
        found = shortcuts.counterexample(always, Shape.of(always.instance, always.question))
        if found is None:
            self._worst.upper = 0
        else:
            self._worst.note(self._worst.oracle.charity(found.valuation, least=1), found.valuation, "sampling")

    def _record_bounds(self, poll: Poll) -> None:
        """Of goal `worst`, while they differ. A counterexample is shrunk only at the end."""
        shape = self._shape
        worst = self._worst
        if self._attempt.question.goal != "worst" or worst.lower == worst.upper:
            return
        if worst.upper < shape.no_charity_helps:
            self._attempt.record(Findings(details={"upper_bound": worst.upper}))
        counterexample = None
        if worst.lower > self._confirmed:
            confirm(shape, worst.valuation, worst.lower, poll)
            self._confirmed = worst.lower
        if worst.lower:
            counterexample = shape.counterexample(self._attempt.instance, worst.valuation)
        self._attempt.record(Findings(details={"bound": worst.lower, "counterexample": counterexample}))
