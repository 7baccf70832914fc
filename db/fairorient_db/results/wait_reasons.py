"""Why queued jobs are not running."""

from typing import Any

from sqlalchemy import Connection, Row, func, select

from fairorient_db.queue import capacity
from fairorient_db.queue.demand import twins_query
from fairorient_db.records import Waiting
from fairorient_db.storage.schema import batches, leases, queue

_NO_WORKER = Waiting(reason="no_worker", message="no worker is up that serves this batch")


def of_batch(connection: Connection, batch: Row[Any]) -> Waiting:
    processes = capacity.processes(connection, batch.id)
    if not processes:
        return _NO_WORKER
    if capacity.idle_workers(connection, batch.id):
        message = "a process is free, and takes the next job unless the same question is being solved already"
        return Waiting(reason="free", message=message)
    query = select(batches.c.name, batches.c.priority, func.count().label("processes"))
    query = query.join_from(leases, batches).where(~leases.c.suspended, batches.c.id != batch.id)
    query = query.where(leases.c.worker.in_([row.name for row in capacity.serving(connection, batch.id)]))
    query = query.group_by(batches.c.name, batches.c.priority).order_by(batches.c.priority.desc(), batches.c.name)
    other = connection.execute(query).first()
    busy = "the only process is busy" if processes == 1 else f"all {processes:,} processes are busy"
    if other is not None and other.priority > batch.priority:
        message = f"{busy}, and batch {other.name} goes first with priority {other.priority}"
        return Waiting(reason="priority", message=message)
    if other is not None:
        return Waiting(reason="turn", message=f"{busy}; it takes turns with other batches, such as {other.name}")
    return Waiting(reason="busy", message=f"{busy} with other jobs of this batch")


def of_job(connection: Connection, job: int, batch: Row[Any]) -> Waiting:
    general = of_batch(connection, batch)
    if general is _NO_WORKER:
        return general
    query = select(queue.c.suspect, leases.c.suspended, leases.c.worker).outerjoin_from(queue, leases)
    row = connection.execute(query.where(queue.c.job_id == job)).one()
    if row.suspended:
        message = f"it is suspended on {row.worker} and will go on where it was: {general['message']}"
        return Waiting(reason="suspended", message=message)
    running = select(leases.c.job_id).where(leases.c.kind == "pack", ~leases.c.suspended, leases.c.job_id != job)
    twins = twins_query(connection.execute(running).scalars().all())
    if twin := connection.execute(twins.where(twins.selected_columns.id == job)).first():
        return Waiting(
            reason="twin", message=f"job {twin.running} is solving the same question, and it will get that answer"
        )
    if row.suspect:
        message = "workers have died while it ran, so it waits for one that runs no other such job"
        return Waiting(reason="suspect", message=message)
    return general
