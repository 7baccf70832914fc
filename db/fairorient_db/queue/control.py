"""Cancel, retry and delete. A large batch is changed a slice at a time, so that nobody else waits long.

Cancelling and deleting first mark the batch and drop its leases, which stops its work at once. If the command
dies after that, a reaper finishes what it began.
"""

import math
from collections import Counter
from typing import Any

from sqlalchemy import Connection, Row, delete, exists, func, select, update

from fairorient_db.queue.outcomes import Outcome, drop_leases, end_jobs, pending_jobs
from fairorient_db.storage import bulk
from fairorient_db.storage.batches import add_to_counts, find_job, lock_batch, lock_instances
from fairorient_db.storage.database import Database
from fairorient_db.storage.schema import STATUSES, batches, instances, job_metadata, jobs, leases, queue, results

UNSOLVED = STATUSES[1:]
_SLICE = 5000


def cancel_batch(database: Database, batch_id: int) -> int:
    batch = database.write(_mark, batch_id, "cancelling")
    _finish(database, batch_id)
    return int(batch.pending) if batch else 0


def delete_batch(database: Database, batch_id: int) -> int:
    batch = database.write(_mark, batch_id, "deleting")
    _finish(database, batch_id)
    return int(batch.total) if batch else 0


def marked_batches(connection: Connection) -> list[int]:
    return list(connection.execute(select(batches.c.id).where(batches.c.state != "open")).scalars())


def _mark(connection: Connection, batch_id: int, state: str) -> Row[Any] | None:
    batch = lock_batch(connection, batch_id)
    this = (batches.c.id == batch_id) & (batches.c.state != "deleting")
    connection.execute(update(batches).where(this).values(state=state))
    drop_leases(connection, leases.c.batch_id == batch_id)
    return batch


def _finish(database: Database, batch_id: int) -> None:
    while database.write(advance, batch_id):
        database.make_way()


def advance(connection: Connection, batch_id: int) -> int:
    """Cancel or delete one slice of a marked batch. Returns its size, and 0 once there is nothing left to do."""
    lock_instances(connection)
    batch = lock_batch(connection, batch_id)
    if batch is None or batch.state == "open":
        return 0
    this = batches.c.id == batch_id
    if batch.state == "cancelling":
        waiting = select(queue.c.job_id).where(queue.c.batch_id == batch_id, queue.c.lease_id.is_(None))
        ids = list(connection.execute(waiting.limit(_SLICE)).scalars())
        _cancel(connection, batch_id, ids)
        if len(ids) < _SLICE:
            connection.execute(update(batches).where(this).values(state="open"))
    else:
        ids = list(connection.execute(select(jobs.c.id).where(jobs.c.batch_id == batch_id).limit(_SLICE)).scalars())
        _delete(connection, batch_id, ids)
        if len(ids) < _SLICE:
            connection.execute(delete(batches).where(this))
    return len(ids)


def _cancel(connection: Connection, batch_id: int, ids: list[int]) -> int:
    pending = pending_jobs(connection, bulk.among(connection, queue.c.job_id, ids))
    end_jobs(connection, batch_id, [(job, Outcome("cancelled")) for job in pending])
    return len(pending)


def _delete(connection: Connection, batch_id: int, ids: list[int]) -> None:
    def remove(column: Any, returning: Any) -> list[Any]:
        chosen = bulk.among(connection, column, ids)
        found = connection.execute(select(returning).where(chosen)).scalars().all()
        connection.execute(delete(column.table).where(chosen))
        return list(found)

    losses = Counter(total=len(ids), pending=len(remove(queue.c.job_id, queue.c.job_id)))
    reused = select(func.count()).where(bulk.among(connection, results.c.job_id, ids), results.c.reused)
    losses["reused"] = connection.execute(reused).scalar_one()
    losses.update(remove(results.c.job_id, results.c.status))
    connection.execute(delete(job_metadata).where(bulk.among(connection, job_metadata.c.job_id, ids)))
    used = remove(jobs.c.id, jobs.c.instance_id)
    unused = ~exists().where(jobs.c.instance_id == instances.c.id)
    connection.execute(delete(instances).where(bulk.among(connection, instances.c.id, used), unused))
    add_to_counts(connection, batch_id, {name: -count for name, count in losses.items()})


