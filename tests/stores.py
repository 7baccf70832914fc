"""Fill and inspect a store in this process, through the same leases that workers use."""

import random

from sqlalchemy import exists, func, select

from fairorient import Instance
from fairorient.solve import ask
from fairorient_db.queue import leases, offers, workers
from fairorient_db.queue.outcomes import Ended, Outcome
from fairorient_db.storage import schema


def tiny(count, seed=0):
    """Distinct small instances."""
    rng = random.Random(seed)
    for number in range(count):
        n = rng.randint(4, 9)
        edges = [[*rng.sample(range(n), 2), rng.randint(0, 10), rng.randint(0, 10)] for _ in range(rng.randint(6, 14))]
        yield Instance.from_edges(edges, name=f"tiny{number}")


def take_pack(store, worker="here", period=60):
    """The next pack, taken; None if there is nothing to do."""
    write = store.database.write
    write(workers.renew, workers.Member(worker, "test", 0, 0, 1, None), [], 60)
    offer = write(offers.offer, worker, offers.Periods(offer=60))
    if offer is None:
        return None
    lease = write(leases.take, offer.lease, worker, f"{worker}:1", period)
    return write(leases.load_pack, lease.id, lease.batch_id, worker)


def solved(job):
    result = ask(Instance.from_content(job.content.encode()), job.question)
    return Outcome.of(result)


def drain(store, outcome=solved):
    """End every queued job with `outcome(job)`, unless its answer is known."""
    while pack := take_pack(store):
        ended = [(job, pack.answers.get(job) or outcome(job)) for job in pack.jobs]
        assert store.database.write(leases.settle, pack.lease, Ended(ended), pack_size=5000)


def rows(store, query):
    return store.database.read(lambda connection: connection.execute(query).all())


def count(store, table):
    return rows(store, select(func.count()).select_from(schema.tables.tables[table]))[0][0]


def assert_consistent(store):
    """Each job is in the queue or has a result, and each batch's counts are those of its rows.

    No key dangles, and no instance is without a job.
    """
    jobs, queue, results = schema.jobs, schema.queue, schema.results
    query = select(jobs.c.batch_id, queue.c.job_id, results.c.status).select_from(
        jobs.outerjoin(queue).outerjoin(results)
    )
    with store.database.reading() as connection:
        found = connection.execute(query).all()
        batches = connection.execute(select(schema.batches)).all()
        assert not store.database.path or not connection.exec_driver_sql("PRAGMA foreign_key_check").all()
        unused = select(schema.instances.c.id).where(~exists().where(jobs.c.instance_id == schema.instances.c.id))
        assert connection.execute(unused).first() is None
    assert all((queued is None) != (status is None) for _, queued, status in found)
    for batch in batches:
        statuses = [status or "pending" for batch_id, _, status in found if batch_id == batch.id]
        assert batch.total == len(statuses)
        for status in (*schema.STATUSES, "pending"):
            assert getattr(batch, status) == statuses.count(status), status


def wide(seed, length=20, width=9, top=100):
    """A grid with random symmetric values, whose DP for EFX has large joins."""
    rng = random.Random(seed)
    pairs = [(v, v + 1) for v in range(length * width) if (v + 1) % width]
    pairs += [(v, v + width) for v in range((length - 1) * width)]
    return Instance.from_edges([(u, v, rng.randint(1, top)) for u, v in pairs], name=f"wide{seed}")


def open_instance(seed, n=600):
    """A matching of precious goods among many cheap ones, whose minimum EFX charity no method proves for hours."""
    rng = random.Random(seed)
    edges = [(v, v + 1, 100) for v in range(0, n, 2)]
    edges += [(*rng.sample(range(n), 2), rng.randint(0, 1)) for _ in range(6 * n)]
    return Instance.from_edges(edges, name=f"open{seed}")
