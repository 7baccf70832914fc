"""Why queued jobs are not running."""

from collections import defaultdict
from typing import Any

from sqlalchemy import Connection, Row, select

from fairorient_db.queue import capacity
from fairorient_db.queue.demand import twins_query
from fairorient_db.records import Waiting
from fairorient_db.storage.schema import batches, leases, queue

_NO_WORKER = Waiting(reason="no_worker", message="no worker is up that serves this batch")
_NO_BROKER = Waiting(reason="no_broker", message="no worker that serves this batch can reach the broker")
_FREE = Waiting(
    reason="free", message="a process is free, and takes the next job unless the same question is being solved already"
)
_SERVED = (
    select(leases.c.worker, batches.c.id, batches.c.name, batches.c.priority)
    .join_from(leases, batches)
    .where(~leases.c.suspended)
    .distinct()
    .order_by(batches.c.priority.desc(), batches.c.name)
)


class Reasons:
    """For any number of batches, from one look at the workers and at what they are doing."""

    def __init__(self, connection: Connection) -> None:
        #: By the batch that they alone serve, or None.
        self._workers: dict[int | None, list[Row[Any]]] = defaultdict(list)
        for worker in capacity.workers_up(connection):
            self._workers[worker.batch_id].append(worker)
        self._served = connection.execute(_SERVED).all()

    def of_batch(self, batch: Row[Any]) -> Waiting:
        up = self._workers[None] + self._workers[batch.id]
        serving = {worker.name: worker for worker in up if not worker.lacks_broker}
        if not up:
            return _NO_WORKER
        if not serving:
            return _NO_BROKER
        if any(worker.busy < worker.processes for worker in serving.values()):
            return _FREE
        processes = sum(worker.processes for worker in serving.values())
        busy = "the only process is busy" if processes == 1 else f"all {processes:,} processes are busy"
        other = next((row for row in self._served if row.id != batch.id and row.worker in serving), None)
        if other is None:
            return Waiting(reason="busy", message=f"{busy} with other jobs of this batch")
        if other.priority > batch.priority:
            message = f"{busy}, and batch {other.name} goes first with priority {other.priority}"
            return Waiting(reason="priority", message=message)
        return Waiting(reason="turn", message=f"{busy}; it takes turns with other batches, such as {other.name}")


def of_job(connection: Connection, job: int, batch: Row[Any]) -> Waiting:
    general = Reasons(connection).of_batch(batch)
    if general in (_NO_WORKER, _NO_BROKER):
        return general
    query = select(queue.c.suspect, leases.c.suspended, leases.c.worker).outerjoin_from(queue, leases)
    row = connection.execute(query.where(queue.c.job_id == job)).one()
    if row.suspended:
        message = f"it is suspended on {row.worker} and will go on where it was: {general['message']}"
        return Waiting(reason="suspended", message=message)
    running = select(leases.c.job_id).where(leases.c.kind == "pack", ~leases.c.suspended, leases.c.job_id != job)
    twins = twins_query(connection.execute(running).scalars().all())
    if twin := connection.execute(twins.where(twins.selected_columns.id == job)).first():
        return Waiting(
            reason="twin", message=f"job {twin.running} is solving the same question, and it will get that answer"
        )
    if row.suspect:
        message = "workers have died while it ran, so it waits for one that runs no other such job"
        return Waiting(reason="suspect", message=message)
    return general
