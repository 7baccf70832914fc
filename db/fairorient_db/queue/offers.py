"""Decide what idle processes do next.

Work is offered only for a process that is idle now, so nothing waits in the broker behind a long job, and each
choice sees the latest priorities. Among batches of one priority, the one with the fewest leases goes first.
"""

from collections.abc import Sequence
from itertools import accumulate
from typing import Any, NamedTuple

from sqlalchemy import Connection, Integer, Row, bindparam, func, select, update

from fairorient_db.storage import bulk
from fairorient_db.storage.batches import lock_batch
from fairorient_db.storage.database import insert_row, now
from fairorient_db.storage.schema import batches, chunks, jobs, leases, queue, rounds, workers

_MOST_EDGES = 200_000

_HELD = select(func.count()).where(leases.c.worker == workers.c.name).scalar_subquery()
_IDLE = select(workers.c.name, workers.c.batch_id, (workers.c.processes - _HELD).label("idle")).where(
    workers.c.expires_at > bindparam("now"), workers.c.processes > _HELD
)
_SHARE = select(func.count()).where(leases.c.batch_id == batches.c.id).scalar_subquery()
_BATCHES = (
    select(batches.c.id)
    .where(batches.c.pending > 0, batches.c.state == "open")
    .order_by(batches.c.priority.desc(), _SHARE, batches.c.served_at, batches.c.id)
)


def _waiting_query() -> Any:
    """A job waits while the same question runs under the same limits, and then reuses the answer."""
    running, twin = jobs.alias("running"), jobs.alias("twin")
    same = [running.c[name] == twin.c[name] for name in ("instance_id", "question")]
    same += [running.c[name].is_not_distinct_from(twin.c[name]) for name in ("time_limit", "memory_limit")]
    twins = select(twin.c.id).where(running.c.id.in_(bindparam("running", expanding=True)), ~twin.c.fresh, *same)
    query = select(queue.c.job_id, queue.c.m, queue.c.alone).order_by(queue.c.alone, queue.c.job_id)
    query = query.where(queue.c.batch_id == bindparam("batch"), queue.c.lease_id.is_(None))
    return query.where(queue.c.job_id.not_in(twins)).limit(bindparam("most", type_=Integer))


def _needy_query() -> Any:
    """The jobs of a batch that have more open chunks than helpers on their way."""
    helper = leases.alias("helper")
    coming = select(func.count()).where(helper.c.job_id == leases.c.job_id, helper.c.kind == "chunks")
    query = select(leases.c.job_id).select_from(chunks.join(rounds).join(leases)).group_by(leases.c.job_id)
    query = query.where(leases.c.batch_id == bindparam("batch"), chunks.c.lease_id.is_(None))
    return query.having(func.count() > coming.where(helper.c.process.is_(None)).scalar_subquery()).limit(1)


_RUNNING = select(leases.c.job_id).where(leases.c.kind == "pack", leases.c.job_id.is_not(None))
_WAITING, _NEEDY = _waiting_query(), _needy_query()


class Offer(NamedTuple):
    """A lease, and what tells a person which work it is."""

    lease: int
    kind: str
    #: It is for a worker that serves this batch alone.
    private: bool
    batch: str
    size: int
    first_job: int
    last_job: int
    first_name: str | None


def _idle(connection: Connection, worker: str | None) -> list[Row[Any]]:
    query = _IDLE if worker is None else _IDLE.where(workers.c.name == worker)
    return list(connection.execute(query, {"now": now(connection)}))


def _candidates(connection: Connection, only_batch: int | None) -> list[int]:
    query = _BATCHES if only_batch is None else _BATCHES.where(batches.c.id == only_batch)
    return list(connection.execute(query).scalars())


def _waiting(connection: Connection, batch_id: int, most: int) -> Sequence[Row[Any]]:
    # In two steps: given one query, Postgres walks all jobs to find the few that run.
    running = connection.execute(_RUNNING).scalars().all() or [0]
    return connection.execute(_WAITING, {"batch": batch_id, "most": most, "running": running}).all()


def _has_work(connection: Connection, batch_id: int) -> bool:
    return bool(_waiting(connection, batch_id, 1) or _next_round(connection, batch_id))


def is_wanted(connection: Connection, worker: str) -> bool:
    """Whether `offer` would find anything, at the price of a read."""
    rows = _idle(connection, worker)
    return any(_has_work(connection, batch) for row in rows for batch in _candidates(connection, row.batch_id))


def offer(connection: Connection, worker: str, period: float, *, chunks_first: bool = False) -> Offer | None:
    """Make a lease for one idle process of the worker. It lapses unless some process takes it within `period`."""
    connection.execute(select(workers.c.name).where(workers.c.name == worker).with_for_update())
    for row in _idle(connection, worker):
        for batch_id in _candidates(connection, row.batch_id):
            if not _has_work(connection, batch_id):
                continue
            batch = lock_batch(connection, batch_id)
            if batch is None or batch.state != "open":
                continue
            for kind in ("chunks", "pack") if chunks_first else ("pack", "chunks"):
                if ids := _next_pack(connection, batch) if kind == "pack" else _next_round(connection, batch_id):
                    return _lease(connection, kind, row, batch, ids, period)
    return None


def idle_workers(connection: Connection, batch_id: int) -> list[str]:
    """The name of its worker for each idle process that may serve the batch."""
    return [row.name for row in _idle(connection, None) if row.batch_id in (None, batch_id) for _ in range(row.idle)]


def has_spare_process(connection: Connection, batch_id: int) -> bool:
    """Whether some process is idle, or only helping with chunks."""
    helping = select(leases.c.id).where(leases.c.kind == "chunks", leases.c.batch_id == batch_id).limit(1)
    return bool(idle_workers(connection, batch_id) or connection.execute(helping).first())


def processes(connection: Connection, batch_id: int) -> int:
    """How many processes may serve the batch, busy or not."""
    serving = workers.c.batch_id.is_(None) | (workers.c.batch_id == batch_id)
    query = select(func.sum(workers.c.processes)).where(serving, workers.c.expires_at > now(connection))
    return int(connection.execute(query).scalar() or 0)


def _next_round(connection: Connection, batch_id: int) -> list[int]:
    return list(connection.execute(_NEEDY, {"batch": batch_id}).scalars())


def _next_pack(connection: Connection, batch: Row[Any]) -> list[int]:
    # The last jobs of a batch are spread over all processes.
    most = min(batch.pack_size, -(-batch.pending // max(1, processes(connection, batch.id))))
    rows = _waiting(connection, batch.id, most)
    edges = accumulate(row.m for row in rows)
    fitting = [row.job_id for row, total in zip(rows, edges, strict=True) if total <= _MOST_EDGES and not row.alone]
    return fitting or [row.job_id for row in rows[:1]]


def _lease(
    connection: Connection, kind: str, worker: Row[Any], batch: Row[Any], ids: list[int], period: float
) -> Offer:
    moment = now(connection)
    values = {"kind": kind, "batch_id": batch.id, "job_id": ids[0] if len(ids) == 1 else None, "size": len(ids)}
    values |= {"worker": worker.name, "expires_at": moment + period}
    lease = insert_row(connection, leases, values)
    if kind == "pack":
        connection.execute(update(queue).where(bulk.among(connection, queue.c.job_id, ids)).values(lease_id=lease))
    connection.execute(update(batches).where(batches.c.id == batch.id).values(served_at=moment))
    name = connection.execute(select(jobs.c.name).where(jobs.c.id == ids[0])).scalar()
    return Offer(lease, kind, worker.batch_id is not None, batch.name, len(ids), ids[0], ids[-1], name)
