"""The workers' side of the library's seam: what happens while a job is being solved."""

import contextlib
import time
from collections.abc import Callable, Sequence
from typing import Any

from fairorient.model.findings import Findings
from fairorient.runtime import clock
from fairorient.runtime.supervision import Poll, Supervisor
from fairorient_db.errors import StoreError
from fairorient_db.queue import checkpoints, findings, leases
from fairorient_db.queue.findings import Point
from fairorient_db.queue.jobs import NOTHING_FOUND, Job
from fairorient_db.queue.leases import Pack
from fairorient_worker.context import Context, log
from fairorient_worker.coordinator import Coordinator, Peers

_SLOW_SECONDS = 0.3
_DEFER_SECONDS = 1.5
_REVIEW_SECONDS = 0.05
_SAVE_SECONDS = 0.5
# Saving findings, or a checkpoint, may take this share of a job's time.
_SAVING_SHARE = 0.03
# Of the points of a history that are within this share of the time so far, only the last is kept.
_RESOLUTION = 0.01
_MOST_STEPS = 2**63 - 1


class JobSupervisor(Supervisor):
    """For one job of a pack after another. `leave_pack` gives the job at hand the lease to itself."""

    def __init__(self, context: Context, pack: Pack, leave_pack: Callable[[int], None]) -> None:
        self.chunk_pairs = context.settings.chunk_pairs
        self._context = context
        self._database = context.database
        self._slot = context.slot
        self._pack = pack
        self._leave_pack = leave_pack
        self._peers = Peers(context, pack.batch_id)
        #: The job at hand has stopped, to go behind the untried ones.
        self.deferred = False
        self._job: Job
        self._reset()

    def _reset(self) -> None:
        self.coordinator: Coordinator | None = None
        self._budget: Any = None
        self._may_defer = not self._pack.alone
        self._unsaved: Findings | None = None
        self._history: list[Point] = []
        self._last_point: Point | None = None
        self._first_step: tuple[int, float] | None = None
        # By the time of this attempt:
        self._next_review = _REVIEW_SECONDS
        self._next_save = _SLOW_SECONDS
        self._next_checkpoint = self._context.settings.checkpoint_seconds

    def begin_job(self, job: Job) -> None:
        """Most jobs of a large batch are answered before their solve has a budget, and leave nothing to reset."""
        self._job = job
        if self._budget or self.coordinator or self._unsaved is not None:
            self._reset()

    def certifying(self, findings: Findings) -> None:
        """The job at hand has these as its answer. It is not put off any more, which would part it from its result."""
        self._may_defer = False
        self.improved(findings)

    def began(self, budget: Any) -> None:
        self._budget = budget
        self._budgeted = self._slot.first_limits.seconds, self._slot.frozen_seconds

    def cancelled(self) -> bool:
        if self._slot.seconds() > self._next_review:
            self._review()
        return self.deferred or self._slot.must_stop()

    def _review(self) -> None:
        slot = self._slot
        self._next_review = slot.seconds() + _REVIEW_SECONDS
        if slot.seconds() > _SLOW_SECONDS:
            with contextlib.suppress(StoreError):
                self._make_way()
        if slot.suspended == slot.lease:
            self._park()
        elif slot.seconds() > self._next_save:
            self._save_findings()
        if self._budget is not None:
            self._update_budget()

    def _update_budget(self) -> None:
        """Its clock is the more exact, but knows nothing of a new limit, or of being frozen by force."""
        slot = self._slot
        self._budget.set_ceiling(slot.resident + slot.limits.megabytes * 2**20)
        if (slot.limits.seconds, slot.frozen_seconds) != self._budgeted:
            self._budgeted = slot.limits.seconds, slot.frozen_seconds
            self._budget.set_time_left(slot.limits.seconds - slot.earlier_seconds - slot.seconds())

    def _make_way(self) -> None:
        """First hand back the rest of the pack; later, if nobody has come for them, go behind the untried jobs."""
        self._leave_pack(self._job.id)
        if self._may_defer and self._slot.seconds() > _DEFER_SECONDS:
            self._may_defer = False
            self.deferred = self._database.read(leases.should_defer, self._pack.batch_id)

    def _park(self) -> None:
        """Wait at a point where the keeper can freeze this process, and with it any thread of a native search."""
        slot = self._slot
        self._save_findings()
        self._database.close()
        with clock.paused():
            slot.parked = True
            while slot.suspended == slot.lease and not slot.must_stop():
                time.sleep(0.01)
            slot.parked = False

    def earlier_findings(self) -> Findings | None:
        return None if self._job.findings is NOTHING_FOUND else self._job.findings

    def improved(self, findings: Findings) -> None:
        self._unsaved = findings
        point = Point.of(self._job.seconds + self._slot.seconds(), findings)
        if self._last_point is None or point[1:] != self._last_point[1:]:
            if len(self._history) > 1 and point.seconds < (1 + _RESOLUTION) * self._history[-2].seconds:
                self._history.pop()
            self._history.append(point)
            self._last_point = point
        if self._slot.seconds() > self._next_save:
            self._save_findings()

    def _save_findings(self) -> None:
        if self._unsaved is None:
            return
        start = self._slot.seconds()
        with contextlib.suppress(StoreError):
            self._database.write(findings.save, self._pack.lease, self._job.id, self._unsaved, self._history)
            self._unsaved = None
            self._history = []
        self._next_save = self._after_saving(start, _SAVE_SECONDS)

    def _after_saving(self, start: float, least_pause: float) -> float:
        now = self._slot.seconds()
        return now + max(least_pause, (now - start) / _SAVING_SHARE)

    def progress(self, done: int, total: int) -> None:
        slot = self._slot
        self._first_step = self._first_step or (done, slot.seconds())
        first, since = self._first_step
        slot.seconds_left = 0
        if done > first:
            slot.seconds_left = (total - done) / (done - first) * (slot.seconds() - since)
        size = max(1, -(-total // _MOST_STEPS))
        slot.step_size = size
        slot.steps_done = done // size
        slot.steps = total // size

    def workers(self) -> int:
        return 1 + self._peers.capacity(self._job.id).spare

    def map_chunks(self, common: bytes, chunks: Sequence[bytes], poll: Poll) -> list[bytes]:
        if self.coordinator is None:
            self.coordinator = Coordinator(self._context, self._peers, self._pack.lease, self._job.id, self._leave_pack)
        return self.coordinator.map(common, chunks, poll)

    def checkpoint_due(self) -> bool:
        return self._slot.seconds() > self._next_checkpoint

    def save_checkpoint(self, state: bytes) -> None:
        start = self._slot.seconds()
        try:
            self._leave_pack(self._job.id)
            self._database.write(checkpoints.save, self._pack.lease, self._job.id, state)
        except StoreError as error:
            log.warning("job %d goes on without a new checkpoint: %s", self._job.id, error)
        self._next_checkpoint = self._after_saving(start, self._context.settings.checkpoint_seconds)

    def load_checkpoint(self) -> bytes | None:
        if self._job.id not in self._pack.checkpointed:
            return None
        log.warning("job %d goes on from its checkpoint", self._job.id)
        return self._context.insist(lambda: self._database.read(checkpoints.load, self._job.id))
