"""One hard question on many processes, in rounds.

A round hands out one chunk for each process. A chunk is a part with its bounds, and a piece of one contender's
work: part of a search, or a search with a seed of its own. It runs for the round's time, and comes back with better
bounds and with what is left of the piece. Only a round that came back whole is taken in, so a process may die at any
time, and a search that was cut into parts proves its bound only once every part is accounted for.

A contender that goes through many short searches, with a step between them that needs them whole, would spend a round
on each. So it stays at home, like those that cannot travel, and this process gives them turns while the round lasts.
"""

from collections import Counter
from operator import attrgetter

from fairorient.core.attempt import Attempt
from fairorient.core.contender import Contender
from fairorient.core.pieces import WORK_PER_SECOND, Report, chunk_of, common_of, report_of, this_process
from fairorient.runtime import clock
from fairorient.runtime.supervision import HOMEWORK, Homework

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

    def is_ready_for(self, contenders: list[Contender]) -> bool:
        """They are in the order in which they are due."""
        if self._supervisor.chunk_pairs is None or clock.now() < self._next_round:
            return False
        if not _can_travel(contenders[0]) and not (
            _suits_homework(contenders[0]) and any(map(_can_travel, contenders))
        ):
            return False
        return self._supervisor.workers() > 1

    def play_round(self, contenders: list[Contender]) -> float:
        """Returns the work that one process did."""
        attempt = self._attempt
        seconds = min(max(_SHORTEST_ROUND, _ROUND_SHARE * (clock.now() - self._began)), _LONGEST_ROUND)
        travellers = [contender for contender in contenders if _can_travel(contender)]
        places = min(self._width, self._supervisor.workers())
        at_home = int(travellers[0] is not contenders[0])
        counts = _allot(travellers, max(1, places - at_home), seconds * WORK_PER_SECOND)
        seconds = max(
            [seconds, *(contender.turn / WORK_PER_SECOND for contender in counts if contender.engine.restarts)]
        )
        orders = [
            (contender, piece) for contender, count in counts.items() for piece in contender.portable.pieces(count)
        ]
        chunks = [chunk_of(contender, piece, seconds) for contender, piece in orders]
        staying = [contender for contender in contenders if contender not in counts and _suits_homework(contender)]
        at_home = int(bool(staying) and len(chunks) < places)
        homework = Homework(attempt.budget.poll, lambda: self._work_at_home(staying, seconds))
        returned = self._supervisor.map_chunks(common_of(attempt), [HOMEWORK] * at_home + chunks, homework)
        reports = [report_of(output) for output in returned[at_home:]]
        for contender in counts:
            its_own = [report for (owner, _), report in zip(orders, reports, strict=True) if owner is contender]
            self._take_in(contender, its_own, len(its_own) * _price(contender, places, seconds * WORK_PER_SECOND))
        processes = {report.process for report in reports if report}
        if at_home:
            processes.add(this_process())
        self._review(processes, at_home + len(chunks), seconds)
        return seconds * WORK_PER_SECOND

    def _work_at_home(self, contenders: list[Contender], seconds: float) -> None:
        end = clock.now() + seconds
        while (left := end - clock.now()) > 0 and (active := [each for each in contenders if each.is_active]):
            self._attempt.budget.poll()
            contender = min(active, key=attrgetter("due"))
            contender.take_turn(min(contender.turn, max(left, seconds / 10) * WORK_PER_SECOND))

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
    return (
        contender.is_portable
        and is_short
        and getattr(contender.search, "is_worth_sending", True)
        and not contender.stays_home
        and contender.part.m <= _MOST_GOODS
    )


def _suits_homework(contender: Contender) -> bool:
    """Its turn can be cut short, and needs no round of its own."""
    return not contender.engine.restarts and not contender.engine.maps_chunks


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
