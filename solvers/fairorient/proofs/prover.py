"""The stages of proving a lower bound, within one budget."""

import math
from typing import Any, NamedTuple

import numpy as np

from fairorient.core.edge_ends import CHARITY
from fairorient.core.rules import RULES
from fairorient.core.verification import UNFAIR, verified_charity
from fairorient.model.fairness import NOTIONS
from fairorient.model.findings import letters, side_bytes
from fairorient.model.instance import Instance
from fairorient.model.verifier import verify
from fairorient.proofs.checker import Graph, Refusal
from fairorient.proofs.closed_ends import hopeless_ends, lost_goods
from fairorient.proofs.graphs import isolated_names
from fairorient.proofs.groups import Groups
from fairorient.runtime import clock
from fairorient.runtime.budget import Budget, Stopped
from fairorient.runtime.supervision import Supervisor
from fairorient.solve import solve

_POLL_EVERY = 4096
_LEAST_GUIDE_SECONDS = 0.1


class Proof(NamedTuple):
    bound: int
    #: The certificate's keys `closed` and `steps`, where they are needed.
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


class Prover:
    def __init__(
        self, instance: Instance, fairness: str, seconds: float | None, megabytes: float | None, supervisor: Supervisor
    ) -> None:
        self._instance = instance
        self._notion = NOTIONS[fairness]
        self._budget = Budget(math.inf if seconds is None else clock.now() + seconds, megabytes, supervisor)
        self._megabytes = megabytes
        self._supervisor = supervisor
        supervisor.began(self._budget)
        self._closed: list[int] = []
        self._lost = 0
        self._groups: Groups | None = None

    def prove(self, bound: int, sides: str | None, solving_seconds: float) -> Proof:
        """`sides` is a fair orientation, the better the faster. Without one, about as long is spent on finding one."""
        stop = None
        try:
            self._prove(bound, sides, solving_seconds)
        except Stopped as stopped:
            stop = stopped
        except (Refusal, MemoryError):
            stop = Stopped("memout", "the formula would be too large to check")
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
