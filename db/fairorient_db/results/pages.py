"""Batches and jobs a page at a time. Each page comes with the `after` of the next, or None if it is the last."""

from typing import cast

from sqlalchemy import Connection, case, func, select

from fairorient_db.records import BatchStatus, JobEntry
from fairorient_db.results.filters import keep_to_indexes, unindexed
from fairorient_db.results.status import is_running, statuses_of
from fairorient_db.storage.batches import find_batch
from fairorient_db.storage.schema import QUESTION_KEY, batches, jobs, leases, queue, results


def batch_page(
    connection: Connection, after: int, limit: int, *, newest_first: bool = False
) -> tuple[list[BatchStatus], int | None]:
    query = select(batches).order_by(batches.c.id.desc() if newest_first else batches.c.id).limit(limit + 1)
    if after:
        query = query.where(batches.c.id < after if newest_first else batches.c.id > after)
    rows = connection.execute(query).all()
    page = statuses_of(connection, rows[:limit])
    return page, rows[limit - 1].id if rows[limit:] else None


def job_page(
    connection: Connection, batch: str, after: int, limit: int, *, unfinished: bool = False
) -> tuple[list[JobEntry], int | None]:
    """With `unfinished`, only those in the queue."""
    keep_to_indexes(connection)
    status = func.coalesce(results.c.status, case((is_running(connection), "running"), else_="queued"))
    query = select(jobs.c.id, jobs.c.name, jobs.c.fairness, jobs.c.goal, QUESTION_KEY, status.label("status"))
    query = query.select_from(
        jobs.outerjoin(results).outerjoin(queue).outerjoin(leases, queue.c.lease_id == leases.c.id)
    )
    batch_id = find_batch(connection, batch).id
    if unfinished:
        queued = select(queue.c.job_id).where(unindexed(queue.c.batch_id == batch_id), queue.c.job_id > after)
        ids = connection.execute(queued.order_by(queue.c.job_id).limit(limit + 1)).scalars().all()
        query = query.where(jobs.c.id.in_(ids))
    else:
        query = query.where(jobs.c.batch_id == batch_id, jobs.c.id > after)
    rows = connection.execute(query.order_by(jobs.c.id).limit(limit + 1)).all()
    return [cast(JobEntry, row._asdict()) for row in rows[:limit]], rows[limit - 1].id if rows[limit:] else None
