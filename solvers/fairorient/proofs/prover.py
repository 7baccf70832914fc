"""The stages of proving a lower bound on the charity of a graph, within one budget.

Clauses come first: they stay near the donated goods, and outside checkers read them. They cannot count, so once they
have had a head start, the linear prover gets a share of the time. The first proof to be finished is taken.
"""

import contextlib
import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from fairorient.core.edge_ends import CHARITY
from fairorient.core.rules import RULES
from fairorient.core.verification import UNFAIR, verified_charity
from fairorient.model.fairness import NOTIONS
from fairorient.model.findings import letters, side_bytes
from fairorient.model.instance import Instance
from fairorient.model.verifier import verify
from fairorient.proofs.checker import Graph, Market, Refusal
from fairorient.proofs.claims import Claim
from fairorient.proofs.closed_ends import hopeless_ends, lost_goods
from fairorient.proofs.graphs import isolated_names
from fairorient.proofs.groups import Groups
from fairorient.proofs.linear.certification import owners_found, proof_parts, prover_for
from fairorient.proofs.linear.prover import BetterFound, LinearProver
from fairorient.runtime import clock
from fairorient.runtime.budget import Budget, Stopped
from fairorient.runtime.supervision import Supervisor
from fairorient.solve import solve

_POLL_EVERY = 4096
_LEAST_GUIDE_SECONDS = 0.1
# A linear proof that is much shorter than the one by clauses is mostly found within this time.
_EQUAL_SECONDS = 1.0
# As a multiple of the linear prover's last turn.
_LONGEST_WAIT = 7.0
_HEAD_START_SECONDS = 0.02
_HEAD_START_SECONDS_A_GOOD = 1e-4


class Proof(NamedTuple):
    bound: int
    #: The certificate's keys `closed` and `steps`, or else `proof`, where they are needed.
    parts: dict[str, Any]
    #: Why the bound falls short, if it does for want of time or memory.
    stop: Stopped | None = None
    #: A fair orientation that donates less than the bound that was asked for, if one was met.
    refuting: str | None = None


def is_fair(instance: Instance, sides: str, fairness: str) -> bool:
    packed = instance.packed
    if packed.exact is not None or fairness not in RULES or len(sides) != instance.m:
        return bool(verify(instance, instance.owners(sides), fairness))
    array = np.frombuffer(bytearray(side_bytes(sides)), np.int8)
    return verified_charity(packed.goods, packed.n, instance.n - packed.n, array, RULES[fairness]) != UNFAIR


class _PolledGraph(Graph):
    """Whatever builds on it heeds the budget."""

    def __init__(self, instance: Instance, budget: Budget) -> None:
        self._budget = budget
        self._next_poll = math.inf
        super().__init__(instance.edges, isolated_names(instance))

    def spend(self, work: int) -> None:
        self.allowance -= work
        if self.allowance < self._next_poll:
            super().spend(0)
            self._next_poll = max(0, self.allowance - _POLL_EVERY)
            self._budget.poll()


class _Cancelling(Supervisor):
    """For a solve on the side, whose findings are not the job's."""

    def __init__(self, supervisor: Supervisor) -> None:
        self._supervisor = supervisor

    def cancelled(self) -> bool:
        return self._supervisor.cancelled()


class _Overtaken(Exception):
    """The linear prover has finished first."""


class _SharedBudget(Budget):
    """From some time on, a poll gives a turn to a rival. At first that gets half of the time, and later ever less."""

    rival: Callable[[], None] | None = None
    next_turn = math.inf
    _rival_seconds = 0.0

    def poll(self) -> None:
        super().poll()
        start = clock.now()
        if self.rival is not None and start > self.next_turn:
            self.next_turn = math.inf  # The rival polls too.
            self.rival()
            seconds = clock.now() - start
            self._rival_seconds += seconds
            wait = min(max(1.0, (self._rival_seconds / _EQUAL_SECONDS) ** 2), _LONGEST_WAIT)
            self.next_turn = clock.now() + wait * seconds


