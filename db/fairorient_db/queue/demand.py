"""The work that one worker could do next, and the order in which batches deserve it."""

import functools
from collections.abc import Sequence
from typing import Any, NamedTuple

from sqlalchemy import Connection, Integer, Row, bindparam, func, select

from fairorient_db.storage import bulk
from fairorient_db.storage.database import now
from fairorient_db.storage.schema import batches, chunks, jobs, leases, queue, rounds, workers

_ACTIVE = (leases.c.kind == "pack") & ~leases.c.suspended
_OF_BATCH = leases.c.batch_id == batches.c.id
_BATCHES = select(
    batches.c.id,
    batches.c.priority,
    batches.c.served_at,
    select(func.count()).where(_OF_BATCH, _ACTIVE).scalar_subquery().label("share"),
    select(func.max(leases.c.turn_at)).where(_OF_BATCH, leases.c.suspended).scalar_subquery().label("suspended_at"),
).where(batches.c.pending > 0, batches.c.state == "open")
_HELD = (
    select(leases, queue.c.suspect, queue.c.least_turn, jobs.c.time_limit)
    .select_from(leases.outerjoin(queue, queue.c.job_id == leases.c.job_id).outerjoin(jobs))
    .where(leases.c.worker == bindparam("worker"))
    .order_by(leases.c.turn_at)
)
_WORKER = select(workers).where(workers.c.name == bindparam("worker"))
_RUNNING = select(leases.c.job_id).where(_ACTIVE, leases.c.job_id.is_not(None))


def twins_query(running_jobs: Any) -> Any:
    """A job waits while the same question runs under the same limits, and then reuses the answer."""
    running = jobs.alias("running")
    twin = jobs.alias("twin")
    same = [running.c[name] == twin.c[name] for name in ("instance_id", "question")]
    same += [running.c[name].is_not_distinct_from(twin.c[name]) for name in ("time_limit", "memory_limit")]
    return select(twin.c.id, running.c.id.label("running")).where(running.c.id.in_(running_jobs), ~twin.c.fresh, *same)


def _waiting_query() -> Any:
    twins = twins_query(bindparam("running", expanding=True))
    query = select(queue.c.job_id, queue.c.m, queue.c.alone, queue.c.strikes)
    query = query.where(queue.c.batch_id == bindparam("batch"), queue.c.lease_id.is_(None))
    query = query.where(queue.c.job_id.not_in(twins.with_only_columns(twins.selected_columns.id)))
    query = query.where(~queue.c.suspect | bindparam("suspects"))
    return query.order_by(queue.c.alone, queue.c.job_id).limit(bindparam("most", type_=Integer))


def _needy_query() -> Any:
    """The jobs of a batch that have more open chunks than helpers on their way, the least helped first."""
    helper = leases.alias("helper")
    helpers = select(func.count()).where(helper.c.job_id == leases.c.job_id, helper.c.kind == "chunks")
    query = select(leases.c.job_id).select_from(chunks.join(rounds).join(leases)).group_by(leases.c.job_id)
    query = query.where(leases.c.batch_id == bindparam("batch"), chunks.c.lease_id.is_(None), ~leases.c.suspended)
    query = query.having(func.count() > helpers.where(helper.c.process.is_(None)).scalar_subquery())
    return query.order_by(helpers.scalar_subquery())


_WAITING = _waiting_query()
_LOCK_WAITING = _WAITING.with_for_update(of=queue, skip_locked=True, key_share=True)
_NEEDY = _needy_query()


class Work(NamedTuple):
    #: `pack`, `chunks` or `resume`.
    kind: str
    batch_id: int
    #: The job to help, or the lease to resume.
    target: int = 0


class Demand:
    """As one transaction sees it. `time_slice` is how many seconds a job runs, and then rests, when others wait."""

    def __init__(self, connection: Connection, worker: str, time_slice: float) -> None:
        self._connection = connection
        self.time_slice = time_slice
        self.now = now(connection)
        self.worker = connection.execute(_WORKER, {"worker": worker}).first()
        held = connection.execute(_HELD, {"worker": worker}).all()
        #: The worker's leases, each list in the order in which their time slices began or ended.
        self.active = [lease for lease in held if not lease.suspended]
        self.suspended = [lease for lease in held if lease.suspended]
        # Were two suspects lost together, nobody could tell which was to blame.
        self._takes_suspects = not any(lease.suspect for lease in held if lease.kind == "pack")

    @property
    def processes(self) -> int:
        return int(self.worker.processes) if self.worker and self.worker.expires_at > self.now else 0

    @property
    def has_idle_process(self) -> bool:
        return len(self.active) < self.processes

    @functools.cached_property
    def batches(self) -> list[Row[Any]]:
        """Those that the worker may serve: by priority, then by fewest processes, then by longest wait."""
        query = _BATCHES
        if self.worker and self.worker.batch_id is not None:
            query = query.where(batches.c.id == self.worker.batch_id)

        def rank(batch: Row[Any]) -> tuple[Any, ...]:
            resting = batch.suspended_at is not None and self.now < batch.suspended_at + self.time_slice
            return -batch.priority, batch.share, resting, batch.served_at, batch.id

        return sorted(self._connection.execute(query), key=rank)

    @functools.cached_property
    def _running(self) -> Sequence[int]:
        """Read beforehand: given one query, Postgres walks all jobs to find the few that run."""
        return self._connection.execute(_RUNNING).scalars().all() or [0]

    def _asking_for(self, batch_id: int, most: int) -> dict[str, Any]:
        return {"batch": batch_id, "most": most, "running": self._running, "suspects": self._takes_suspects}

    def has_job(self, batch_id: int) -> bool:
        """Whether a batch has one that the worker may take."""
        return self._connection.execute(_WAITING, self._asking_for(batch_id, 1)).first() is not None

    def lock_next_jobs(self, batch_id: int, most: int) -> list[tuple[Any, ...]]:
        """Each as its id, m, alone and strikes."""
        return bulk.fetch(self._connection, _LOCK_WAITING, self._asking_for(batch_id, most))

    def suspended_of(self, batch_id: int) -> list[Row[Any]]:
        return [lease for lease in self.suspended if lease.batch_id == batch_id]

    @property
    def most_suspended_of_a_batch(self) -> int:
        """Beyond this, a batch rotates among the jobs that it has begun, and begins no more."""
        return 2 + self.processes

    def own_work(self, batch_id: int) -> Work | None:
        """A suspended job goes on once it has rested, or sooner if no other job of its batch may start."""
        suspended = self.suspended_of(batch_id)
        resume = Work("resume", batch_id, suspended[0].id) if suspended else None
        if suspended and (
            self.now >= suspended[0].turn_at + self.time_slice or len(suspended) > self.most_suspended_of_a_batch
        ):
            return resume
        return Work("pack", batch_id) if self.has_job(batch_id) else resume

    def needy_jobs(self, batch_id: int) -> Sequence[int]:
        return self._connection.execute(_NEEDY, {"batch": batch_id}).scalars().all()

    def next_work(self, *, chunks_first: bool = False) -> Work | None:
        """Helping comes after the jobs of every batch, but with `chunks_first` before those of the helped job's own."""
        wanted = filter(None, (self.own_work(batch.id) for batch in self.batches))
        first = next(wanted, None)
        helped = [batch.id for batch in self.batches]
        if first is not None:
            if not chunks_first or first.kind != "pack" or next(wanted, None):
                return first
            helped = [first.batch_id]
        for batch_id in helped:
            if needy := self.needy_jobs(batch_id):
                return Work("chunks", batch_id, needy[0])
        return first
