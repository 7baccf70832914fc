"""Certify answers that are stored already.

Such a job is queued again, and its batch counts it as pending, while its result stays where it is.
"""

from collections import Counter
from collections.abc import Collection, Sequence
from typing import Any

from sqlalchemy import Connection, delete, exists, select, update

from fairorient_db.queue import control
from fairorient_db.queue.certificates import ANSWERED
from fairorient_db.queue.leases import drop_leases
from fairorient_db.storage import bulk
from fairorient_db.storage.batches import add_to_counts, lock_batch
from fairorient_db.storage.database import Database
from fairorient_db.storage.schema import jobs, leases, queue, results

_UNCERTIFIED = results.c.status.in_(ANSWERED) & ~results.c.certified


def certify(database: Database, batch_id: int, job: int | None, limits: dict[str, float | None]) -> int:
    """Have each answer certified that is not yet, and each that is still to come, under the `limits` that change."""
    control.finish(database, batch_id)
    ids = [job] if job else database.read(_wanting, batch_id)
    return control.in_portions(database, request, batch_id, ids, limits)


def _wanting(connection: Connection, batch_id: int) -> list[int]:
    ended = select(results.c.job_id).where(results.c.batch_id == batch_id, _UNCERTIFIED)
    unfinished = select(queue.c.job_id).where(queue.c.batch_id == batch_id)
    return sorted(connection.execute(ended.union(unfinished)).scalars())


def request(
    connection: Connection, batch_id: int, ids: Sequence[int], options: dict[str, Any], *, again: bool = True
) -> int:
    """Returns how many of the jobs will be certified. Unless `again`, none for which that has been tried."""
    lock_batch(connection, batch_id)
    unfinished = list(connection.execute(select(queue.c.job_id).where(_among_queued(connection, ids))).scalars())
    query = select(results.c.job_id, results.c.m, results.c.status).where(bulk.among(connection, results.c.job_id, ids))
    query = query.where(_UNCERTIFIED, ~exists().where(queue.c.job_id == results.c.job_id))
    if not again:
        query = query.where(results.c.uncertified.is_(None))
    ended = connection.execute(query).all()
    bulk.insert(connection, queue, ("job_id", "batch_id", "m"), [(row.job_id, batch_id, row.m) for row in ended])
    asked = bulk.among(connection, jobs.c.id, unfinished + [row.job_id for row in ended])
    connection.execute(update(jobs).where(asked).values({**options, "prove": True}))
    changes = Counter(pending=len(ended))
    changes.subtract(row.status for row in ended)
    add_to_counts(connection, batch_id, changes)
    return len(unfinished) + len(ended)


def call_off(connection: Connection, batch_id: int, ids: Collection[int]) -> None:
    """For jobs whose results are about to be replaced. The batch is locked."""
    query = select(queue.c.lease_id, results.c.status).join_from(queue, results, queue.c.job_id == results.c.job_id)
    if rows := connection.execute(query.where(_among_queued(connection, ids))).all():
        drop_leases(connection, leases.c.id.in_({row.lease_id for row in rows}))
        connection.execute(delete(queue).where(_among_queued(connection, ids)))
        add_to_counts(connection, batch_id, {**Counter(row.status for row in rows), "pending": -len(rows)})


def _among_queued(connection: Connection, ids: Collection[int]) -> Any:
    return bulk.among(connection, queue.c.job_id, ids)
