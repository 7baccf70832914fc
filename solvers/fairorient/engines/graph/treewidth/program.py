"""Driving the machine through a plan: work, room, shared steps, progress and checkpoints."""

import hashlib
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fairorient.core.attempt import Attempt
from fairorient.engines.graph.treewidth import chunks, machine, wire
from fairorient.engines.graph.treewidth.counts import number_of
from fairorient.engines.graph.treewidth.layout import COST
from fairorient.engines.graph.treewidth.machine import Machine, Progress, Table, pool_wanted
from fairorient.engines.graph.treewidth.plan import Plan
from fairorient.engines.graph.treewidth.schedule import HEIGHT
from fairorient.engines.graph.treewidth.step import BEGIN, DONE
from fairorient.engines.graph.treewidth.workspace import new_workspace, with_out, with_room
from fairorient.model.editions import EDITION
from fairorient.runtime.jit import Flags

NANOSECONDS_PER_WORK = 30

_NEVER = 1 << 62
_FIRST_POOL_WORDS = 1 << 12
# Each row that travels costs as much as some tens of row pairs. So a count shares a join only if its inner table has
# a row for each so many pairs of the threshold: 50 rows by default.
_THRESHOLD_PER_INNER_ROW = 20_000


class Program:
    """One run of the DP: finds a cheapest orientation of cost at most `ceiling`, if there is one, or counts them."""

    def __init__(self, attempt: Attempt, plan: Plan, ceiling: int) -> None:
        self.is_over = False
        self.is_empty = False
        self._attempt = attempt
        self._plan = plan
        self._arithmetic = plan.arithmetic
        # Whether chunks and checkpoints can hold its tables. Payments take many short runs, which need neither.
        self._can_travel = plan.arithmetic.is_compiled and not plan.layout.pays
        self._x = self._new_machine()
        self._step = plan.arithmetic.fields(self._x.w.step)
        self._progress = plan.arithmetic.fields(self._x.progress)
        self._progress.ceiling = ceiling
        self._make_room(_FIRST_POOL_WORDS, 0)
        if self._can_travel and (checkpoint := attempt.supervisor.load_checkpoint()):
            self._restore(checkpoint)

    def _new_machine(self) -> Machine:
        plan = self._plan
        arithmetic = plan.arithmetic
        steps = plan.task.schedule.steps
        threshold = self._attempt.supervisor.chunk_pairs
        trace_size = 0 if plan.layout.counting else 4 * steps
        return Machine(
            task=plan.task,
            w=new_workspace(arithmetic, plan.layout, plan.limits, plan.task.pay.levels),
            progress=arithmetic.single(Progress),
            tables=arithmetic.records(Table, HEIGHT),
            pool_size=0,
            local_pairs=_NEVER if threshold is None or not self._can_travel else threshold,
            trace=np.empty(trace_size, arithmetic.word),
            trace_size=trace_size,
            trace_starts=arithmetic.zeros(steps),
            swapped=arithmetic.zeros(steps, np.int8),
        )

    def lower_ceiling(self, ceiling: int) -> None:
        self._progress.ceiling = min(self._progress.ceiling, ceiling)

    @property
    def least_cost(self) -> int:
        """No orientation costs less. When the run is over and not empty, this is the cost of `sides`."""
        beyond = int(self._progress.ceiling) + 1
        if self.is_empty:
            return beyond
        # The tables on the stack cover different goods, and each begins with its cheapest row.
        starts = (self._x.tables[table].start for table in range(self._progress.tables))
        return min(beyond, sum(int(self._x.w.pool[start + COST]) for start in starts))

    def sides(self) -> Flags:
        sides = np.empty(self._plan.task.p.m, np.int8)
        trace_back = self._arithmetic.choose(machine.trace_back_compiled, machine.trace_back)
        trace_back(self._x, self._arithmetic.zeros(HEIGHT + 1), sides)
        return sides

    def count(self) -> int:
        if self.is_empty:
            return 0
        return number_of(self._x.w.pool[self._plan.layout.packed_width : self._x.tables[0].stride].tolist())

    def run(self, work: float = math.inf) -> float:
        """Go on until the run is over or about this much work is done. Returns how much was."""
        supervisor = self._attempt.supervisor
        start = int(self._step.nanoseconds)
        deadline = start + work * NANOSECONDS_PER_WORK / self._arithmetic.slowdown
        if self._has_barely_begun_a_large_step() and self._is_worth_sharing(deadline):
            self._step.phase = BEGIN
        try:
            while not self.is_over and self._step.nanoseconds < deadline:
                self._attempt.budget.poll()
                self._advance(deadline)
                supervisor.progress(int(self._progress.step), self._plan.task.schedule.steps)
                if self._can_travel and not self.is_over and supervisor.checkpoint_due():
                    supervisor.save_checkpoint(self._checkpoint())
        finally:
            stats = self._attempt.stats
            stats["max_rows"] = max(stats.get("max_rows", 1), int(self._progress.max_rows))
        return (int(self._step.nanoseconds) - start) * self._arithmetic.slowdown / NANOSECONDS_PER_WORK

    def _advance(self, deadline: float) -> None:
        length = chunks.NANOSECONDS_BETWEEN_POLLS // self._arithmetic.slowdown
        pause = math.ceil(min(deadline, int(self._step.nanoseconds) + length))
        run_steps = self._arithmetic.choose(machine.run_steps_compiled, machine.run_steps)
        status = run_steps(self._x, pause, False)
        while status == machine.LARGE_STEP and not self._is_worth_sharing(deadline):
            status = run_steps(self._x, pause, True)
        if status == machine.LARGE_STEP:
            self._share()
        elif status == machine.NEEDS_ROOM and self._step.phase == DONE:
            self._make_room(int(self._step.made * self._step.stride), int(self._step.made))
        elif status == machine.NEEDS_ROOM:
            self._x = self._x._replace(w=with_room(self._x.w, self._step, self._attempt.budget.reserve))
        self.is_empty = status == machine.EMPTY
        self.is_over = status in (machine.EMPTY, machine.FINISHED)

    def _has_barely_begun_a_large_step(self) -> bool:
        """As when an earlier turn was too short to share it."""
        step = self._step
        is_large = int(step.outer_rows) * int(step.inner_rows) > self._x.local_pairs
        return is_large and bool(step.phase != DONE and 2 * step.tile < step.outer_rows)

    def _is_worth_sharing(self, deadline: float) -> bool:
        """A shared step cannot pause, so it must fit in the work that is left. A count has no rival to wait for."""
        step = self._step
        if self._plan.layout.counting:
            return bool(step.inner_rows * _THRESHOLD_PER_INNER_ROW >= self._x.local_pairs)
        pairs = int(step.outer_rows) * int(step.inner_rows)
        return bool(step.nanoseconds + pairs * NANOSECONDS_PER_WORK <= deadline)

    def _share(self) -> None:
        """Leave the step as if the machine had just computed it."""
        attempt = self._attempt
        shared = chunks.SharedStep(self._x.w, attempt.supervisor, attempt.budget)
        rows = shared.rows()
        attempt.stats["chunks"] = attempt.stats.get("chunks", 0) + shared.chunks
        if rows.size > self._x.w.out_size:
            self._x = self._x._replace(w=with_out(self._x.w, rows.ravel()))
        else:
            self._x.w.out[: rows.size] = rows.ravel()
        self._step.made, self._step.stride = rows.shape
        self._step.nanoseconds += shared.nanoseconds
        self._step.phase = DONE

    def _make_room(self, words: int, rows: int) -> None:
        """For one more table on the stack."""
        layout = self._plan.layout
        wanted = pool_wanted(int(self._progress.pool_used) + words, layout.packed_width, layout.wide_width)
        pool = self._at_least(self._x.w.pool, wanted)
        trace = self._at_least(self._x.trace, 0 if layout.counting else int(self._progress.trace_used) + rows)
        self._x = self._x._replace(
            w=self._x.w._replace(pool=pool), pool_size=len(pool), trace=trace, trace_size=len(trace)
        )

    def _at_least(self, array: NDArray[Any], size: int) -> NDArray[Any]:
        return array if size <= len(array) else self._attempt.budget.grown(array, size + size // 2)

    def _identity(self) -> bytes:
        """A digest of all that the tables depend on, but for the ceiling."""
        task = self._plan.task
        digest = hashlib.sha256(repr((EDITION, chunks.FORMAT, self._plan.layout, task.donates)).encode())
        problem = (task.p.agent, task.p.value, task.p.open, task.p.base, task.p.floor, task.cost, task.debt)
        for array in (*problem, task.schedule.kind, task.schedule.good, task.schedule.slot):
            digest.update(array.tobytes())
        return digest.digest()

    def _state(self) -> list[NDArray[Any]]:
        """Views of what a checkpoint holds. The first says how long the others are."""
        x: Any = self._x
        progress = self._progress
        traced_steps = 0 if self._plan.layout.counting else progress.step
        return [
            np.atleast_1d(x.progress).view(np.int64),
            x.tables.view(np.int64),
            x.w.pool[: progress.pool_used],
            x.trace[: progress.trace_used],
            x.trace_starts[:traced_steps],
            x.swapped[:traced_steps],
        ]

    def _checkpoint(self) -> bytes:
        return self._identity() + wire.encode([array[:, None] for array in self._state()], self._attempt.budget.poll)

    def _restore(self, checkpoint: bytes) -> None:
        """Tables pruned by a higher ceiling serve a lower one, and not the other way round."""
        identity = self._identity()
        if not checkpoint.startswith(identity):
            return
        saved = [table.ravel() for table in wire.decode(checkpoint[len(identity) :], self._attempt.budget.poll)]
        ceiling = int(self._progress.ceiling)
        if saved[0].view(Progress.dtype)[0].ceiling < ceiling:
            return
        self._state()[0][:] = saved[0]
        self._make_room(0, 0)
        for array, values in zip(self._state(), saved, strict=True):
            array[:] = values
        self.lower_ceiling(ceiling)
        self._attempt.stats["resumed_at_step"] = int(self._progress.step)
