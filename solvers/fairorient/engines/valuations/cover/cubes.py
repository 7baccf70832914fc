"""The exact search in cubes, which one process or many close one after another.

Every valuation is in an open cube, or is covered, or has a symmetric image that is one or the other. A cube that takes
many conflicts is halved at its most active atom. A process keeps its search, with all that it has learnt, from cube to
cube and from chunk to chunk. A chunk is a stack of cubes and comes back with those that are still open, so a lost or
repeated one does no harm.
"""

import json
import math
import threading
from collections.abc import Callable
from typing import Any

from fairorient.engines.valuations.cover.search import COVERED, FAILS, SPLIT, CoverSearch, Cube
from fairorient.engines.valuations.oracle import Oracle
from fairorient.engines.valuations.shape import Shape, Valuation
from fairorient.runtime import clock
from fairorient.runtime.supervision import Poll, Supervisor, addressed

_CONFLICTS_A_CUBE = 2000
_WORK_BETWEEN_LOOKS = 2_000_000
# Chunks run for a set time, so that all of a round end together. A worker whose stack runs out waits for the
# others, so that time is a small part of the whole so far, and is cut when that happens.
_LEAST_SECONDS = 0.25
_MOST_SECONDS = 3.0
_PART_OF_THE_WHOLE = 1 / 20

#: `kept`: the shape of this thread's latest chunk, with its search. `errands`: what else a coordinator has to do.
_thread = threading.local()


def _share(cubes: list[Cube]) -> float:
    return math.fsum(0.5 ** len(cube) for cube in cubes)


def _written(cubes: list[Cube]) -> list[Any]:
    return [[(block, hex(form), holds) for block, form, holds in cube] for cube in cubes]


def _read(cubes: list[Any]) -> list[Cube]:
    return [[(block, int(form, 16), holds) for block, form, holds in cube] for cube in cubes]


def _close_cubes(search: CoverSearch, stack: list[Cube], work: float) -> Valuation | None:
    """From the top of the stack, until it is empty, the work is done, or a valuation needs more donations."""
    until = search.work + work
    while stack and search.work < until:
        if search.cube != stack[-1]:
            search.enter(stack[-1], _CONFLICTS_A_CUBE)
        outcome = search.run(until - search.work)
        if outcome == FAILS:
            return search.valuation
        if outcome == COVERED:
            stack.pop()
        elif outcome == SPLIT:
            stack += search.halves(stack.pop())
    return None


class Cubes:
    def __init__(self, oracle: Oracle, supervisor: Supervisor, restored: Any = None) -> None:
        self._shape = oracle.shape
        self._poll = oracle.poll
        self._supervisor = supervisor
        self.search = CoverSearch(oracle, 0)
        self._stacks: list[list[Cube]] = [[[]]]
        self._seconds = _LEAST_SECONDS
        self._seconds_so_far = 0.0
        self.chunks = 0
        if restored is not None:
            cubes, assignments = restored
            self._stacks = [_read(cubes)]
            for assignment in assignments:
                self._poll()
                self.search.rule_out(assignment)

    def state(self) -> Any:
        """It holds for as many donations as the search allows now, or more."""
        return [_written([cube for stack in self._stacks for cube in stack]), list(self.search.assignments)]

    @property
    def is_closed(self) -> bool:
        return not any(self._stacks)

    @property
    def closed_share(self) -> float:
        """A cube of k signs counts as 2^-k."""
        return 1 - sum(map(_share, self._stacks))

    def advance(self, donations: int, work: int, errand: Callable[[], None], *, may_share: bool) -> list[Valuation]:
        """Do about this much work here, or a round on all workers. Returns any valuations that need more donations.

        Unless that settles something, it runs the errand too: in a round, within the time of this thread's chunk.
        """
        self.search.donations = donations
        workers = 1
        if may_share and self._supervisor.chunk_pairs is not None:
            workers = self._supervisor.workers()
        self._deal(workers)
        errands = [errand]
        failing = []
        if sum(map(bool, self._stacks)) > 1:
            failing = self._play_round(errands)
        elif (valuation := _close_cubes(self.search, max(self._stacks, key=len), work)) is not None:
            failing = [valuation]
        if errands and not failing and not self.is_closed:
            errand()
        return failing

    def _deal(self, count: int) -> None:
        """Into so many stacks. A cube stays where it is, near what was learnt for it, unless another stack is short."""
        stacks = self._stacks
        while len(stacks) > count:
            stacks[0][:0] = stacks.pop()
        stacks += ([] for _ in range(count - len(stacks)))
        while True:
            shortest = min(stacks, key=len)
            longest = max(stacks, key=len)
            if len(longest) < 2 * len(shortest) + 2:
                return
            largest = min(longest[:-1], key=len)
            longest.remove(largest)
            shortest.insert(0, largest)

    def _play_round(self, errands: list[Callable[[], None]]) -> list[Valuation]:
        stacks = [stack for stack in self._stacks if stack]
        donations = self.search.donations
        chunks = [json.dumps([donations, self._seconds, _written(stack)]).encode() for stack in stacks]
        common = self._shape.to_bytes()
        _thread.kept = (common, self.search)
        _thread.errands = errands
        try:
            outputs = self._supervisor.map_chunks(addressed("cubes", common), chunks, self._poll)
        finally:
            self.search.oracle.poll = self._poll
            _thread.kept = None
            _thread.errands = None
        self.chunks += len(chunks)
        failing = []
        for stack, output in zip(stacks, outputs, strict=True):
            left, valuation = json.loads(output)
            stack[:] = _read(left)
            if valuation is not None:
                failing.append(valuation)
        self._seconds_so_far += self._seconds
        longest = min(_PART_OF_THE_WHOLE * self._seconds_so_far, _MOST_SECONDS)
        self._seconds *= 2 if all(self._stacks) else 1 / 4
        self._seconds = max(_LEAST_SECONDS, min(self._seconds, longest))
        return failing


def compute(common: bytes, chunk: bytes, poll: Poll) -> bytes:
    donations, seconds, written = json.loads(chunk)
    deadline = clock.now() + seconds
    stack = _read(written)
    kept_for, search = getattr(_thread, "kept", None) or (None, None)
    if search is None or kept_for != common or search.donations > donations:
        search = CoverSearch(Oracle(Shape.from_bytes(common), poll), donations)
    search.donations = donations
    search.oracle.poll = poll
    if errands := getattr(_thread, "errands", None):
        errands.pop()()
    failing = _close_cubes(search, stack, _WORK_BETWEEN_LOOKS)
    while stack and failing is None and clock.now() < deadline:
        failing = _close_cubes(search, stack, _WORK_BETWEEN_LOOKS)
    _thread.kept = (common, search)
    return json.dumps([_written(stack), failing]).encode()
