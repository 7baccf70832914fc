"""Goal `sweep` in rounds: ranges go out as chunks, and come back with a tally and with what is left of them.

A chunk does a bounded amount of work, and is a pure function of its bytes. Only whole rounds are added to the tally,
and a checkpoint is the tally with the ranges that are left. So no kill can lose a valuation or count it twice.
"""

import functools
import json
import logging
import math
import threading

from fairorient.core.attempt import Attempt
from fairorient.engines.valuations.local_search import LocalSearch
from fairorient.engines.valuations.oracle import Oracle, solved_charity
from fairorient.engines.valuations.shape import Shape, Valuation
from fairorient.engines.valuations.sweep.ranges import Sweeper, Tally
from fairorient.errors import MethodError
from fairorient.model.findings import Findings
from fairorient.model.goals.valuations import NOTHING_FAIR
from fairorient.runtime.budget import Stopped
from fairorient.runtime.supervision import Poll, addressed

# About a fifth of a second. The first round is shorter under a low threshold for sharing.
_MOST_WORK = 6_000_000
_CHUNKS_PER_WORKER = 3
# A sweep of more valuations begins with a local search, of a node for each so many of them, up to about 0.2 s.
_LEAST_SAMPLED = 1_000_000
_VALUATIONS_A_NODE = 100
_MOST_NODES = 5_000_000
# As powers of 10. A thousand cores at a billion valuations a second each would take 30 years for the first.
_ENDLESS_DIGITS = 21
_UNCOUNTABLE_DIGITS = 300

log = logging.getLogger("fairorient")


def run(attempt: Attempt) -> None:
    attempt.note_use("sweep")
    shape = Shape.of(attempt.instance, attempt.question)
    warning = _warn_if_endless(attempt, shape)
    try:
        _Rounds(attempt, shape).run()
    except Stopped as stopped:
        raise Stopped(stopped.status, stopped.cause or warning) from None


def _warn_if_endless(attempt: Attempt, shape: Shape) -> str | None:
    """Such a sweep may look for a bound until its time limit. Without one it is refused."""
    domain = shape.domain
    slots = shape.slot_count
    digits = slots * math.log10(len(domain.given))
    if digits < _ENDLESS_DIGITS:
        return None
    warning = (
        f"this sweep could never finish: it has {len(domain.given)}^{slots} valuations, about 10^{digits:.0f}; "
        "take fewer values, --symmetric or goal worst"
    )
    if digits > _UNCOUNTABLE_DIGITS:
        raise MethodError(warning)
    if attempt.budget.deadline == math.inf:
        raise MethodError(f"{warning}, or give a time limit to get a bound")
    log.warning("%s", warning)
    return warning


class _Rounds:
    def __init__(self, attempt: Attempt, shape: Shape) -> None:
        self._attempt = attempt
        self._supervisor = attempt.supervisor
        self._shape = shape
        self._sweeper = Sweeper(shape)
        self._tally = self._restored() or Tally(left=[(0, self._sweeper.total)])

    def run(self) -> None:
        attempt = self._attempt
        tally = self._tally
        work = min(self._supervisor.chunk_pairs or _MOST_WORK, _MOST_WORK)
        self._supervisor.progress(tally.counted, self._sweeper.total)
        try:
            if self._sweeper.total > _LEAST_SAMPLED and not tally.counted:
                self._sample()
            self._sweeper.advance(tally, work, attempt.budget.poll)
            while tally.left:
                self._report()
                work = min(2 * work, _MOST_WORK)
                if self._supervisor.chunk_pairs is not None and self._supervisor.workers() > 1:
                    self._share(work)
                else:
                    self._sweeper.advance(tally, work, attempt.budget.poll)
        finally:
            attempt.stats |= {"valuations": self._sweeper.total, "valuations_counted": tally.counted}
            attempt.record(self._findings())

    def _sample(self) -> None:
        """The first valuations in the order of the sweep are all alike, and would give a poor bound at a limit."""
        attempt = self._attempt
        search = LocalSearch(Oracle(self._shape, attempt.budget.poll, attempt.seed))
        for charity, valuation in search.climb(0, min(self._sweeper.total // _VALUATIONS_A_NODE, _MOST_NODES)):
            if solved_charity(self._shape, valuation, attempt.budget.poll) != charity:
                raise AssertionError("two engines differ on the charity of a valuation")
            attempt.record(self._at_least(charity, valuation))

    def _share(self, work: int) -> None:
        tally = self._tally
        count = _CHUNKS_PER_WORKER * self._supervisor.workers()
        tally.split(count)
        chunks = [json.dumps([*span, work]).encode() for span in tally.left[:count]]
        common = addressed("sweep", self._shape.to_bytes())
        outputs = self._supervisor.map_chunks(common, chunks, self._attempt.budget.poll)
        del tally.left[:count]
        for output in outputs:
            tally.add(Tally.from_json(json.loads(output)))
        self._attempt.stats["chunks"] = self._attempt.stats.get("chunks", 0) + len(chunks)

    def _report(self) -> None:
        self._supervisor.progress(self._tally.counted, self._sweeper.total)
        self._attempt.record(self._findings())
        if self._supervisor.checkpoint_due():
            self._supervisor.save_checkpoint(self._signature + json.dumps(self._tally.to_json()).encode())

    def _restored(self) -> Tally | None:
        state = self._supervisor.load_checkpoint()
        if state is None or not state.startswith(self._signature):
            return None
        tally = Tally.from_json(json.loads(state.removeprefix(self._signature)))
        self._attempt.stats["resumed_at_step"] = tally.counted
        return tally

    def _at_least(self, charity: int, valuation: Valuation) -> Findings:
        """Only a finished sweep can say that nothing is fair. Until then that counts as donating all it could."""
        counterexample = self._shape.counterexample(self._attempt.instance, valuation) if charity else None
        bound = min(charity, self._shape.no_charity_helps - 1)
        return Findings(details={"bound": bound, "counterexample": counterexample})

    def _findings(self) -> Findings:
        tally = self._tally
        found = self._at_least(tally.worst, self._sweeper.valuation(tally.worst_rank))
        if tally.left:
            return found
        if tally.counted != self._sweeper.total:
            raise AssertionError(f"the sweep counted {tally.counted} of {self._sweeper.total} valuations")
        histogram = {str(charity): count for charity, count in sorted(tally.histogram.items())}
        value: int | None = tally.worst
        if value == self._shape.no_charity_helps:
            histogram[NOTHING_FAIR] = histogram.pop(str(value))
            value = None
        counterexample = found.details["counterexample"]
        return Findings(details={"histogram": histogram, "value": value, "counterexample": counterexample})

    @functools.cached_property
    def _signature(self) -> bytes:
        return self._shape.signature()


@functools.lru_cache(maxsize=8)
def _sweeper_of(common: bytes, thread: int) -> Sweeper:
    """A helper gets many chunks of one sweep, and finds its automorphisms once. Threads cannot share a search."""
    return Sweeper(Shape.from_bytes(common))


def compute(common: bytes, chunk: bytes, poll: Poll) -> bytes:
    start, stop, work = json.loads(chunk)
    tally = Tally(left=[(start, stop)])
    _sweeper_of(common, threading.get_ident()).advance(tally, work, poll)
    return json.dumps(tally.to_json()).encode()
