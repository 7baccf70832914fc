"""Goal `sweep` in rounds: ranges go out as chunks, and come back with a tally and with what is left of them.

A chunk does a bounded amount of work, and is a pure function of its bytes. Only whole rounds are added to the tally,
and a checkpoint is the tally with the ranges that are left. So no kill can lose a valuation or count it twice.
"""

import functools
import hashlib
import json
import logging
import math

from fairorient.core.attempt import Attempt
from fairorient.engines.valuations.domain import Ends, Solver, domain_of, graph_of, isolated_agents
from fairorient.engines.valuations.nested import nested_solver
from fairorient.engines.valuations.sweep.ranges import Sweeper, Tally, require_common_unit
from fairorient.errors import MethodError
from fairorient.model.editions import EDITION
from fairorient.model.findings import Findings
from fairorient.model.question import Question
from fairorient.runtime.budget import Stopped
from fairorient.runtime.supervision import FOREIGN_CHUNK, Poll, addressed

# Raise this when ranks change their meaning: a worker of another release must refuse a chunk, not misread it.
FORMAT = 1
# About a fifth of a second. The first round is shorter under a low threshold for sharing.
_MOST_WORK = 6_000_000
_CHUNKS_PER_WORKER = 3
# As powers of 10. A thousand cores at a billion valuations a second each would take 30 years for the first.
_ENDLESS_DIGITS = 21
_UNCOUNTABLE_DIGITS = 300

log = logging.getLogger("fairorient")


def run(attempt: Attempt) -> None:
    attempt.note_use("sweep")
    require_common_unit(domain_of(attempt.question))
    graph = graph_of(attempt.instance)
    warning = _warn_if_endless(attempt, graph)
    try:
        _Rounds(attempt, graph).run()
    except Stopped as stopped:
        raise Stopped(stopped.status, stopped.cause or warning) from None


def _warn_if_endless(attempt: Attempt, graph: list[Ends]) -> str | None:
    """Such a sweep may look for a bound until its time limit. Without one it is refused."""
    domain = domain_of(attempt.question)
    slots = domain.slot_count(graph)
    digits = slots * math.log10(len(domain.given))
    if digits < _ENDLESS_DIGITS:
        return None
    warning = (
        f"this sweep could never finish: it has {len(domain.given)}^{slots} valuations, about 10^{digits:.0f}; "
        "take fewer values, --symmetric or goal always"
    )
    if digits > _UNCOUNTABLE_DIGITS:
        raise MethodError(warning)
    if attempt.budget.deadline == math.inf:
        raise MethodError(f"{warning}, or give a time limit to get a bound")
    log.warning("%s", warning)
    return warning


def _solver(question: Question, isolated: int, poll: Poll) -> Solver:
    return nested_solver(Question(fairness=question.fairness, goal="charity"), isolated, poll)


class _Rounds:
    def __init__(self, attempt: Attempt, graph: list[Ends]) -> None:
        self._attempt = attempt
        self._supervisor = attempt.supervisor
        self._graph = graph
        self._isolated = isolated_agents(attempt.instance)
        self._domain = domain_of(attempt.question)
        self._sweeper = Sweeper(graph, self._isolated, self._domain)
        self._tally = self._restored() or Tally(left=[(0, self._sweeper.total)])

    def run(self) -> None:
        attempt = self._attempt
        tally = self._tally
        solve = _solver(attempt.question, self._isolated, attempt.budget.poll)
        work = min(self._supervisor.chunk_pairs or _MOST_WORK, _MOST_WORK)
        self._supervisor.progress(tally.counted, self._sweeper.total)
        try:
            self._sweeper.advance(tally, work, solve, attempt.budget.poll)
            while tally.left:
                self._report()
                work = min(2 * work, _MOST_WORK)
                if self._supervisor.chunk_pairs is not None and self._supervisor.workers() > 1:
                    self._share(work)
                else:
                    self._sweeper.advance(tally, work, solve, attempt.budget.poll)
        finally:
            attempt.stats |= {"valuations": self._sweeper.total, "valuations_counted": tally.counted}
            attempt.record(self._findings())

    def _share(self, work: int) -> None:
        tally = self._tally
        count = _CHUNKS_PER_WORKER * self._supervisor.workers()
        tally.split(count)
        chunks = [json.dumps([*span, work]).encode() for span in tally.left[:count]]
        outputs = self._supervisor.map_chunks(addressed("sweep", self._common), chunks, self._attempt.budget.poll)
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

    def _findings(self) -> Findings:
        tally = self._tally
        counterexample = None
        if tally.worst:
            counterexample = self._domain.edges(self._attempt.instance, self._sweeper.valuation(tally.worst_rank))
        if tally.left:
            return Findings(details={"bound": tally.worst, "counterexample": counterexample})
        if tally.counted != self._sweeper.total:
            raise AssertionError(f"the sweep counted {tally.counted} of {self._sweeper.total} valuations")
        histogram = {str(charity): count for charity, count in sorted(tally.histogram.items())}
        return Findings(details={"histogram": histogram, "value": tally.worst, "counterexample": counterexample})

    @functools.cached_property
    def _common(self) -> bytes:
        return json.dumps([FORMAT, self._attempt.question.key, self._graph, self._isolated]).encode()

    @functools.cached_property
    def _signature(self) -> bytes:
        """No attempt goes on from another edition's tally, since that edition may be withdrawn."""
        return hashlib.sha256(f"{EDITION} ".encode() + self._common).digest()


@functools.lru_cache(maxsize=1)
def _unpacked(common: bytes) -> tuple[Sweeper, Question, int]:
    """A helper gets many chunks of one sweep, and finds its automorphisms once."""
    version, key, graph, isolated = json.loads(common)
    if version != FORMAT:
        raise ValueError(FOREIGN_CHUNK)
    question = Question.from_key(key)
    return Sweeper([(u, v) for u, v in graph], isolated, domain_of(question)), question, isolated


def compute(common: bytes, chunk: bytes, poll: Poll) -> bytes:
    sweeper, question, isolated = _unpacked(common)
    start, stop, work = json.loads(chunk)
    tally = Tally(left=[(start, stop)])
    sweeper.advance(tally, work, _solver(question, isolated, poll), poll)
    return json.dumps(tally.to_json()).encode()
