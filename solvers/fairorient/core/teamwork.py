"""One hard question on many processes, in rounds.

A round hands out one chunk for each process. A chunk is a subproblem with its bounds, and a piece of one contender's
work: part of a search, or a search with a seed of its own. It runs for the round's time, and comes back with better
bounds and with what is left of the piece. Only a round that came back whole is taken in, so a process may die at any
time, and a search that was cut into parts proves its bound only once every part is accounted for.
"""

import zlib
from collections import Counter
from typing import Any

from fairorient.core.attempt import Attempt
from fairorient.core.turn_chunks import WORK_PER_SECOND, chunk_of, common_of
from fairorient.core.turns import Seat
from fairorient.runtime import clock
from fairorient.runtime.array_bytes import thaw

_ALONE_SECONDS = 0.3
# A round takes this part of the time so far, since it runs on after one of its chunks has settled the question.
_ROUND_SHARE = 0.06
_SHORTEST_ROUND = 0.1
_LONGEST_ROUND = 2.0
# But a contender that restarts needs its whole turn in one piece.
_LONGEST_TURN = 30.0
_MOST_GOODS = 50_000
_ROUNDS_BETWEEN_CALLS = 6


class Team:
    def __init__(self, attempt: Attempt, used: dict[str, None]) -> None:
        self._attempt = attempt
        self._supervisor = attempt.supervisor
        self._used = used
        self._began = clock.now()
        self._next_round = self._began + _ALONE_SECONDS
        self._width = 2
        self._rounds_to_next_call = 0
        self._processes: set[bytes] = set()

    def is_ready_for(self, seat: Seat) -> bool:
        if self._supervisor.chunk_pairs is None or clock.now() < self._next_round:
            return False
        return _can_travel(seat) and self._supervisor.workers() > 1

    def play_round(self, seats: list[Seat]) -> float:
        """`seats` are in the order in which they are due. Returns the work that one process did."""
        attempt = self._attempt
        seconds = min(max(_SHORTEST_ROUND, _ROUND_SHARE * (clock.now() - self._began)), _LONGEST_ROUND)
        travellers = [seat for seat in seats if _can_travel(seat)]
        places = min(self._width, self._supervisor.workers())
        counts = _allot(travellers, places, seconds * WORK_PER_SECOND)
        seconds = max([seconds, *(seat.turn / WORK_PER_SECOND for seat in counts if seat.terms.needs_whole_turns)])
        orders = [(seat, piece) for seat, count in counts.items() for piece in seat.portable.pieces(count)]
        chunks = [chunk_of(seat, piece, seconds) for seat, piece in orders]
        returned = self._supervisor.map_chunks(common_of(attempt), chunks, attempt.budget.poll)
        outputs = [thaw(zlib.decompress(output)) if output else [] for output in returned]
        for seat in counts:
            its_own = [output for (owner, _), output in zip(orders, outputs, strict=True) if owner is seat]
            self._take_in(seat, its_own, len(its_own) * _price(seat, places, seconds * WORK_PER_SECOND))
        self._review({process.tobytes() for process, *_ in filter(None, outputs)}, len(chunks), seconds)
        return seconds * WORK_PER_SECOND

    def _take_in(self, seat: Seat, outputs: list[Any], price: float) -> None:
        if not all(outputs):
            seat.leave()  # Without the lost piece, its search could prove nothing.
            return
        subproblem = seat.subproblem
        gap = subproblem.upper - subproblem.lower
        was_settled = subproblem.settled
        for _, (lower, _), sides, _ in outputs:
            subproblem.raise_bound(int(lower))
            if len(sides):
                subproblem.propose(sides)
        if not subproblem.settled:
            seat.portable.take_up([piece.tobytes() for *_, piece in outputs], whole=True)
        if not was_settled:
            self._used[seat.name] = self._used.pop(seat.name, None)
        if seat.terms.needs_whole_turns:  # The others' turns at home stay short, since nobody can help with those.
            seat.lengthen_turns()
        seat.charge(price, subproblem.upper - subproblem.lower < gap)
        # One that has nothing left to try finds that out in a turn of its own.
        seat.stays_home = not any(is_busy for _, (_, is_busy), _, _ in outputs)

    def _review(self, processes: set[bytes], chunks: int, seconds: float) -> None:
        """Cut the next round for the processes that came, and now and then call for more."""
        self._processes |= processes
        self._attempt.stats["processes"] = len(self._processes)
        self._attempt.stats["chunks"] = self._attempt.stats.get("chunks", 0) + chunks
        self._rounds_to_next_call -= 1
        if len(processes) < chunks:
            self._width = max(2, len(processes))
            self._rounds_to_next_call = _ROUNDS_BETWEEN_CALLS
        elif self._rounds_to_next_call <= 0:
            self._width = 2 * len(processes)
        if len(processes) == 1 < chunks:
            self._next_round = clock.now() + 2 * seconds


def _can_travel(seat: Seat) -> bool:
    is_short = not seat.terms.needs_whole_turns or seat.turn <= _LONGEST_TURN * WORK_PER_SECOND
    return seat.is_portable and is_short and not seat.stays_home and seat.subproblem.problem.m <= _MOST_GOODS


def _price(seat: Seat, places: int, work: float) -> float:
    """Of one place. A search that divides gains from every process, and other seeds little, so it gets most of them."""
    return work / places if seat.subproblem.attempt.question.goal in seat.terms.divides else work


def _allot(seats: list[Seat], places: int, work: float) -> Counter[Seat]:
    """Each place goes to the seat that would be due next."""
    counts: Counter[Seat] = Counter()

    def due(seat: Seat) -> float:
        return (seat.spent + counts[seat] * _price(seat, places, work)) / seat.share

    for _ in range(places):
        counts[min(seats, key=due)] += 1
    return counts
