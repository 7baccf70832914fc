"""What a running job has found so far, and how its bounds came to be."""

from collections.abc import Sequence
from typing import NamedTuple

from sqlalchemy import Connection, func, select, update

from fairorient.model.findings import Findings
from fairorient_db.queue.jobs import findings_columns
from fairorient_db.queue.leases import locked
from fairorient_db.storage import bulk
from fairorient_db.storage.exact import text_of
from fairorient_db.storage.schema import bounds, jobs, leases, queue


class Point(NamedTuple):
    """A row of `bounds`."""

    seconds: float
    lower_bound: int
    charity: int | None
    value: str | None
    bound: str | None

    @classmethod
    def of(cls, seconds: float, findings: Findings) -> "Point":
        value = findings.details.get("value")
        bound = findings.details.get("bound")
        return cls(
            seconds=seconds,
            lower_bound=findings.lower_bound,
            charity=findings.charity,
            value=None if value is None else text_of(value),
            bound=None if bound is None else text_of(bound),
        )


def save(connection: Connection, lease: int, job: int, findings: Findings, history: Sequence[Point]) -> None:
    """Nothing is saved unless the lease still holds the job. The findings include those of its earlier attempts."""
    if locked(connection, lease) is None:
        return
    held = (queue.c.job_id == job) & (queue.c.lease_id == lease)
    if connection.execute(update(queue).where(held).values(findings_columns(findings))).rowcount:
        connection.execute(update(leases).where(leases.c.id == lease).values(progressed=True))
        # The time of a killed attempt was last counted a little before its last point.
        last = connection.execute(select(func.max(bounds.c.seconds)).where(bounds.c.job_id == job)).scalar() or 0.0
        start = connection.execute(select(jobs.c.retried_after).where(jobs.c.id == job)).scalar_one()
        rows = []
        for point in history:
            last = max(start + point.seconds, last + 1e-6)
            rows.append(point._replace(seconds=last))
        bulk.insert(connection, bounds, Point._fields, rows, {"job_id": job})
