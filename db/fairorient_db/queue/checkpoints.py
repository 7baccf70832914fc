"""The saved state of a running engine. It hangs on its job's place in the queue, and goes however the job ends."""

from sqlalchemy import Connection, exists, select, update

from fairorient_db.storage import pieces
from fairorient_db.storage.schema import checkpoints, leases, queue


def save(connection: Connection, lease: int, job: int, state: bytes) -> None:
    """Nothing is saved unless the lease still holds the job."""
    if not connection.execute(update(leases).where(leases.c.id == lease).values(progressed=True)).rowcount:
        return
    if connection.execute(select(queue.c.job_id).where(queue.c.job_id == job, queue.c.lease_id == lease)).first():
        pieces.put(connection, checkpoints, state, job_id=job)


def load(connection: Connection, job: int) -> bytes | None:
    return pieces.get(connection, checkpoints, job_id=job) or None


def checkpointed(connection: Connection, lease: int) -> set[int]:
    """The jobs of a pack that have a checkpoint."""
    held = exists().where(queue.c.job_id == checkpoints.c.job_id, queue.c.lease_id == lease)
    return set(connection.execute(select(checkpoints.c.job_id).where(held)).scalars())