def _stop_job(connection: Connection, job: int) -> int:
    """Drop the leases of the job, so that the rest of its pack is queued again. Returns its batch, locked."""
    batch_id: int = find_job(connection, job).batch_id
    lock_batch(connection, batch_id)
    lease = connection.execute(select(queue.c.lease_id).where(queue.c.job_id == job)).scalar()
    drop_leases(connection, (leases.c.id == (lease or 0)) | (leases.c.job_id == job))
    return batch_id


def cancel_job(connection: Connection, job: int) -> int:
    return _cancel(connection, _stop_job(connection, job), [job])


def delete_job(connection: Connection, job: int) -> int:
    lock_instances(connection)
    _delete(connection, _stop_job(connection, job), [job])
    return 1


def _new_limits(time_limit: float | None, memory_limit: float | None) -> dict[str, float | None]:
    given = {"time_limit": time_limit, "memory_limit": memory_limit}
    return {name: None if limit == math.inf else limit for name, limit in given.items() if limit is not None}


def retry(
    database: Database, batch_id: int, job: int | None, time_limit: float | None, memory_limit: float | None
) -> int:
    """A limit of None stays as it was, and an infinite one is lifted."""
    _finish(database, batch_id)
    # The jobs are listed first, since one that fails again at once must not be retried for ever.
    query = select(results.c.job_id).where(results.c.batch_id == batch_id, results.c.status.in_(UNSOLVED))
    ids = [job] if job else database.read(lambda connection: sorted(connection.execute(query).scalars()))
    count = 0
    for start in range(0, len(ids), _SLICE):
        count += database.write(_requeue, batch_id, ids[start : start + _SLICE], _new_limits(time_limit, memory_limit))
        database.make_way()
    return count


def resume(
    connection: Connection, batch_id: int, ids: list[int], seconds: float | None, megabytes: float | None
) -> None:
    """For jobs that are asked for again, under these limits. The batch is locked.

    Unfinished jobs take the limits. Those that were cancelled, or now have more room, are queued again.
    """
    limits = {"time_limit": seconds, "memory_limit": megabytes}
    status = select(results.c.status).where(results.c.job_id == jobs.c.id).scalar_subquery()
    query = select(jobs.c.id, status, jobs.c.time_limit, jobs.c.memory_limit)
    again, changed = [], []
    for job, ended, old_seconds, old_megabytes in connection.execute(
        query.where(bulk.among(connection, jobs.c.id, ids))
    ):
        if ended is None and (old_seconds, old_megabytes) != (seconds, megabytes):
            changed.append(job)
        elif (
            ended == "cancelled"
            or (ended == "timeout" and _is_raised(old_seconds, seconds))
            or (ended == "memout" and _is_raised(old_megabytes, megabytes))
        ):
            again.append(job)
    if changed:
        held = select(queue.c.lease_id).where(bulk.among(connection, queue.c.job_id, changed)).distinct()
        drop_leases(connection, leases.c.id.in_(connection.execute(held).scalars().all()))
        connection.execute(update(jobs).where(bulk.among(connection, jobs.c.id, changed)).values(limits))
    if again:
        _requeue(connection, batch_id, again, limits)


def _is_raised(old: float | None, new: float | None) -> bool:
    return old is not None and (new is None or new > old)


def _requeue(connection: Connection, batch_id: int, ids: list[int], limits: dict[str, float | None]) -> int:
    """The bounds go with each job into the queue, so that its next result is no worse."""
    lock_batch(connection, batch_id)
    query = select(results.c.job_id, results.c.m, results.c.lower_bound, results.c.sides, results.c.status)
    found = connection.execute(query.where(bulk.among(connection, results.c.job_id, ids))).all()
    rows = [row for row in found if row.status != "solved"]
    ids = [row.job_id for row in rows]
    connection.execute(delete(results).where(bulk.among(connection, results.c.job_id, ids)))
    waiting = [(batch_id, int(row.status in ("timeout", "memout")), *row[:4]) for row in rows]
    bulk.insert(connection, queue, ("batch_id", "alone", "job_id", "m", "lower_bound", "sides"), waiting)
    if limits:
        connection.execute(update(jobs).where(bulk.among(connection, jobs.c.id, ids)).values(limits))
    losses = {status: -count for status, count in Counter(row.status for row in rows).items()}
    add_to_counts(connection, batch_id, {**losses, "pending": len(rows)})
    return len(rows)
