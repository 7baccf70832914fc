"""Solve a pack of jobs under one lease.

A pack is cut to take about a quarter of a second. When one of its jobs proves slow, the results so far are
stored and the rest goes back to the queue, while the slow job keeps the lease and loses none of its work.
"""

import contextlib
import math
import time
from collections.abc import Sequence

from fairorient import FairOrientError, Instance
from fairorient.runtime.supervision import Poll, Supervisor
from fairorient.solve import ask
from fairorient_db.errors import StoreError
from fairorient_db.queue import checkpoints, leases
from fairorient_db.queue.jobs import Job
from fairorient_db.queue.leases import Pack
from fairorient_db.queue.outcomes import Outcome
from fairorient_worker.context import Context, log, most_bytes, resident_bytes
from fairorient_worker.coordinator import Coordinator, Peers

_AIM_SECONDS = 0.25
_MOST_SECONDS = 0.75
_MOST_JOBS = 5000
_SLOW_SECONDS = 0.3
_DEFER_SECONDS = 1.5
# A checkpoint may take this share of a job's time.
_CHECKPOINT_SHARE = 0.03


def solve_pack(context: Context, lease: int) -> str:
    with context.holding(lease) as row:
        if row is None:
            return "withdrawn"
        pack = context.insist(lambda: context.database.read(leases.load_pack, lease, row.batch_id))
        return _PackRun(context, pack).run()


class _PackRun(Supervisor):
    def __init__(self, context: Context, pack: Pack) -> None:
        self.chunk_pairs = context.settings.chunk_pairs
        self._context, self._database, self._slot, self._pack = context, context.database, context.slot, pack
        self._peers = Peers(context, pack.batch_id)
        self._resident = resident_bytes()
        self._began = time.monotonic()
        self._ended: list[tuple[Job, Outcome]] = []
        self._shrunk = self._deferred = False
        # Of the job at hand:
        self._job: Job
        self._coordinator: Coordinator | None = None
        self._next_review = self._next_checkpoint = math.inf

    def run(self) -> str:
        interrupted = None
        for job in self._pack.jobs:
            if self._slot.must_stop():
                break
            outcome = self._pack.answers.get(job) or self._solve(job)
            if outcome.status == "cancelled":
                interrupted = job, outcome
                break
            if outcome.status == "solved":
                self._pack.answers.learn(job.instance_id, job.question, outcome)
            self._ended.append((job, outcome))
            if self._shrunk or time.monotonic() > self._began + _MOST_SECONDS:
                break
        if self._context.insist(lambda: self._settle(interrupted)):
            return f"{len(self._ended)} of {len(self._pack.jobs)} stored"
        log.warning("lease %d was cancelled or has expired, so its results were refused", self._pack.lease)
        return "refused: the lease is gone"

    def _settle(self, interrupted: tuple[Job, Outcome] | None) -> bool:
        write, lease = self._database.write, self._pack.lease
        if interrupted is None:
            return write(leases.settle, lease, self._ended, pack_size=self._next_size())
        job, outcome = interrupted
        if write(leases.settle, lease, self._ended, keep=job.id):
            write(leases.give_back, lease, job, outcome, defer=self._deferred)
            return True
        write(leases.improve_cancelled, self._pack.batch_id, job, outcome)
        return False

    def _next_size(self) -> int:
        count = max(1, len(self._ended))
        fitting = count * _AIM_SECONDS / max(time.monotonic() - self._began, 1e-6)
        return max(1, min(int(fitting), 16 * count, _MOST_JOBS))

    def _solve(self, job: Job) -> Outcome:
        start, slot = time.monotonic(), self._slot
        self._job, self._coordinator = job, None
        self._next_review = start + _SLOW_SECONDS
        self._next_checkpoint = start + self._context.settings.checkpoint_seconds
        slot.deadline = (
            0 if job.options.time_limit is None else start + 1.25 * job.options.time_limit + 3 + job.m / 50_000
        )
        slot.most_bytes = most_bytes(self._resident + 1000 * job.m, job.options.memory_limit)
        slot.steps, slot.job = 0, job.id
        try:
            instance = Instance.from_content(job.content.encode())
            result = ask(instance, job.question, **job.options.keywords, supervisor=self)
            if self._coordinator:
                result.stats |= self._coordinator.stats()
            return Outcome.of(result)
        except MemoryError:
            status, cause = "memout", "the process ran out of memory"
        except FairOrientError as error:
            status, cause = "failed", str(error)
        except Exception as error:
            log.exception("job %d failed", job.id)
            status, cause = "failed", f"{type(error).__name__}: {error}"
        finally:
            slot.job = 0
        return Outcome(status, method=job.question.method, seconds=time.monotonic() - start, error=cause)

    def cancelled(self) -> bool:
        if time.monotonic() > self._next_review:
            with contextlib.suppress(StoreError):
                self._review()
        return self._deferred or self._slot.must_stop()

    def _review(self) -> None:
        """First hand back the rest of the pack; later, if nobody has come for them, make way for untried jobs."""
        if self._shrunk:
            self._next_review = math.inf
            self._deferred = self._database.read(leases.should_defer, self._pack.batch_id)
        else:
            self._next_review = math.inf if self._pack.alone else time.monotonic() + _DEFER_SECONDS - _SLOW_SECONDS
            self._shrink()

    def _shrink(self) -> None:
        if not self._shrunk:
            self._shrunk = True
            if len(self._pack.jobs) > 1:
                size = self._next_size()
                self._database.write(leases.settle, self._pack.lease, self._ended, keep=self._job.id, pack_size=size)

    def progress(self, done: int, total: int) -> None:
        self._slot.steps_done, self._slot.steps = done, total

    def workers(self) -> int:
        return self._peers.count()

    def map_chunks(self, common: bytes, chunks: Sequence[bytes], poll: Poll) -> list[bytes]:
        if self._coordinator is None:
            self._coordinator = Coordinator(self._context, self._peers, self._pack.lease, self._job.id, self._shrink)
        return self._coordinator.map(common, chunks, poll)

    def checkpoint_due(self) -> bool:
        return time.monotonic() > self._next_checkpoint

    def save_checkpoint(self, state: bytes) -> None:
        start = time.monotonic()
        try:
            self._database.write(checkpoints.save, self._pack.lease, self._job.id, state)
        except StoreError as error:
            log.warning("job %d goes on without a new checkpoint: %s", self._job.id, error)
        pause = max(self._context.settings.checkpoint_seconds, (time.monotonic() - start) / _CHECKPOINT_SHARE)
        self._next_checkpoint = time.monotonic() + pause

    def load_checkpoint(self) -> bytes | None:
        if self._job.id not in self._pack.checkpointed:
            return None
        log.warning("job %d goes on from its checkpoint", self._job.id)
        return self._context.insist(lambda: self._database.read(checkpoints.load, self._job.id))
