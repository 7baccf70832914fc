"""The life of a lease: offered for an idle process, taken by one, and settled, or else dropped when it expires.

A lease is on a pack of jobs, or on helping with one job's chunks. Its id is never used again, so a message or a
result for a lease that is gone changes nothing.
"""

from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Connection, Row, bindparam, delete, select, update

from fairorient_db.queue.checkpoints import checkpointed
from fairorient_db.queue.jobs import Job, findings_columns, findings_of, pending_jobs
from fairorient_db.queue.limits import Policy, policy_of
from fairorient_db.queue.outcomes import Ended, Outcome, end_jobs
from fairorient_db.queue.reuse import Answers, stored_outcomes
from fairorient_db.storage import bulk
from fairorient_db.storage.batches import add_to_counts, hold_batch, lock_batch
from fairorient_db.storage.database import is_sqlite, now
from fairorient_db.storage.schema import batches, leases, queue, results

_LEASE = select(leases).where(leases.c.id == bindparam("lease"))
_LOCK_LEASE = _LEASE.with_for_update(key_share=True)


class Pack(NamedTuple):
    lease: int
    batch_id: int
    jobs: list[Job]
    answers: Answers
    #: Its one job was slow or crashed before, and is not put off again.
    alone: bool
    checkpointed: set[int]
    policy: Policy
    #: By job, the results that are only to be certified.
    stored: dict[int, Outcome]


def locked(connection: Connection, lease: int) -> Row[Any] | None:
    """The lease, locked, with its batch held; None if it is gone."""
    row = connection.execute(_LEASE, {"lease": lease}).first()
    if row is None or is_sqlite(connection):
        return row
    hold_batch(connection, row.batch_id)
    return connection.execute(_LOCK_LEASE, {"lease": lease}).first()


def take(connection: Connection, lease: int, worker: str, process: str, period: float) -> Row[Any] | None:
    """Only the first process to ask gets an offered lease, however often its message is delivered."""
    row = locked(connection, lease)
    if row is None or row.process not in (None, process):
        return None
    moment = now(connection)
    values = {
        "worker": worker,
        "process": process,
        "taken_at": moment,
        "turn_at": moment,
        "expires_at": moment + period,
    }
    connection.execute(update(leases).where(leases.c.id == lease).values(values))
    return row


def load_pack(connection: Connection, lease: int, batch_id: int, worker: str) -> Pack:
    held = queue.c.lease_id == lease
    pack = pending_jobs(connection, held, content=True)
    alone = len(pack) == 1 and bool(connection.execute(select(queue.c.alone).where(held)).scalar())
    answers = Answers(connection, {job.instance_id for job in pack})
    return Pack(
        lease=lease,
        batch_id=batch_id,
        jobs=pack,
        answers=answers,
        alone=alone,
        checkpointed=checkpointed(connection, lease),
        policy=policy_of(connection, worker),
        stored=stored_outcomes(connection, [job.id for job in pack if job.options.prove]),
    )


def settle(
    connection: Connection,
    lease: int,
    ended: Ended,
    *,
    keep: int | None = None,
    pack_size: int | None = None,
) -> bool:
    """Store results, and give back every other job but `keep`. False, with nothing stored, if the lease is gone."""
    row = locked(connection, lease)
    if row is None:
        return False
    held = {job for (job,) in bulk.fetch(connection, select(queue.c.job_id).where(queue.c.lease_id == lease))}
    end_jobs(connection, row.batch_id, ended.without(ended.ids - held))
    if keep not in held:
        drop_leases(connection, leases.c.id == lease)
    else:
        others = (queue.c.lease_id == lease) & (queue.c.job_id != keep)
        connection.execute(update(queue).where(others).values(lease_id=None))
        connection.execute(update(leases).where(leases.c.id == lease).values(job_id=keep, size=1))
    if pack_size is not None:
        connection.execute(update(batches).where(batches.c.id == row.batch_id).values(pack_size=pack_size))
    return True


def should_defer(connection: Connection, batch_id: int) -> bool:
    """Whether a slow job should make way for untried ones. Few may, since each loses the work that it has done."""
    batch = connection.execute(select(batches).where(batches.c.id == batch_id)).first()
    untried = select(queue.c.job_id).where(queue.c.batch_id == batch_id, queue.c.alone == 0, queue.c.lease_id.is_(None))
    allowed = batch is not None and batch.deferred < 2 + batch.total // 25
    return allowed and connection.execute(untried.limit(1)).first() is not None


def give_back(connection: Connection, lease: int, job: Job, outcome: Outcome, *, defer: bool) -> None:
    """End the lease of an interrupted job, keeping its findings.

    A deferred job goes behind the untried ones, and gets back the time that this cost it.
    """
    row = locked(connection, lease)
    if row is None:
        return
    values = findings_columns(job.question.goal_row.merge(outcome.findings, job.findings))
    if defer:
        values |= {"alone": 1, "seconds": job.seconds}
    else:
        values["seconds"] = outcome.seconds
    connection.execute(update(queue).where(queue.c.job_id == job.id, queue.c.lease_id == lease).values(values))
    add_to_counts(connection, row.batch_id, {"deferred": int(defer)})
    drop_leases(connection, leases.c.id == lease)


def improve_cancelled(connection: Connection, batch_id: int, job: Job, outcome: Outcome) -> None:
    """A job is marked cancelled before its solver has stopped. This adds the bounds that the solver had by then."""
    lock_batch(connection, batch_id)
    this = results.c.job_id == job.id
    old = connection.execute(select(results).where(this)).first()
    if old is not None and old.status == outcome.status == "cancelled":
        connection.execute(delete(results).where(this))
        job = job._replace(findings=findings_of(old))
        gains = Ended([(job, outcome)]).insert(connection, batch_id)
        gains["cancelled"] -= 1
        add_to_counts(connection, batch_id, gains)


def drop(connection: Connection, lease: int) -> None:
    if locked(connection, lease) is not None:
        drop_leases(connection, leases.c.id == lease)


def drop_all_of(connection: Connection, process: str) -> None:
    for lease in connection.execute(select(leases.c.id).where(leases.c.process == process)).scalars().all():
        drop(connection, lease)


def drop_leases(connection: Connection, condition: ColumnElement[bool]) -> None:
    """Their jobs go back to the queue, and their rounds are removed."""
    held = queue.c.lease_id.in_(select(leases.c.id).where(condition))
    connection.execute(update(queue).where(held, queue.c.lease_id.is_not(None)).values(lease_id=None))
    connection.execute(delete(leases).where(condition))
