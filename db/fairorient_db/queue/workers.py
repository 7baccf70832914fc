"""The workers that are up, and the leases that they keep alive."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from sqlalchemy import Connection, case, delete, insert, select, update

from fairorient_db.queue.limits import Limits, Policy, policy_of
from fairorient_db.storage.database import now
from fairorient_db.storage.schema import counters, jobs, leases, queue, workers
from fairorient_db.storage.upgrade import require_own_schema

# An attempt that outlives the lost ones twice over, and by this many seconds, shows that its job did not end them.
_INNOCENT_SECONDS = 10


class Member(NamedTuple):
    name: str
    #: Equal for workers that see each other's process ids.
    machine: str
    pid: int
    started_at: float
    processes: int
    batch_id: int | None
    policy: Policy = Policy()
    #: Its policy holds on the other workers too.
    governs: bool = False
    lacks_broker: bool = False


class Renewal(NamedTuple):
    """What the process that holds a lease has done."""

    lease: int
    #: The job that it is solving, or 0, with the time of this attempt and that of the earlier ones.
    job: int = 0
    seconds: float = 0.0
    earlier_seconds: float = 0.0
    steps_done: int | None = None
    steps: int | None = None
    step_size: float = 1.0
    seconds_left: float | None = None


def store_id(connection: Connection) -> int:
    return int(connection.execute(select(counters.c.id)).scalar_one())


def renew(connection: Connection, member: Member, renewals: Iterable[Renewal], period: float) -> None:
    """Extend the worker's own life and that of its leases, and count the time that their jobs have used.

    Raises SchemaChanged, so that a worker which was away during an upgrade is offered no work again.
    """
    require_own_schema(connection)
    moment = now(connection)
    values = {**member._asdict(), **member.policy._asdict(), "seen_at": moment, "expires_at": moment + period}
    del values["policy"]
    if not connection.execute(update(workers).where(workers.c.name == member.name).values(values)).rowcount:
        connection.execute(insert(workers).values(values))
    for renewal in renewals:
        # A lease that is locked is being settled, and waiting for it could deadlock.
        free = select(leases.c.id).where(leases.c.id == renewal.lease).with_for_update(skip_locked=True, key_share=True)
        change = update(leases).where(leases.c.id.in_(free), leases.c.worker == member.name)
        change = change.values(
            expires_at=moment + period,
            seconds=renewal.seconds,
            steps_done=renewal.steps_done,
            steps=renewal.steps,
            step_size=renewal.step_size,
            seconds_left=renewal.seconds_left,
        )
        if connection.execute(change).rowcount and renewal.job:
            _count_time(connection, renewal)


def _count_time(connection: Connection, renewal: Renewal) -> None:
    held = select(queue.c.job_id).where(queue.c.job_id == renewal.job, queue.c.lease_id == renewal.lease)
    innocent = queue.c.strikes * (renewal.seconds - _INNOCENT_SECONDS) > 2 * renewal.earlier_seconds
    change = update(queue).where(queue.c.job_id.in_(held.with_for_update(skip_locked=True, key_share=True)))
    change = change.values(
        seconds=renewal.earlier_seconds + renewal.seconds,
        strikes=case((innocent, 0.0), else_=queue.c.strikes),
        suspect=queue.c.suspect & ~innocent,
    )
    connection.execute(change)


def suspensions(connection: Connection, ids: Collection[int]) -> dict[int, bool]:
    """Of these leases, those that still exist, and whether each is suspended."""
    query = select(leases.c.id, leases.c.suspended).where(leases.c.id.in_(ids))
    return {row.id: row.suspended for row in connection.execute(query)}


def current_limits(connection: Connection, worker: str) -> dict[int, Limits]:
    """By lease, those that hold now for each job that has a process of the worker to itself."""
    query = select(leases.c.id, jobs.c.time_limit, jobs.c.memory_limit)
    query = query.join_from(leases, jobs, leases.c.job_id == jobs.c.id)
    rows = connection.execute(query.where(leases.c.worker == worker, leases.c.kind == "pack")).all()
    policy = policy_of(connection, worker)
    return {row.id: policy.applied(Limits(row.time_limit, row.memory_limit)) for row in rows}


def leases_of(connection: Connection, worker: str) -> list[int]:
    return list(connection.execute(select(leases.c.id).where(leases.c.worker == worker)).scalars())


def unheeded(connection: Connection, worker: str, seconds_left: float) -> set[int]:
    """The offers for a worker that are about to lapse."""
    offered = (leases.c.worker == worker) & leases.c.process.is_(None)
    query = select(leases.c.id).where(offered, leases.c.expires_at < now(connection) + seconds_left)
    return set(connection.execute(query).scalars())


def expired_leases(connection: Connection) -> list[tuple[int, str | None]]:
    query = select(leases.c.id, leases.c.process).where(leases.c.expires_at < now(connection))
    return [(row.id, row.process) for row in connection.execute(query)]


def members(connection: Connection) -> list[tuple[Member, bool]]:
    """Each worker without its policy, and whether it has been silent for too long."""
    columns = [workers.c[name] for name in Member._fields if name not in Member._field_defaults]
    query = select(*columns, workers.c.expires_at < now(connection))
    return [(Member(*row[:-1]), bool(row[-1])) for row in connection.execute(query)]


def remove(connection: Connection, worker: str) -> None:
    connection.execute(delete(workers).where(workers.c.name == worker))
