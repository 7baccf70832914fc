"""Contenders that take turns on a whole attempt, for the goals that are not solved component by component."""

from collections.abc import Callable
from dataclasses import dataclass

from fairorient.core.attempt import Attempt
from fairorient.core.engine import Contender
from fairorient.core.example import note_use
from fairorient.runtime.budget import Stopped

_GROWTH = 3


@dataclass
class _Seat:
    name: str
    #: Called at its first turn. None means that the engine does not apply.
    enter: Callable[[], Contender | None]
    #: Its turns are this many times as long as the round says.
    share: float
    contender: Contender | None = None


class Rotation:
    """Turns are counted in work, so the same input always takes the same course."""

    def __init__(self, attempt: Attempt) -> None:
        self._attempt = attempt
        self._seats: list[_Seat] = []

    def add(self, name: str, enter: Callable[[], Contender | None], *, share: float = 1, first: bool = False) -> None:
        self._seats.insert(0 if first else len(self._seats), _Seat(name=name, enter=enter, share=share))

    def go_round_until_settled(self, work: float) -> None:
        while not self._attempt.settled:
            if not self._seats:
                raise Stopped("memout", "every method that applies has outgrown the memory")
            work *= _GROWTH
            self.go_round(work)

    def go_round(self, work: float) -> None:
        for seat in list(self._seats):
            if not self._attempt.settled and not self._take_turn(seat, work):
                self._seats.remove(seat)

    def _take_turn(self, seat: _Seat, work: float) -> bool:
        """False if it does not apply, has no more to try or outgrows the memory. That does not end the solve."""
        try:
            self._attempt.budget.poll()
            seat.contender = seat.contender or seat.enter()
            if seat.contender is None:
                return False
            note_use(self._attempt, seat.name)
            return seat.contender.run(seat.share * work) > 0
        except Stopped as stop:
            if stop.status != "memout":
                raise
            return False
        except MemoryError:
            return False
