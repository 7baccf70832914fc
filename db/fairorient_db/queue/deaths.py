"""What becomes of a lease's jobs when its process dies, or its whole worker."""

from sqlalchemy import Connection, update

from fairorient_db.queue.jobs import pending_jobs
from fairorient_db.queue.leases import drop_leases, locked
from fairorient_db.queue.outcomes import Ended, Outcome, end_jobs
from fairorient_db.storage.database import now
from fairorient_db.storage.schema import leases, queue

# It takes two losses to part a job from its pack.
_FEWEST_STRIKES = 3
# A lost attempt counts little if it got somewhere, or used a good share of a time limit that will end the job anyway.
_LIGHT_STRIKE = 0.125
_GOOD_SHARE = 0.1


def process_died(connection: Connection, lease: int, job: int, outcome: Outcome, attempts: int) -> None:
    """The process died while on `job`, which ends with `outcome` at the last of its `attempts`.

    The other jobs of the pack are queued again with no mark against them.
    """
    row = locked(connection, lease)
    if row is None:
        return
    this = (queue.c.job_id == job) & (queue.c.lease_id == lease)
    connection.execute(update(queue).where(this).values(crashes=queue.c.crashes + 1, alone=1))
    spent = pending_jobs(connection, this & (queue.c.crashes >= attempts))
    end_jobs(connection, row.batch_id, Ended([(found, outcome) for found in spent]))
    drop_leases(connection, leases.c.id == lease)


def worker_died(connection: Connection, lease: int, attempts: int, *, only_expired: bool = False) -> None:
    """Nobody saw which job was to blame, if any, so each that was running gets a strike.

    One strike short of `attempts` it is a suspect, and runs with no other job in its pack and no other suspect in
    its worker. Only a suspect can fail.
    """
    row = locked(connection, lease)
    if row is None or (only_expired and row.expires_at > now(connection)):
        return
    if row.kind == "pack" and row.process is not None and not row.suspended:
        held = queue.c.lease_id == lease
        most = max(attempts, _FEWEST_STRIKES)
        strike = 1.0
        if row.job_id is not None:
            limits = [job.options.time_limit for job in pending_jobs(connection, held)]
            if row.progressed or any(limit and row.seconds >= _GOOD_SHARE * limit for limit in limits):
                strike = _LIGHT_STRIKE
            error = f"its whole worker died while it ran, {most} times or more, last {row.worker}"
            error += ", as when a container or a Slurm job runs out of memory; give it a --memory-limit"
            guilty = pending_jobs(connection, held & queue.c.suspect & (queue.c.strikes + strike >= most))
            end_jobs(connection, row.batch_id, Ended([(job, Outcome("failed", error=error)) for job in guilty]))
        strikes = queue.c.strikes + strike
        connection.execute(update(queue).where(held).values(strikes=strikes, suspect=strikes >= most - 1))
    drop_leases(connection, leases.c.id == lease)
