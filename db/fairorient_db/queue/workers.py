"""The workers that are up, and the leases that they keep alive."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from sqlalchemy import Connection, delete, insert, select, update

from fairorient_db.storage.database import now
from fairorient_db.storage.schema import counters, leases, workers


class Member(NamedTuple):
    name: str
    #: Equal for workers that see each other's process ids.
    machine: str
    pid: int
    started_at: float
    processes: int
    batch_id: int | None


def store_id(connection: Connection) -> int:
    return int(connection.execute(select(counters.c.id)).scalar_one())


def renew(
    connection: Connection, member: Member, steps: Mapping[int, tuple[int | None, int | None]], period: float
) -> None:
    """Extend the worker's own life, and that of the leases in `steps`, noting the progress of each."""
    moment = now(connection)
    values = {**member._asdict(), "seen_at": moment, "expires_at": moment + period}
    if not connection.execute(update(workers).where(workers.c.name == member.name).values(values)).rowcount:
        connection.execute(insert(workers).values(values))
    for lease, (done, total) in steps.items():
        # A lease that is locked is being settled, and waiting for it could deadlock.
        free = select(leases.c.id).where(leases.c.id == lease).with_for_update(skip_locked=True, key_share=True)
        renewal = update(leases).where(leases.c.id.in_(free), leases.c.worker == member.name)
        connection.execute(renewal.values(expires_at=moment + period, steps_done=done, steps=total))


def existing(connection: Connection, ids: Collection[int]) -> set[int]:
    return set(connection.execute(select(leases.c.id).where(leases.c.id.in_(ids))).scalars())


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
    """Each worker, and whether it has been silent for too long."""
    query = select(*(workers.c[name] for name in Member._fields), workers.c.expires_at < now(connection))
    return [(Member(*row[:-1]), bool(row[-1])) for row in connection.execute(query)]


def remove(connection: Connection, worker: str) -> None:
    connection.execute(delete(workers).where(workers.c.name == worker))
