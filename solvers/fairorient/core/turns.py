"""Whose turn it is on a subproblem.

Each contender reports the work that it really did, in units of about the same time, and the next turn goes to the
one that has had least for its share. So none can starve another, and since the clock plays no part, the same input
takes the same course in one process. A contender's share grows while it moves a bound, and its turns lengthen.
"""

from typing import cast

from fairorient.core.contenders import CONTENDERS, Terms
from fairorient.core.engine import Contender, Portable
from fairorient.core.subproblem import Subproblem
from fairorient.runtime.budget import Stopped

_FIRST_TURN = 10_000
_FIRST_TURN_PER_GOOD = 20
_GROWTH = 1.5
_MOST_CREDIT = 2.0
_LEAST_CREDIT = 0.2  # for those that fade
_CREDIT_KEPT = 0.7  # after a turn that brought nothing
# A DP's estimate errs on the high side. One that is this near by it is worth seeing through.
_NEAR = 100
_NEAR_CREDIT = 2.0
_FAR_CREDIT = 0.15


class Seat:
    """One engine's place at one subproblem."""

    def __init__(self, subproblem: Subproblem, terms: Terms) -> None:
        m = subproblem.problem.m
        self.subproblem = subproblem
        self.terms = terms
        self.contender: Contender | None = None
        self.has_left = False
        #: Whether its next turn must be in this process.
        self.stays_home = False
        self.spent = terms.setup + terms.setup_per_good * m
        self.turn = max(terms.share * (_FIRST_TURN + _FIRST_TURN_PER_GOOD * m), self.spent)
        self._credit = 1.0
        #: The lowest goes next.
        self.due = self.spent / terms.share

    @property
    def name(self) -> str:
        return self.terms.engine.name

    @property
    def share(self) -> float:
        expected = getattr(self.contender, "expected_work", None)
        if expected is not None:
            return self.terms.share * (_NEAR_CREDIT if expected <= _NEAR * self.spent else _FAR_CREDIT)
        return self.terms.share * self._credit

    @property
    def is_taken(self) -> bool:
        return not self.has_left and not self.subproblem.settled

    @property
    def is_portable(self) -> bool:
        return hasattr(self.contender, "pieces")

    @property
    def portable(self) -> Portable:
        return cast(Portable, self.contender)

    def sit_down(self) -> None:
        if self.contender is None and not self.has_left:
            self.contender = self.terms.engine.driver.enter(self.subproblem)
            self.has_left = self.contender is None

    def leave(self) -> None:
        self.contender = None
        self.has_left = True

    def take_turn(self, used: dict[str, None]) -> float:
        """Returns the work done. An engine that outgrows the memory leaves, and the others go on."""
        gap = self.subproblem.upper - self.subproblem.lower
        work = 0.0
        try:
            self.sit_down()
            if self.contender is not None:
                used[self.name] = used.pop(self.name, None)
                work = self.contender.run(self.turn)
        except (Stopped, MemoryError) as stop:
            if not is_out_of_memory(stop):
                raise
        if work == 0:
            self.leave()
        self.stays_home = False
        self.lengthen_turns()
        self.charge(work, self.subproblem.upper - self.subproblem.lower < gap)
        return work

    def lengthen_turns(self) -> None:
        self.turn *= _GROWTH

    def charge(self, work: float, progressed: bool) -> None:
        self.spent += work
        self.turn = min(self.turn, max(self.spent, _FIRST_TURN))
        if progressed:
            self._credit = min(_MOST_CREDIT, max(1.0, self._credit / _CREDIT_KEPT))
        else:
            self._credit = max(_LEAST_CREDIT if self.terms.fades else 1.0, self._credit * _CREDIT_KEPT)
        self.due = self.spent / self.share


def is_out_of_memory(stop: Stopped | MemoryError) -> bool:
    return isinstance(stop, MemoryError) or stop.status == "memout"


def seats_at(subproblem: Subproblem) -> list[Seat]:
    attempt = subproblem.attempt
    supporting = [terms for terms in CONTENDERS if terms.engine.supports(attempt.question, attempt.instance)]
    return [Seat(subproblem, terms) for terms in supporting]
