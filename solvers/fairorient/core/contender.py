"""An engine's place at a part, and how much work it is owed there.

Each search reports the work that it really did, in units of about the same time, and the next turn goes to the one
that has had least for its share. So none can starve another, and since the clock plays no part, the same input takes
the same course in one process. A contender's share grows while it moves a bound, and its turns lengthen.
"""

from typing import cast

from fairorient.core.engine import Engine, Portable, Search
from fairorient.core.part import Part
from fairorient.runtime.budget import Stopped

_FIRST_TURN = 10_000
_FIRST_TURN_PER_GOOD = 20
_GROWTH = 1.5
_GROWTH_WITH_RESTARTS = 3
_MOST_CREDIT = 2.0
_LEAST_CREDIT = 0.2  # for those that fade
_CREDIT_KEPT = 0.7  # after a turn that brought nothing
# A search's guess at its work errs on the high side. One that is this near by it is worth seeing through.
_NEAR = 100
_NEAR_CREDIT = 2.0
_FAR_CREDIT = 0.15


class Contender:
    def __init__(self, part: Part, engine: Engine) -> None:
        m = part.m
        self.part = part
        self.engine = engine
        self.search: Search | None = None
        self.has_left = False
        #: Why it left, if it outgrew the memory.
        self.cause: str | None = None
        #: Whether its next turn must be in this process.
        self.stays_home = False
        self.spent = engine.setup + engine.setup_per_good * m
        self.turn = max(engine.share * (_FIRST_TURN + _FIRST_TURN_PER_GOOD * m), self.spent)
        self._credit = 1.0
        #: The lowest goes next.
        self.due = self.spent / self.share

    @property
    def share(self) -> float:
        share = (self.engine.share or 1) * getattr(self.search, "part_of_share", 1.0)
        expected = getattr(self.search, "expected_work", None)
        if expected is None:
            return share * self._credit
        return share * (_NEAR_CREDIT if expected <= _NEAR * self.spent else _FAR_CREDIT)

    @property
    def is_active(self) -> bool:
        return not self.has_left and not self.part.settled

    @property
    def is_portable(self) -> bool:
        return getattr(self.search, "is_portable", hasattr(self.search, "pieces")) and self.part.can_travel

    @property
    def portable(self) -> Portable:
        return cast(Portable, self.search)

    def enter(self) -> None:
        if self.search is None and not self.has_left:
            self.search = self.engine.enter(self.part)
            self.has_left = self.search is None

    def leave(self) -> None:
        self.search = None
        self.has_left = True

    def take_turn(self, work: float) -> float:
        """Returns the work done. An engine that outgrows the memory leaves, and the others go on."""
        before = self.part.bounds
        done = 0.0
        try:
            self.enter()
            if self.search is not None:
                self.part.attempt.note_use(self.engine.name)
                done = self.search.run(work)
        except (Stopped, MemoryError) as stop:
            if not is_out_of_memory(stop):
                raise
            self.cause = getattr(stop, "cause", "the machine refused more memory")
        if done == 0:
            self.leave()
        self.stays_home = False
        self.charge(done, self.part.bounds != before)
        self.lengthen_turns()
        return done

    def lengthen_turns(self) -> None:
        """A search that ends its turns early does not get ever longer ones."""
        if self.engine.restarts:
            self.turn *= _GROWTH_WITH_RESTARTS
        else:
            self.turn = min(_GROWTH * self.turn, max(self.spent, _FIRST_TURN))

    def charge(self, work: float, progressed: bool) -> None:
        self.spent += work
        if progressed:
            self._credit = min(_MOST_CREDIT, max(1.0, self._credit / _CREDIT_KEPT))
        else:
            self._credit = max(_LEAST_CREDIT if self.engine.fades else 1.0, self._credit * _CREDIT_KEPT)
        self.due = self.spent / self.share


def is_out_of_memory(stop: Stopped | MemoryError) -> bool:
    return isinstance(stop, MemoryError) or stop.status == "memout"
