"""Time slicing: when a running job gives its process to other work.

It is suspended in its worker's memory and keeps its lease, so it loses nothing. Only a worker that has no room for
it evicts it. It then starts again from its findings and its checkpoint, with a time slice twice as long as the work
that it lost, so it too is sure to finish.
"""

from itertools import islice
from typing import Any, NamedTuple

from sqlalchemy import Connection, Row, case, update

from fairorient_db.queue import offers
from fairorient_db.queue.demand import Demand, Work
from fairorient_db.queue.leases import drop_leases, locked
from fairorient_db.queue.offers import Offer, Periods
from fairorient_db.storage.batches import lock_batch
from fairorient_db.storage.schema import leases, queue

# No job is suspended sooner, as a share of a time slice. A helper leaves by itself unless its chunk is long.
_LEAST_SHARE = 0.1
_HELPER_SECONDS = 2.5
# Batches come in the order in which they deserve a process, and more than these would make no time slice shorter.
_MOST_RIVALS = round(1 / _LEAST_SHARE)


class Change(NamedTuple):
    lease: Row[Any]
    work: Work


def due_change(connection: Connection, worker: str, periods: Periods, roomy: bool) -> Change | None:
    """Which lease should yield to which work. Only a worker that is `roomy` suspends a job for one of its own batch."""
    return _due_change(Demand(connection, worker, periods.time_slice), roomy)


def _due_change(demand: Demand, roomy: bool) -> Change | None:
    running = [lease for lease in demand.active if lease.process is not None and lease.job_id is not None]
    if demand.has_idle_process or not running:
        return None
    batches = {batch.id: batch for batch in demand.batches}
    rivals = list(islice(filter(None, map(demand.own_work, batches)), _MOST_RIVALS))
    # With many batches in line, time slices are short, so that each is served soon.
    time_slice = demand.time_slice * max(_LEAST_SHARE, 1 / max(1, len(rivals)))
    running = [lease for lease in running if lease.batch_id in batches]
    running.sort(
        key=lambda lease: (lease.kind == "pack", batches[lease.batch_id].priority, -batches[lease.batch_id].share)
    )
    for work in rivals:
        for lease in running:
            if lease.kind == "chunks":
                is_due = demand.now > lease.turn_at + _HELPER_SECONDS and (
                    work.batch_id != lease.batch_id or work.kind == "resume"
                )
            elif work.batch_id == lease.batch_id:
                is_due = _yields_to_own_batch(demand, lease, work, roomy)
            else:
                is_due = _yields_to_other_batch(demand, lease, work, batches, time_slice)
            if is_due:
                return Change(lease, work)
    return None


def _yields_to_other_batch(
    demand: Demand, lease: Row[Any], work: Work, batches: dict[int, Row[Any]], time_slice: float
) -> bool:
    own = batches[lease.batch_id]
    rival = batches[work.batch_id]
    running_for = demand.now - lease.turn_at
    if rival.priority < own.priority or running_for < _LEAST_SHARE * demand.time_slice:
        return False
    if rival.priority > own.priority:
        return True
    if lease.seconds < (lease.least_turn or 0) and rival.served_at:
        return False
    return own.share > rival.share + 1 or (rival.share == 0 and running_for >= time_slice)


def _yields_to_own_batch(demand: Demand, lease: Row[Any], work: Work, roomy: bool) -> bool:
    """A job with a time limit ends by itself, so the jobs behind it keep their place in line."""
    if demand.now < lease.turn_at + demand.time_slice or lease.seconds < (lease.least_turn or 0):
        return False
    if work.kind == "resume":
        return True
    has_place = len(demand.suspended_of(work.batch_id)) < demand.most_suspended_of_a_batch
    return roomy and has_place and lease.time_limit is None


def make_change(connection: Connection, worker: str, periods: Periods, roomy: bool, batch_id: int) -> Offer | None:
    """Make the change that is due for this batch. It is locked, so that no other worker yields for the same work."""
    offers.lock_worker(connection, worker)
    lock_batch(connection, batch_id)
    demand = Demand(connection, worker, periods.time_slice)
    change = _due_change(demand, roomy)
    if change is None or change.work.batch_id != batch_id or locked(connection, change.lease.id) is None:
        return None
    work = change.work
    # Jobs that were suspended one after another would else keep the untried ones of their batch from ever starting.
    pack = Work("pack", batch_id)
    is_own = batch_id == change.lease.batch_id and change.lease.kind == "pack"
    if is_own and _yields_to_own_batch(demand, change.lease, pack, roomy) and demand.has_job(batch_id):
        work = pack
    offer = offers.grant(connection, demand, work, periods)
    this = leases.c.id == change.lease.id
    if offer is not None and change.lease.kind == "chunks":
        drop_leases(connection, this)
    elif offer is not None:
        connection.execute(update(leases).where(this).values(suspended=True, turn_at=demand.now))
    return offer


def evict(connection: Connection, lease: int) -> None:
    """Queue a suspended job again."""
    row = locked(connection, lease)
    if row is not None and row.suspended:
        longer = case((queue.c.least_turn > 2 * row.seconds, queue.c.least_turn), else_=2 * row.seconds)
        connection.execute(update(queue).where(queue.c.lease_id == lease).values(least_turn=longer))
        drop_leases(connection, leases.c.id == lease)
