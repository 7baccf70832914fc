"""Ranges of valuations, and their tallies. A valuation's *rank* is the number that its digits spell."""

import functools
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

import numpy as np

from fairorient.engines.valuations.oracle import Oracle, solved_charity
from fairorient.engines.valuations.shape import Shape, Valuation
from fairorient.engines.valuations.sweep.automorphisms import automorphisms
from fairorient.engines.valuations.sweep.general_scan import scan_market, stop_at_orbit
from fairorient.engines.valuations.sweep.graph_scan import Layout, scan_graph
from fairorient.engines.valuations.sweep.odometer import FINISHED, PAUSED, Odometer, Position
from fairorient.engines.valuations.symmetries import group_on_slots
from fairorient.runtime.jit import Ints, Rows, unchecked
from fairorient.runtime.records import fields, single
from fairorient.runtime.supervision import Poll

# Each automorphism costs a comparison for each valuation that is solved, so more of them would gain little.
_MOST_AUTOMORPHISMS = 5040
# Beyond this many nodes a whole solve is the quicker way.
_NODES = 100_000
_WORK_BETWEEN_POLLS = 300_000
_WORK_OF_A_SOLVE = 100_000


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


class _Scanner(NamedTuple):
    group: Rows
    #: Turns an odometer, as the kernels do.
    scan: Callable[[Odometer], int]


class Sweeper:
    """Tallies valuations of one shape. Under goal `always`, a charity of 1 stands for any above 0."""

    def __init__(self, shape: Shape) -> None:
        assert shape.domain.values is not None
        self._shape = shape
        self._values = shape.domain.values
        #: The goods in the order of the digits.
        self._order = list(range(shape.m))
        if shape.is_plain:
            self._order.sort(key=lambda good: (max(shape.ends[good]), min(shape.ends[good])))
        self._slot_count = shape.slot_count
        self.total: int = len(self._values) ** self._slot_count

    def valuation(self, rank: int) -> Valuation:
        return self._shape.extended(self._order, [self._values[digit] for digit in self._digits(rank).tolist()], 0)

    def advance(self, tally: Tally, work: int, poll: Poll) -> None:
        """Count on in the tally's first range, until it ends or about this much work is done."""
        if self.total == 1:
            self._solve(tally, 1, poll)
            return
        ranges = len(tally.left)
        while work > 0 and len(tally.left) == ranges:
            poll()
            orbit = self._scan(tally, min(work, _WORK_BETWEEN_POLLS))
            if orbit:
                self._solve(tally, orbit, poll)
            work -= _WORK_OF_A_SOLVE if orbit else _WORK_BETWEEN_POLLS

    def _scan(self, tally: Tally, work: int) -> int:
        """Returns the size of the orbit that the kernel is stuck at, or 0."""
        start, stop = tally.left[0]
        group, scan = self._scanner
        odometer = Odometer(
            at=single(Position.dtype),
            group=group,
            reach=np.zeros(len(group), np.int64),
            digits=self._digits(start),
            last=self._digits(stop - 1),
            histogram=np.zeros(self._shape.m + 2, np.int64),
            worst=np.zeros(self._slot_count, np.int64),
        )
        at = fields(odometer.at)
        at.slots = self._slot_count
        at.base = len(self._values)
        at.work = work
        outcome = scan(odometer)
        tally.histogram.update({charity: count for charity, count in enumerate(odometer.histogram.tolist()) if count})
        tally.note(at.worst, self._rank(odometer.worst))
        _move_on(tally, stop if outcome == FINISHED else self._rank(odometer.digits))
        return max(outcome, PAUSED)

    def _solve(self, tally: Tally, orbit: int, poll: Poll) -> None:
        rank = tally.left[0][0]
        charity = solved_charity(self._shape, self.valuation(rank), poll)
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
    def _scanner(self) -> _Scanner:
        if self._shape.is_plain:
            return self._graph_scanner()
        return self._general_scanner()

    def _graph_scanner(self) -> _Scanner:
        shape = self._shape
        graph = shape.graph
        goods = np.array([(*graph[good], 0, 0) for good in self._order], np.int64)
        n = int(goods.max()) + 1
        slots = shape.part(self._order).slots
        slot_of_end = np.array([(each[0], each[-1]) for each in slots], np.int64).ravel()
        first_end = np.searchsorted(slot_of_end, np.arange(self._slot_count + 1))
        # Values beyond the kernel's integers leave it only to pick the valuations, and to be stuck at each.
        fits = shape.domain.fits_kernels(shape.m)
        layout = Layout(
            goods=goods,
            n=n,
            isolated=shape.isolated,
            rule=shape.domain.rule,
            complete=shape.question.goal == "always",
            nodes=_NODES * fits,
            values=np.array([value * fits for value in self._values], np.int64),
            first_end=first_end,
        )
        group = _on_slots(automorphisms(goods, n, _MOST_AUTOMORPHISMS)[1:], slot_of_end, first_end[:-1])
        return _Scanner(group, functools.partial(unchecked(scan_graph), layout))

    def _general_scanner(self) -> _Scanner:
        oracle = Oracle(self._shape, lambda: None)
        group = np.array(group_on_slots(self._shape, _MOST_AUTOMORPHISMS)[1:], np.int64).reshape(-1, self._slot_count)
        if oracle.market is None or not oracle.takes_all_values:
            return _Scanner(group, unchecked(stop_at_orbit))
        arguments = oracle.market, np.array(self._values, np.int64), oracle.most_charity, _NODES
        return _Scanner(group, functools.partial(unchecked(scan_market), *arguments))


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
