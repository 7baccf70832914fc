"""How many processes serve a batch, and which of them are idle."""

from typing import Any, NamedTuple

from sqlalchemy import Connection, Row, bindparam, func, select

from fairorient_db.storage.database import now
from fairorient_db.storage.schema import leases, workers

_BUSY = select(func.count()).where(leases.c.worker == workers.c.name, ~leases.c.suspended).scalar_subquery()
_UP = select(*workers.c["name", "processes", "batch_id", "lacks_broker"], _BUSY.label("busy")).where(
    workers.c.expires_at > bindparam("now"), workers.c.processes > 0
)


def workers_up(connection: Connection) -> list[Row[Any]]:
    return list(connection.execute(_UP, {"now": now(connection)}))


def serving(connection: Connection, batch_id: int) -> list[Row[Any]]:
    """The workers that can be given work of the batch."""
    return [row for row in workers_up(connection) if row.batch_id in (None, batch_id) and not row.lacks_broker]


def processes(connection: Connection, batch_id: int) -> int:
    """How many processes may serve the batch, busy or not."""
    return sum(row.processes for row in serving(connection, batch_id))


def idle_workers(connection: Connection, batch_id: int) -> list[str]:
    """The name of its worker for each idle process that may serve the batch."""
    return [row.name for row in serving(connection, batch_id) for _ in range(row.processes - row.busy)]


class Capacity(NamedTuple):
    #: How many may serve the batch.
    processes: int
    #: The job's fair share of those that are idle or only helping.
    spare: int


def for_job(connection: Connection, batch_id: int, job: int) -> Capacity:
    workers_there = serving(connection, batch_id)
    helpers = select(leases.c.job_id).where(
        leases.c.kind == "chunks", leases.c.worker.in_([row.name for row in workers_there])
    )
    helped = connection.execute(helpers).scalars().all()
    spare = len(helped) + sum(max(0, row.processes - row.busy) for row in workers_there)
    return Capacity(processes=sum(row.processes for row in workers_there), spare=-(-spare // len({job, *helped})))
