"""Give idle processes their next work.

Work is offered only for a process that is idle now, so nothing waits in the broker behind a long job, and each
choice sees the latest priorities.
"""

from typing import Any, NamedTuple

from sqlalchemy import Connection, Row, select, update

from fairorient_db.queue import capacity
from fairorient_db.queue.demand import Demand, Work
from fairorient_db.storage import bulk
from fairorient_db.storage.batches import hold_batch
from fairorient_db.storage.database import insert_row, now
from fairorient_db.storage.schema import batches, jobs, leases, queue, workers

_MOST_EDGES = 200_000
# Jobs that were lost with a worker go in small packs, and after a second loss alone, which finds the one to blame.
_MOST_AFTER_A_LOSS = 64


class Periods(NamedTuple):
    """In seconds: how long an offer stands, and a job's time slice."""

    offer: float = 4
    time_slice: float = 10


class Offer(NamedTuple):
    """A lease, and what tells a person which work it is."""

    lease: int
    kind: str
    batch: str
    size: int
    first_job: int
    last_job: int
    first_name: str | None


def is_wanted(connection: Connection, worker: str, periods: Periods) -> bool:
    """Whether `offer` would find anything, at the price of a read."""
    demand = Demand(connection, worker, periods.time_slice)
    return demand.has_idle_process and demand.next_work() is not None


def is_helper_wanted(connection: Connection, worker: str, job: int, periods: Periods) -> bool:
    """Whether a process that helps `job` could do something else."""
    demand = Demand(connection, worker, periods.time_slice)
    work = demand.next_work()
    return work is not None and (work.kind, work.target) != ("chunks", job)


def lock_worker(connection: Connection, worker: str) -> None:
    connection.execute(select(workers.c.name).where(workers.c.name == worker).with_for_update())


def offer(
    connection: Connection, worker: str, periods: Periods, *, chunks_first: bool = False, only: Work | None = None
) -> Offer | None:
    """Make a lease for one idle process of the worker, or resume one of its jobs, which needs no message.

    With `only`, nothing happens unless that is the next work.
    """
    lock_worker(connection, worker)
    demand = Demand(connection, worker, periods.time_slice)
    work = demand.next_work(chunks_first=chunks_first) if demand.has_idle_process else None
    if work is None or only not in (None, work):
        return None
    return grant(connection, demand, work, periods)


def grant(connection: Connection, demand: Demand, work: Work, periods: Periods) -> Offer | None:
    """None if others have taken the work meanwhile."""
    batch = hold_batch(connection, work.batch_id)
    if batch is None or batch.state != "open" or demand.worker is None:
        return None
    moment = now(connection)
    lease = work.target
    if work.kind == "resume":
        connection.execute(update(leases).where(leases.c.id == lease).values(suspended=False, turn_at=moment))
        ids = [row.job_id for row in demand.suspended if row.id == lease]
    else:
        ids = _next_pack(connection, demand, batch) if work.kind == "pack" else [work.target]
        if not ids:
            return None
        values = {
            "kind": work.kind,
            "batch_id": batch.id,
            "job_id": ids[0] if len(ids) == 1 else None,
            "size": len(ids),
            "worker": demand.worker.name,
            "expires_at": moment + periods.offer,
        }
        lease = insert_row(connection, leases, values)
    if work.kind == "pack":
        connection.execute(update(queue).where(bulk.among(connection, queue.c.job_id, ids)).values(lease_id=lease))
    name = connection.execute(select(jobs.c.name).where(jobs.c.id == ids[0])).scalar()
    connection.execute(update(batches).where(batches.c.id == batch.id).values(served_at=moment))
    return Offer(lease, work.kind, batch.name, size=len(ids), first_job=ids[0], last_job=ids[-1], first_name=name)


def _next_pack(connection: Connection, demand: Demand, batch: Row[Any]) -> list[int]:
    # The last jobs of a batch are spread over all processes.
    most = min(batch.pack_size, -(-batch.pending // max(1, capacity.processes(connection, batch.id))))
    ids: list[int] = []
    edges = 0
    for job, m, alone, strikes in demand.lock_next_jobs(batch.id, most):
        edges += m
        if alone or strikes >= 2 or edges > _MOST_EDGES:
            return ids or [job]
        if strikes and len(ids) >= _MOST_AFTER_A_LOSS:
            break
        ids.append(job)
    return ids
