"""One hard question on many processes, in rounds.

A round hands out one chunk for each process. A chunk is a part with its bounds, and a piece of one contender's
work: part of a search, or a search with a seed of its own. It runs for the round's time, and comes back with better
bounds and with what is left of the piece. Only a round that came back whole is taken in, so a process may die at any
time, and a search that was cut into parts proves its bound only once every part is accounted for.
"""

from collections import Counter

from fairorient.core.attempt import Attempt
from fairorient.core.contender import Contender
from fairorient.core.pieces import WORK_PER_SECOND, Report, chunk_of, common_of, report_of
from fairorient.runtime import clock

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
    def __init__(self, attempt: Attempt) -> None:
        self._attempt = attempt
        self._supervisor = attempt.supervisor
        self._began = clock.now()
        self._next_round = self._began + _ALONE_SECONDS
        self._width = 2
        self._rounds_to_next_call = 0
        self._processes: set[bytes] = set()

    def is_ready_for(self, contender: Contender) -> bool:
        if self._supervisor.chunk_pairs is None or clock.now() < self._next_round:
            return False
        return _can_travel(contender) and self._supervisor.workers() > 1

    def play_round(self, contenders: list[Contender]) -> float:
        """`contenders` are in the order in which they are due. Returns the work that one process did."""
        attempt = self._attempt
        seconds = min(max(_SHORTEST_ROUND, _ROUND_SHARE * (clock.now() - self._began)), _LONGEST_ROUND)
        travellers = [contender for contender in contenders if _can_travel(contender)]
        places = min(self._width, self._supervisor.workers())
        counts = _allot(travellers, places, seconds * WORK_PER_SECOND)
        seconds = max(
            [seconds, *(contender.turn / WORK_PER_SECOND for contender in counts if contender.engine.restarts)]
        )
        orders = [
            (contender, piece) for contender, count in counts.items() for piece in contender.portable.pieces(count)
        ]
        chunks = [chunk_of(contender, piece, seconds) for contender, piece in orders]
        returned = self._supervisor.map_chunks(common_of(attempt), chunks, attempt.budget.poll)
        reports = [report_of(output) for output in returned]
        for contender in counts:
            its_own = [report for (owner, _), report in zip(orders, reports, strict=True) if owner is contender]
            self._take_in(contender, its_own, len(its_own) * _price(contender, places, seconds * WORK_PER_SECOND))
        self._review({report.process for report in reports if report}, len(chunks), seconds)
        return seconds * WORK_PER_SECOND

    def _take_in(self, contender: Contender, returned: list[Report | None], price: float) -> None:
        reports = [report for report in returned if report]
        if len(reports) < len(returned):
            contender.leave()  # Without the lost piece, its search could prove nothing.
            return
        part = contender.part
        before = part.bounds
        if not part.settled:
            self._attempt.note_use(contender.engine.name)
        for report in reports:
            part.learn(report.known)
        if not part.settled:
            contender.portable.take_up([report.piece for report in reports], whole=True)
        if contender.engine.restarts:  # The others' turns at home stay short, since nobody can help with those.
            contender.lengthen_turns()
        contender.charge(price, part.bounds != before)
        # One that has nothing left to try finds that out in a turn of its own.
        contender.stays_home = not any(report.is_busy for report in reports)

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


def _can_travel(contender: Contender) -> bool:
    is_short = not contender.engine.restarts or contender.turn <= _LONGEST_TURN * WORK_PER_SECOND
    return contender.is_portable and is_short and not contender.stays_home and contender.part.m <= _MOST_GOODS


def _price(contender: Contender, places: int, work: float) -> float:
    """Of one place. A search that divides gains from every process, and other seeds little, so it gets most of them."""
    return work / places if contender.part.attempt.question.goal in contender.engine.divides else work


def _allot(contenders: list[Contender], places: int, work: float) -> Counter[Contender]:
    """Each place goes to the contender that would be due next."""
    counts: Counter[Contender] = Counter()

    def due(contender: Contender) -> float:
        return (contender.spent + counts[contender] * _price(contender, places, work)) / contender.share

    for _ in range(places):
        counts[min(contenders, key=due)] += 1
    return counts