class Prover:
    def __init__(
        self,
        claim: Claim,
        seconds: float | None,
        megabytes: float | None,
        supervisor: Supervisor,
        *,
        linear: bool = True,
    ) -> None:
        """The claim's orientation is fair, the better the faster. Unless `linear`, the proof is of clauses."""
        self._claim = claim
        self._instance = claim.instance
        self._notion = NOTIONS[claim.question.fairness]
        self._budget = _SharedBudget(math.inf if seconds is None else clock.now() + seconds, megabytes, supervisor)
        self._megabytes = megabytes
        self._supervisor = supervisor
        supervisor.began(self._budget)
        self._closed: list[int] = []
        self._lost = 0
        self._groups: Groups | None = None
        self._linear: LinearProver | None = None
        self._linear_proof: Proof | None = None
        if linear:
            self._budget.rival = self._take_linear_turn
            self._budget.next_turn = clock.now() + _HEAD_START_SECONDS + _HEAD_START_SECONDS_A_GOOD * claim.instance.m

    def prove(self, solving_seconds: float) -> Proof:
        """Without an orientation, about as long is spent on finding one as on solving."""
        bound = self._claim.bound
        stop = None
        try:
            self._prove(bound, self._claim.sides, solving_seconds)
        except _Overtaken:
            pass
        except Stopped as stopped:
            stop = stopped
        except (Refusal, MemoryError):
            stop = Stopped("memout", "the formula would be too large to check")
        if stop is not None and stop.status == "memout":
            self._go_on_linearly()
        if self._linear_proof is not None:
            return self._linear_proof
        parts: dict[str, Any] = {"closed": self._closed} if self._closed else {}
        if self._groups is None:
            return Proof(bound=self._lost, parts=parts, stop=stop)
        guide = self._groups.guide.sides
        return Proof(
            bound=self._lost + self._groups.count,
            parts=parts | {"steps": self._groups.steps},
            stop=stop,
            refuting=letters(np.frombuffer(guide, np.int8)) if guide.count(CHARITY) < bound else None,
        )

    def _go_on_linearly(self) -> None:
        self._budget.next_turn = math.inf
        with contextlib.suppress(_Overtaken, Stopped):
            while self._budget.rival is not None:
                self._take_linear_turn()

    def _take_linear_turn(self) -> None:
        claim = self._claim
        try:
            if self._linear is None:
                self._linear = prover_for(claim, Market(claim.stated()), self._budget, cores=False)
            proof = self._linear.take_turn()
        except BetterFound as found:
            self._linear_proof = Proof(0, {}, refuting=self._instance.sides(owners_found(claim, found)))
            raise _Overtaken from None
        except (Stopped, Refusal, MemoryError):  # If the budget has run out, the next poll says so too.
            self._budget.rival = self._linear = None
            return
        if proof is not None:
            self._linear_proof = Proof(claim.bound, proof_parts(claim, proof))
            raise _Overtaken

    def _prove(self, bound: int, sides: str | None, solving_seconds: float) -> None:
        graph = _PolledGraph(self._instance, self._budget)
        if self._notion.name == "ef":
            self._close_ends(graph, bound)
        if self._lost == bound:
            return
        if sides is None:
            sides = self._find_guide(solving_seconds)
        self._groups = Groups(graph, self._notion, side_bytes(sides), self._budget)
        self._groups.find(bound - self._lost)

    def _find_guide(self, solving_seconds: float) -> str:
        left = max(0.0, self._budget.deadline - clock.now())
        seconds = min(max(_LEAST_GUIDE_SECONDS, 2 * solving_seconds), left / 4)
        supervisor = _Cancelling(self._supervisor)
        result = solve(
            self._instance, self._notion.name, time_limit=seconds, memory_limit=self._megabytes, supervisor=supervisor
        )
        return result.sides or ""

    def _close_ends(self, graph: Graph, bound: int) -> None:
        """No more of them than the bound needs."""
        closed = hopeless_ends(graph, self._budget)
        lost = lost_goods(closed)
        if len(lost) >= bound:
            last = lost[bound - 1]
            del closed[1 + max(closed.index(2 * last), closed.index(2 * last + 1)) :]
        for end in closed:
            graph.closed[end] = True
        self._closed = closed
        self._lost = min(len(lost), bound)
