"""Ranges of valuations, and their tallies. A valuation's *rank* is the number that its digits spell."""

import functools
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from fairorient.engines.valuations.domain import Domain, Ends, Solver, Valuation
from fairorient.engines.valuations.sweep.automorphisms import automorphisms
from fairorient.engines.valuations.sweep.odometer import FINISHED, PAUSED, Layout, Range, scan
from fairorient.errors import MethodError
from fairorient.model.values import MAX_DIGITS
from fairorient.runtime.jit import Ints, Rows, unchecked
from fairorient.runtime.supervision import Poll

# Each automorphism costs a comparison for each valuation that is solved, so more of them would gain little.
_MOST_AUTOMORPHISMS = 5040
# Beyond this many nodes the portfolio is the quicker way.
_NODES = 100_000
_WORK_BETWEEN_POLLS = 300_000
_WORK_OF_A_SOLVE = 100_000
_TOO_LONG = 10**MAX_DIGITS


@dataclass
class Tally:
    """Every orbit is either counted in `histogram`, or has its least valuation in exactly one range of `left`."""

    #: Ranks, as (start, stop).
    left: list[tuple[int, int]]
    histogram: Counter[int] = field(default_factory=Counter)
    #: The greatest charity so far, and the least rank that has it unless it is 0.
    worst: int = 0
    worst_rank: int = 0

    @property
    def counted(self) -> int:
        return self.histogram.total()

    def note(self, charity: int, rank: int) -> None:
        if (charity, -rank) > (self.worst, -self.worst_rank):
            self.worst = charity
            self.worst_rank = rank

    def add(self, other: Self) -> None:
        self.left += other.left
        self.histogram += other.histogram
        self.note(other.worst, other.worst_rank)

    def split(self, count: int) -> None:
        """Halve the longest range until there are so many."""
        while len(self.left) < count:
            start, stop = max(self.left, key=lambda span: span[1] - span[0])
            if stop - start == 1:
                return
            self.left.remove((start, stop))
            self.left += [(start, (start + stop) // 2), ((start + stop) // 2, stop)]

    def to_json(self) -> list[Any]:
        return [self.left, list(self.histogram.items()), self.worst, self.worst_rank]

    @classmethod
    def from_json(cls, record: list[Any]) -> Self:
        left, histogram, worst, worst_rank = record
        return cls(
            left=[(start, stop) for start, stop in left],
            histogram=Counter(dict(histogram)),
            worst=worst,
            worst_rank=worst_rank,
        )


def require_common_unit(domain: Domain) -> None:
    """Raises MethodError if the scaled values are too long for a valuation to be solved as an instance."""
    if domain.values is not None and max(map(abs, domain.values)) >= _TOO_LONG:
        raise MethodError(
            f"goal {domain.question.goal} needs values that are whole multiples of one unit, "
            f"with at most {MAX_DIGITS} digits each; take values that are nearer to each other"
        )


@functools.cache
def _kernel() -> Callable[..., Any]:
    return unchecked(scan)


class Sweeper:
    """Tallies valuations of one graph. If `complete`, a charity of 1 stands for any above 0."""

    def __init__(self, graph: Sequence[Ends], isolated: int, domain: Domain, *, complete: bool = False) -> None:
        assert domain.values is not None
        self._graph = graph
        self._isolated = isolated
        self._domain = domain
        self._complete = complete
        self._values = domain.values
        self._order = sorted(range(len(graph)), key=lambda e: (max(graph[e]), min(graph[e])))
        self._slots = domain.slots([graph[e] for e in self._order])
        self._slot_count = domain.slot_count(graph)
        self.total: int = len(self._values) ** self._slot_count

    def valuation(self, rank: int) -> Valuation:
        values = [self._values[digit] for digit in self._digits(rank).tolist()]
        slots = dict(zip(self._order, self._slots, strict=True))
        return [(u, v, values[slots[e][0]], values[slots[e][1]]) for e, (u, v) in enumerate(self._graph)]

    def advance(self, tally: Tally, work: int, solve: Solver, poll: Poll) -> None:
        """Count on in the tally's first range, until it ends or about this much work is done."""
        if self.total == 1:
            self._solve(tally, 1, solve)
            return
        ranges = len(tally.left)
        while work > 0 and len(tally.left) == ranges:
            poll()
            orbit = self._scan(tally, min(work, _WORK_BETWEEN_POLLS))
            if orbit:
                self._solve(tally, orbit, solve)
            work -= _WORK_OF_A_SOLVE if orbit else _WORK_BETWEEN_POLLS

    def _scan(self, tally: Tally, work: int) -> int:
        """Returns the size of the orbit that the kernel is stuck at, or 0."""
        start, stop = tally.left[0]
        span = Range(
            digits=self._digits(start),
            last=self._digits(stop - 1),
            histogram=np.zeros(len(self._graph) + 1, np.int64),
            worst=np.zeros(self._slot_count, np.int64),
        )
        outcome: int = _kernel()(self._layout, span, work)
        counts = {charity: count for charity, count in enumerate(span.histogram.tolist()) if count}
        tally.histogram.update(counts)
        tally.note(max(counts, default=0), self._rank(span.worst))
        _move_on(tally, stop if outcome == FINISHED else self._rank(span.digits))
        return max(outcome, PAUSED)

    def _solve(self, tally: Tally, orbit: int, solve: Solver) -> None:
        rank = tally.left[0][0]
        charity = solve(self.valuation(rank)).lower_bound
        tally.histogram[charity] += orbit
        tally.note(charity, rank)
        _move_on(tally, rank + 1)

    def _digits(self, rank: int) -> Ints:
        digits = [0] * self._slot_count
        for slot in reversed(range(self._slot_count)):
            rank, digits[slot] = divmod(rank, len(self._values))
        return np.array(digits, np.int64)

    def _rank(self, digits: Ints) -> int:
        rank = 0
        for digit in digits.tolist():
            rank = rank * len(self._values) + digit
        return rank

    @functools.cached_property
    def _layout(self) -> Layout:
        m = len(self._graph)
        goods = np.array([(*self._graph[e], 0, 0) for e in self._order], np.int64)
        n = int(goods.max()) + 1
        slot_of_end = np.array(self._slots, np.int64).ravel()
        first_end = np.searchsorted(slot_of_end, np.arange(self._slot_count + 1))
        # Values beyond the kernel's integers leave it only to pick the valuations, and to be stuck at each.
        fits = self._domain.fits_kernels(m)
        return Layout(
            goods=goods,
            n=n,
            isolated=self._isolated,
            rule=self._domain.rule,
            complete=self._complete,
            nodes=_NODES * fits,
            values=np.array([value * fits for value in self._values], np.int64),
            first_end=first_end,
            group=_on_slots(automorphisms(goods, n, _MOST_AUTOMORPHISMS)[1:], slot_of_end, first_end[:-1]),
        )


def _on_slots(targets: Rows, slot_of_end: Ints, end_of_slot: Ints) -> Rows:
    """Automorphisms as permutations of the slots, from the images of the goods' first ends."""
    images = targets[:, end_of_slot >> 1] ^ (end_of_slot & 1)
    return np.ascontiguousarray(slot_of_end[images])


def _move_on(tally: Tally, start: int) -> None:
    _, stop = tally.left[0]
    if start == stop:
        del tally.left[0]
    else:
        tally.left[0] = (start, stop)
