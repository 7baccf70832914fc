"""The worst charity of a shape, from below and from above. Goal `always` asks whether it is 0.

The exact search looks for a valuation that needs more than the worst so far, and so ends with the answer. Between its
turns a local search looks for the same, and a second exact search lowers the upper bound, which is what a limit leaves.
"""

import functools
from collections.abc import Callable

from fairorient.core.attempt import Attempt
from fairorient.engines.valuations.checkpoint import Checkpoint
from fairorient.engines.valuations.cover.cubes import Cubes
from fairorient.engines.valuations.cover.search import COVERED, FAILS, CoverSearch
from fairorient.engines.valuations.local_search import LocalSearch
from fairorient.engines.valuations.oracle import Oracle
from fairorient.engines.valuations.shape import Shape, Valuation
from fairorient.engines.valuations.sweep.ranges import Sweeper, Tally

#: Progress is told in so many steps.
STEPS = 10_000

# Work is in units of some 10 ns, of which a node of the local search takes a few.
_FIRST_WORK = 500_000
_MOST_WORK = 32_000_000
_WORK_OF_A_NODE = 10
_WORK_OF_A_START = 100_000
_FIRST_NODES = 1000
# The others' part of the work: while the exact search is far from its end, and afterwards.
_SHARE_AT_FIRST = 1 / 4
_SHARE_LATER = 1 / 32
_FAR_FROM_THE_END = 0.01
# A search from above that takes more than this gives way to a more modest one.
_PATIENCE = 5_000_000
# A finite set is swept if that takes a second at most.
_MOST_SWEPT_PLAIN = 20_000_000
_MOST_SWEPT = 300_000
_SWEEP_WORK = 30_000


class WorstCharity:
    def __init__(self, attempt: Attempt, shape: Shape, checkpoint: Checkpoint, name: str = "all") -> None:
        self._attempt = attempt
        self._shape = shape
        self._checkpoint = checkpoint
        self._name = name
        self.oracle = Oracle(shape, attempt.budget.poll, attempt.seed)
        self._local_search = LocalSearch(self.oracle)
        self._from_above: CoverSearch | None = None
        self._stride = 1
        #: The charity of `valuation`, unless it is 0.
        self.lower = 0
        self.valuation: Valuation = []
        self.upper = self.oracle.most_charity
        self._cubes_state = None
        if restored := checkpoint.restored(name):
            self.lower, self.valuation, self.upper, self._cubes_state = restored

    def settle(self, between_turns: Callable[[], None]) -> None:
        self._climb(_FIRST_NODES)
        if self.lower < self.upper and self._is_soon_swept():
            self._sweep(between_turns)
        if self.lower < self.upper:
            self._search(between_turns)
        self._checkpoint.keep(self._name, [self.lower, self.valuation, self.upper, None])

    def note(self, charity: int, valuation: Valuation, method: str) -> None:
        if charity > self.upper:
            raise AssertionError(f"a valuation needs {charity} donations, though none was to need over {self.upper}")
        if charity > self.lower:
            self.lower = charity
            self.valuation = valuation
            self._attempt.note_use(method)

    def _climb(self, nodes: int) -> None:
        if self.lower < self.upper:
            for charity, valuation in self._local_search.climb(self.lower, nodes):
                self.note(charity, valuation, "local-search")

    def _is_soon_swept(self) -> bool:
        shape = self._shape
        if shape.domain.values is None or not self.oracle.takes_all_values:
            return False
        valuations: int = len(shape.domain.values) ** min(shape.slot_count, 64)
        return valuations <= (_MOST_SWEPT_PLAIN if shape.is_plain else _MOST_SWEPT)

    def _sweep(self, between_turns: Callable[[], None]) -> None:
        sweeper = Sweeper(self._shape)
        tally = Tally(left=[(0, sweeper.total)])
        self._attempt.note_use("sweep")
        while tally.left and self.lower < self.upper:
            between_turns()
            sweeper.advance(tally, _SWEEP_WORK, self.oracle.poll)
            self.note(tally.worst, sweeper.valuation(tally.worst_rank), "sweep")
        self.upper = self.lower

    def _search(self, between_turns: Callable[[], None]) -> None:
        attempt = self._attempt
        attempt.note_use("linear")
        cubes = Cubes(self.oracle, attempt.supervisor, self._cubes_state)
        work = min(attempt.supervisor.chunk_pairs or _FIRST_WORK, _FIRST_WORK)
        try:
            while self.lower < self.upper:
                donations = self.lower
                errand = functools.partial(self._give_others_a_turn, work, cubes.closed_share)
                failing = cubes.advance(donations, work, errand, may_share=work >= self._work_before_sharing)
                for valuation in failing:
                    self.note(self.oracle.charity(valuation, least=donations + 1), valuation, "linear")
                if cubes.is_closed:
                    attempt.note_use("linear")
                    self.upper = self.lower
                elif not failing:
                    self._tell_supervisor(cubes)
                    between_turns()
                    work = min(2 * work, _MOST_WORK)
        finally:
            counts = {"assignments": len(cubes.search.assignments), "chunks": cubes.chunks}
            attempt.stats |= {key: attempt.stats.get(key, 0) + count for key, count in counts.items() if count}

    @property
    def _work_before_sharing(self) -> int:
        """Rounds begin when turns are at their longest, or sooner under a low threshold for sharing."""
        return min(_MOST_WORK, 32 * (self._attempt.supervisor.chunk_pairs or _MOST_WORK))

    def _give_others_a_turn(self, work: int, closed_share: float) -> None:
        share = _SHARE_AT_FIRST if closed_share < _FAR_FROM_THE_END else _SHARE_LATER
        self._climb(int(share * work / _WORK_OF_A_NODE))
        self._lower_upper_bound(share * work)

    def _lower_upper_bound(self, work: float) -> None:
        """The more may be donated, the sooner all valuations are covered. Strides grow while that is quick."""
        while work > 0 and self.lower + 1 < self.upper:
            search = self._from_above
            if search is None or not self.lower < search.donations < self.upper:
                donations = max(self.lower + 1, self.upper - self._stride)
                search = self._from_above = CoverSearch(self.oracle, donations)
            before = search.work
            outcome = search.run(work)
            work -= search.work - before + _WORK_OF_A_START
            if outcome == COVERED:
                self.upper = search.donations
                if search.work < _PATIENCE // 8:
                    self._stride += 1
            elif outcome == FAILS:
                charity = self.oracle.charity(search.valuation, least=search.donations + 1)
                self.note(charity, search.valuation, "linear")
            elif search.work > _PATIENCE and search.donations < self.upper - 1:
                self._stride = 1
                self._from_above = None

    def _tell_supervisor(self, cubes: Cubes) -> None:
        steps = min(int(cubes.closed_share * STEPS), STEPS - 1)
        self._attempt.supervisor.progress(steps, STEPS)
        self._checkpoint.save_if_due(self._name, lambda: [self.lower, self.valuation, self.upper, cubes.state()], steps)
