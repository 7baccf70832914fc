"""Driving the DP through a plan: limits, large steps, progress and checkpoints."""

import hashlib
import math

import numpy as np

from fairorient.engines.rules import EFX
from fairorient.engines.subproblem import Subproblem
from fairorient.engines.treewidth import chunks, machine, wire
from fairorient.engines.treewidth.machine import MAX_ROWS, NEXT, PAIRS, STARTS, TABLES, TRACED
from fairorient.engines.treewidth.plan import Plan
from fairorient.engines.treewidth.rows import IN_STRIDE, INNER, INNER_ROWS, JOIN, KIND, OUTER, OUTER_ROWS
from fairorient.engines.treewidth.tables import Workshop
from fairorient.runtime.jit import Ints, Rows

_LOCAL_PAIRS = 1 << 15
_WORK = 1 << 19


class Program:
    """Finds the subproblem's best orientation with charity at most `ceiling`, or proves that there is none."""

    def __init__(self, subproblem: Subproblem, plan: Plan, ceiling: int) -> None:
        attempt = subproblem.attempt
        self._subproblem, self._budget, self._supervisor = subproblem, attempt.budget, attempt.supervisor
        self._shared_above = math.inf if self._supervisor.chunk_pairs is None else self._supervisor.chunk_pairs
        # One good alone makes three pairs, from a row that is in no table yet.
        local_pairs = int(max(3, min(_LOCAL_PAIRS, self._shared_above)))
        self._x = machine.start_machine(subproblem.problem, plan, (attempt.rule == EFX), ceiling, local_pairs)
        self._restore(self._supervisor.load_checkpoint())

    def run(self, pairs: float = math.inf) -> None:
        """Go on until the end, or until the next step would bring the row pairs of all steps above this number."""
        try:
            while self._advance(pairs):
                self._supervisor.progress(int(self._x.counts[NEXT]), len(self._x.traced))
                if self._supervisor.checkpoint_due():
                    self._supervisor.save_checkpoint(self._checkpoint())
                self._budget.poll()
        finally:
            count, stats = self._x.counts, self._subproblem.attempt.stats
            stats["max_rows"] = max(stats.get("max_rows", 1), int(count[MAX_ROWS]))
            # The tables on the stack cover different goods, and each begins with its cheapest row.
            self._subproblem.raise_bound(int(self._x.b.pool[count[STARTS : STARTS + count[TABLES]]].sum()))

    def _advance(self, pairs: float) -> bool:
        x = self._x
        status = machine.run_steps(x, _WORK)
        if status == machine.LARGE_STEP:
            if int(x.counts[PAIRS]) + int(x.b.step[OUTER_ROWS]) * int(x.b.step[INNER_ROWS]) > pairs:
                return False
            status = self._large_step()
        if status == machine.NEEDS_ROOM:
            self._make_room(int(x.counts[STARTS + x.counts[TABLES]]) + len(x.b.out), x.local_pairs)
        elif status == machine.EMPTY:
            self._subproblem.raise_bound(x.ceiling + 1)
        elif status == machine.FINISHED:
            self._subproblem.propose(machine.trace_back(x))
        return status not in (machine.EMPTY, machine.FINISHED) and bool(x.counts[PAIRS] <= pairs)

    def _large_step(self) -> int:
        step, stats = self._x.b.step, self._subproblem.attempt.stats
        outer = self._table(step[OUTER], step[OUTER_ROWS])
        inner = self._table(step[INNER], step[INNER_ROWS] if step[KIND] == JOIN else 0)
        if len(outer) * int(step[INNER_ROWS]) > self._shared_above:
            rows, count = chunks.share(step, outer, inner, self._supervisor, self._budget)
            stats["chunks"] = stats.get("chunks", 0) + count
        else:
            rows = Workshop(step, self._budget.poll, self._budget.reserve).join(outer, inner)
        if len(rows) == 0:
            return machine.EMPTY
        start = int(min(step[OUTER], step[INNER]))
        self._make_room(start + rows.size, len(rows))
        self._x.b.pool[start : start + rows.size] = rows.ravel()
        machine.record_step(self._x, len(rows))
        return machine.PAUSED

    def _table(self, start: int, rows: int) -> Rows:
        stride = self._x.b.step[IN_STRIDE]
        return self._x.b.pool[start : start + rows * stride].reshape(rows, stride)

    def _make_room(self, pool_words: int, new_rows: int) -> None:
        x = self._x
        pool, trace = self._at_least(x.b.pool, pool_words), self._at_least(x.trace, int(x.counts[TRACED]) + new_rows)
        self._x = x._replace(b=x.b._replace(pool=pool), trace=trace)

    def _at_least(self, array: Ints, size: int) -> Ints:
        return array if size <= len(array) else self._budget.grown(array, size + size // 2)

    def _identity(self) -> Ints:
        """A digest of all that the tables depend on."""
        x, digest = self._x, hashlib.sha256()
        digest.update(repr((chunks.FORMAT, x.efx, x.ceiling, x.plan.bits)).encode())
        for array in (x.p.agent, x.p.value, x.p.open, x.p.base, x.p.floor, x.plan.kind, x.plan.good, x.plan.place):
            digest.update(array.tobytes())
        return np.frombuffer(digest.digest(), np.int64)

    def _checkpoint(self) -> bytes:
        x, count = self._x, self._x.counts
        arrays = count, x.b.pool[: count[STARTS + count[TABLES]]], x.trace[: count[TRACED]], x.traced[: count[NEXT]]
        return self._identity().tobytes() + wire.encode([array[:, None] for array in arrays], self._budget.poll)

    def _restore(self, checkpoint: bytes | None) -> None:
        identity = self._identity().tobytes() if checkpoint else b""
        if not checkpoint or not checkpoint.startswith(identity):
            return
        saved = [table.ravel() for table in wire.decode(checkpoint[len(identity) :], self._budget.poll)]
        self._make_room(len(saved[1]), len(saved[2]))
        for array, values in zip((self._x.counts, self._x.b.pool, self._x.trace, self._x.traced), saved, strict=True):
            array[: len(values)] = values
        self._subproblem.attempt.stats["resumed_at_step"] = int(self._x.counts[NEXT])
