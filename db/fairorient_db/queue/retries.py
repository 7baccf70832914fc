"""Queue ended jobs again, and change the options of unfinished ones."""

from collections import Counter
from typing import Any

from sqlalchemy import Connection, Row, case, delete, exists, select, update

from fairorient_db.options import Options
from fairorient_db.queue import certification, control
from fairorient_db.queue.jobs import NOTHING_FOUND, findings_columns, store_options
from fairorient_db.queue.leases import drop_leases
from fairorient_db.storage import bulk
from fairorient_db.storage.batches import add_to_counts, lock_batch
from fairorient_db.storage.database import Database
from fairorient_db.storage.schema import UNSOLVED, bounds, checkpoints, jobs, leases, queue, results

# No solver has edition 0, so the next attempt keeps an imported orientation, but proves its bound anew.
_KEPT = (
    *results.c["lower_bound", "sides", "details"],
    case((results.c.imported, 0), else_=results.c.edition).label("edition"),
)


def retry(database: Database, batch_id: int, job: int | None, limits: dict[str, float | None]) -> int:
    """Queue what has no proven answer, under the `limits` that are to change."""
    control.finish(database, batch_id)
    # The jobs are listed first, since one that fails again at once must not be retried for ever.
    query = select(results.c.job_id).where(results.c.batch_id == batch_id, results.c.status.in_(UNSOLVED))
    ids = [job] if job else database.read(lambda connection: sorted(connection.execute(query).scalars()))
    return control.in_portions(database, requeue, batch_id, ids, limits)


def set_limits(database: Database, batch_id: int, job: int | None, limits: dict[str, float | None]) -> int:
    """Of the queued and running jobs. A running one goes on under them, since its keeper reads them every second."""
    query = select(queue.c.job_id).where(queue.c.batch_id == batch_id)
    ids = [job] if job else database.read(lambda connection: sorted(connection.execute(query).scalars()))
    return control.in_portions(database, _set_limits, batch_id, ids, limits)


def _set_limits(connection: Connection, batch_id: int, ids: list[int], limits: dict[str, float | None]) -> int:
    lock_batch(connection, batch_id)
    unfinished = select(queue.c.job_id).where(bulk.among(connection, queue.c.job_id, ids))
    return connection.execute(update(jobs).where(jobs.c.id.in_(unfinished)).values(limits)).rowcount


def resume(connection: Connection, batch_id: int, ids: list[int], asked: Options) -> None:
    """For jobs that are asked for again, with these options.

    Unfinished jobs take the options: limits at once, and the others with their next attempt.
    Those that were cancelled, or now have more room, are queued again.
    """
    if lock_batch(connection, batch_id) is None:
        return
    options = store_options(connection, batch_id, asked)
    del options["reading"]  # Another reading gave the same instance.
    status = select(results.c.status).where(results.c.job_id == jobs.c.id).scalar_subquery()
    query = select(jobs.c.id, status.label("status"), *(jobs.c[name] for name in options))
    rows = connection.execute(query.where(bulk.among(connection, jobs.c.id, ids))).all()
    wanted = tuple(options.values())
    if changed := [row.id for row in rows if row.status is None and row[2:] != wanted]:
        connection.execute(update(jobs).where(bulk.among(connection, jobs.c.id, changed)).values(options))
    if asked.fresh:
        _start_afresh(connection, [row.id for row in rows if row.status is None])
    if again := [row.id for row in rows if _deserves_retry(row, options)]:
        requeue(connection, batch_id, again, options)


def _start_afresh(connection: Connection, ids: list[int]) -> None:
    """Unfinished jobs forget all that they have found."""
    these = bulk.among(connection, queue.c.job_id, ids)
    held = connection.execute(select(queue.c.lease_id).where(these, queue.c.lease_id.is_not(None)).distinct())
    drop_leases(connection, leases.c.id.in_(held.scalars().all()))
    connection.execute(update(queue).where(these).values(**findings_columns(NOTHING_FOUND), seconds=0))
    connection.execute(delete(checkpoints).where(bulk.among(connection, checkpoints.c.job_id, ids)))
    _forget_history(connection, ids)


def _forget_history(connection: Connection, ids: list[int]) -> None:
    connection.execute(delete(bounds).where(bulk.among(connection, bounds.c.job_id, ids)))
    retried = update(jobs).where(bulk.among(connection, jobs.c.id, ids), jobs.c.retried_after > 0)
    connection.execute(retried.values(retried_after=0))


def _extend_history(connection: Connection, ids: list[int]) -> None:
    """For jobs that still have their results. The bounds of the next attempt will follow those of the last."""
    ended = select(jobs.c.retried_after + results.c.seconds).where(results.c.job_id == jobs.c.id).correlate(jobs)
    has_history = exists().where(bounds.c.job_id == jobs.c.id)
    these = update(jobs).where(bulk.among(connection, jobs.c.id, ids), has_history)
    connection.execute(these.values(retried_after=ended.scalar_subquery()))


def _deserves_retry(job: Row[Any], options: dict[str, Any]) -> bool:
    if job.status is None:
        return False
    if job.status == "timeout" and _is_raised(job.time_limit, options["time_limit"]):
        return True
    if job.status == "memout" and _is_raised(job.memory_limit, options["memory_limit"]):
        return True
    return job.status == "cancelled" or bool(options["fresh"])


def _is_raised(old: float | None, new: float | None) -> bool:
    return old is not None and (new is None or new > old)


def requeue(connection: Connection, batch_id: int, ids: list[int], options: dict[str, Any]) -> int:
    """Each job keeps its findings, so that its next result is no worse, and its time starts again.

    With the option `fresh`, solved jobs go too, and nothing is kept.
    """
    lock_batch(connection, batch_id)
    fresh = options.get("fresh")
    query = select(results.c.job_id, results.c.m, results.c.status, results.c.reused, *_KEPT)
    found = connection.execute(query.where(bulk.among(connection, results.c.job_id, ids))).all()
    rows = [row for row in found if fresh or row.status != "solved"]
    ids = [row.job_id for row in rows]
    certification.call_off(connection, batch_id, ids)
    if fresh:
        _forget_history(connection, ids)
    else:
        _extend_history(connection, ids)
    connection.execute(delete(results).where(bulk.among(connection, results.c.job_id, ids)))
    kept = [] if fresh else [column.name for column in _KEPT]
    waiting = [
        (row.job_id, batch_id, row.m, int(row.status in ("timeout", "memout")), *(getattr(row, name) for name in kept))
        for row in rows
    ]
    bulk.insert(connection, queue, ("job_id", "batch_id", "m", "alone", *kept), waiting)
    if options:
        connection.execute(update(jobs).where(bulk.among(connection, jobs.c.id, ids)).values(options))
    changes = Counter(pending=len(rows), reused=-sum(row.reused for row in rows))
    changes.subtract(row.status for row in rows)
    add_to_counts(connection, batch_id, changes)
    return len(rows)
