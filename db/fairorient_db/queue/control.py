"""Cancel and delete. A large batch is changed a portion at a time, so that nobody else waits long.

Cancelling and deleting first mark the batch and drop its leases, which stops its work at once. If the command
dies after that, a reaper finishes what it began.
"""

from collections import Counter
from collections.abc import Callable
from typing import Any

from sqlalchemy import Connection, Row, delete, exists, func, select, update

from fairorient_db.queue.certificates import result_statuses
from fairorient_db.queue.jobs import pending_jobs
from fairorient_db.queue.leases import drop_leases
from fairorient_db.queue.outcomes import Ended, Outcome, end_jobs
from fairorient_db.storage import bulk
from fairorient_db.storage.batches import add_to_counts, find_job, lock_batch, lock_instances
from fairorient_db.storage.database import Database
from fairorient_db.storage.failures import until_not_overtaken
from fairorient_db.storage.schema import batches, instances, job_metadata, jobs, leases, queue, results

PORTION = 5000


def cancel_batch(database: Database, batch_id: int) -> int:
    batch = database.write(_mark, batch_id, "cancelling")
    finish(database, batch_id)
    return int(batch.pending) if batch else 0


def delete_batch(database: Database, batch_id: int) -> int:
    batch = database.write(_mark, batch_id, "deleting")
    finish(database, batch_id)
    return int(batch.total) if batch else 0


def in_portions(
    database: Database, change: Callable[..., int], batch_id: int, ids: list[int], limits: dict[str, float | None]
) -> int:
    """Make a change to these jobs, and add up how many it counts."""
    count = 0
    for start in range(0, len(ids), PORTION):
        count += database.write(change, batch_id, ids[start : start + PORTION], limits)
        database.make_way()
    return count


def marked_batches(connection: Connection) -> list[int]:
    return list(connection.execute(select(batches.c.id).where(batches.c.state != "open")).scalars())


def _mark(connection: Connection, batch_id: int, state: str) -> Row[Any] | None:
    batch = lock_batch(connection, batch_id)
    this = (batches.c.id == batch_id) & (batches.c.state != "deleting")
    connection.execute(update(batches).where(this).values(state=state))
    drop_leases(connection, leases.c.batch_id == batch_id)
    return batch


def finish(database: Database, batch_id: int) -> None:
    while until_not_overtaken(lambda: database.write(advance, batch_id)):
        database.make_way()


def advance(connection: Connection, batch_id: int) -> int:
    """Cancel or delete one portion of a marked batch. Returns its size, and 0 once there is nothing left to do."""
    batch = lock_batch(connection, batch_id)
    if batch is None or batch.state == "open":
        return 0
    this = batches.c.id == batch_id
    if batch.state == "cancelling":
        waiting = select(queue.c.job_id).where(queue.c.batch_id == batch_id, queue.c.lease_id.is_(None))
        ids = list(connection.execute(waiting.limit(PORTION)).scalars())
        _cancel(connection, batch_id, ids)
        if len(ids) < PORTION:
            connection.execute(update(batches).where(this).values(state="open"))
    else:
        ids = list(connection.execute(select(jobs.c.id).where(jobs.c.batch_id == batch_id).limit(PORTION)).scalars())
        _delete(connection, batch_id, ids)
        if len(ids) < PORTION:
            connection.execute(delete(batches).where(this))
    return len(ids)


def _cancel(connection: Connection, batch_id: int, ids: list[int]) -> int:
    pending = pending_jobs(connection, bulk.among(connection, queue.c.job_id, ids))
    end_jobs(connection, batch_id, Ended([(job, Outcome("cancelled")) for job in pending]))
    return len(pending)


def _delete(connection: Connection, batch_id: int, ids: list[int]) -> None:
    def remove(column: Any, kept: Any) -> list[Any]:
        chosen = bulk.among(connection, column, ids)
        found = connection.execute(select(kept).where(chosen)).scalars().all()
        connection.execute(delete(column.table).where(chosen))
        return list(found)

    pending = remove(queue.c.job_id, queue.c.job_id)
    losses = Counter(total=len(ids), pending=len(pending))
    losses.subtract(result_statuses(connection, pending).values())  # Those that were being certified count once.
    reused = select(func.count()).where(bulk.among(connection, results.c.job_id, ids), results.c.reused)
    losses["reused"] = connection.execute(reused).scalar_one()
    losses.update(remove(results.c.job_id, results.c.status))
    connection.execute(delete(job_metadata).where(bulk.among(connection, job_metadata.c.job_id, ids)))
    used = remove(jobs.c.id, jobs.c.instance_id)
    lock_instances(connection)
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


def delete_job(database: Database, job: int) -> int:
    return until_not_overtaken(lambda: database.write(_delete_one, job))


def _delete_one(connection: Connection, job: int) -> int:
    _delete(connection, _stop_job(connection, job), [job])
    return 1
