"""Whose turn it is, and who is blamed for a lost worker, as the store decides them."""

import pytest
from sqlalchemy import select, update

from fairorient import InputError
from fairorient.model.findings import Findings
from fairorient_db.options import Options
from fairorient_db.queue import deaths, findings, leases, offers, time_slices, workers
from fairorient_db.queue.demand import Work
from fairorient_db.queue.limits import Limits, Policy, policy_of
from fairorient_db.queue.outcomes import Ended, Outcome
from fairorient_db.storage import schema
from tests.stores import assert_consistent, rows, take_pack, tiny

PERIODS = offers.Periods(offer=60, time_slice=100)


def join(store, name="here", processes=1, **more):
    store.database.write(workers.renew, workers.Member(name, "test", 0, 0, processes, None, **more), [], 600)


def take(store, offer, worker="here"):
    if offer.kind != "resume":
        store.database.write(leases.take, offer.lease, worker, f"{worker}:{offer.lease}", 600)
    return offer


def start(store, worker="here"):
    offer = store.database.write(offers.offer, worker, PERIODS)
    return offer and take(store, offer, worker)


def pass_time(store, seconds):
    table = schema.leases
    worked = table.c.seconds + seconds * (~table.c.suspended).cast(schema.Integer)
    change = update(table).values(turn_at=table.c.turn_at - seconds, seconds=worked)
    store.database.write(lambda connection: connection.execute(change))


def change(store, worker="here", roomy=True):
    """The batch that gets the process, or None if no change is due."""
    due = store.database.read(time_slices.due_change, worker, PERIODS, roomy)
    if due is None:
        return None
    offer = store.database.write(time_slices.make_change, worker, PERIODS, roomy, due.work.batch_id)
    return take(store, offer, worker).batch


def finish(store, batch):
    [(lease, batch_id)] = rows(
        store, select(schema.leases.c["id", "batch_id"]).filter_by(batch_id=store.batch_id(batch))
    )
    pack = store.database.read(leases.load_pack, lease, batch_id, "here")
    store.database.write(leases.settle, lease, Ended([(job, Outcome("failed")) for job in pack.jobs]))


def test_higher_priority_soon_suspends_a_job_and_lower_never_does(store):
    join(store)
    store.submit("long", tiny(1))
    start(store)
    store.submit("low", tiny(1, 1), priority=-1)
    pass_time(store, 1000)
    assert change(store) is None
    assert store.status("low")["waiting"]["reason"] == "priority"
    store.submit("urgent", tiny(1, 2), priority=1)
    assert change(store) == "urgent"
    assert (store.job(1)["status"], store.job(1)["waiting"]["reason"]) == ("queued", "suspended")
    assert [(each["busy"], each["suspended"]) for each in store.workers()] == [(1, 1)]
    finish(store, "urgent")
    assert (start(store).kind, store.job(1)["status"]) == ("resume", "running")


def test_equal_batches_get_equal_time_though_one_has_short_packs(store):
    join(store)
    store.submit("long", tiny(1))
    start(store)
    store.submit("bulk", tiny(99, 1))
    pass_time(store, 90)
    assert change(store) is None and store.status("bulk")["waiting"]["reason"] == "turn"
    pass_time(store, 20)
    assert change(store) == "bulk"
    for seconds, expected in ((50, "bulk"), (60, "long")):
        pass_time(store, seconds)
        finish(store, "bulk")
        assert start(store).batch == expected


def test_only_one_of_two_workers_yields_to_an_equal_batch(store):
    store.submit("long", tiny(2))
    for worker in "ab":
        join(store, worker)
    for worker in "ab":
        start(store, worker)
    store.submit("other", tiny(99, 1))
    pass_time(store, 20)
    assert [change(store, worker) for worker in "ab"] == ["other", None]


@pytest.mark.parametrize(("limit", "roomy", "yields"), [(None, True, True), (None, False, False), (999, True, False)])
def test_job_without_a_limit_lets_its_own_batch_pass(store, limit, roomy, yields):
    join(store)
    store.submit("b", tiny(1), options=Options(time_limit=limit))
    start(store)
    store.submit("b", tiny(1, 1))
    pass_time(store, 110)
    assert (change(store, roomy=roomy) == "b") == yields


def test_evicted_job_next_runs_twice_as_long_except_for_a_newcomer(store):
    join(store)
    store.submit("one", tiny(1))
    first = start(store)
    store.submit("two", tiny(1, 1))
    pass_time(store, 110)
    assert change(store) == "two"
    store.database.write(time_slices.evict, first.lease)
    pass_time(store, 110)
    assert change(store) == "one"
    pass_time(store, 210)
    store.submit("two", tiny(1, 3))
    assert change(store) is None
    store.submit("new", tiny(1, 2))
    assert change(store) == "new"


def test_pack_follows_at_once_only_if_nothing_else_comes_first(store):
    join(store)
    store.submit("bulk", tiny(99))
    only = Work("pack", store.batch_id("bulk"))
    store.submit("urgent", tiny(1, 1), priority=1)
    assert store.database.write(offers.offer, "here", PERIODS, only=only) is None
    store.cancel("urgent")
    assert store.database.write(offers.offer, "here", PERIODS, only=only).batch == "bulk"


def test_findings_and_time_outlive_their_lease(store):
    store.submit("b", tiny(1))
    pack = take_pack(store)
    found = Findings(1, "-" * pack.jobs[0].m)
    store.database.write(findings.save, pack.lease, 1, found, [findings.Point.of(0.5, found)])
    store.database.write(
        workers.renew, workers.Member("here", "", 0, 0, 1, None), [workers.Renewal(pack.lease, 1, 3)], 60
    )
    assert [store.job(1)[key] for key in ("status", "exists", "seconds")] == ["running", False, 3]
    assert [(point["seconds"], point["lower_bound"]) for point in store.bounds(1)] == [(0.5, 1), (3, 1)]
    store.database.write(deaths.worker_died, pack.lease, 5)
    store.database.write(findings.save, pack.lease, 1, Findings(2), [])
    [job] = take_pack(store).jobs
    assert (job.findings, job.seconds) == (found, 3)


def test_job_beside_the_one_that_kills_workers_is_not_blamed(store):
    join(store, processes=2)
    store.submit("innocent", tiny(1))
    store.submit("guilty", tiny(1, 1))
    for _ in range(2):
        for offer in (start(store), start(store)):
            store.database.write(deaths.worker_died, offer.lease, 3)
    innocent = start(store)
    assert (innocent.batch, start(store), store.job(2)["waiting"]["reason"]) == ("innocent", None, "suspect")
    member = workers.Member("here", "", 0, 0, 2, None)
    store.database.write(workers.renew, member, [workers.Renewal(innocent.lease, 1, seconds=60)], 60)
    for offer in (innocent, start(store)):
        store.database.write(deaths.worker_died, offer.lease, 3)
    assert [store.job(job)["status"] for job in (1, 2)] == ["queued", "failed"]
    assert_consistent(store)


def test_nothing_runs_on_a_worker_that_is_gone(store):
    store.submit("b", tiny(1))
    take_pack(store)
    store.database.write(workers.remove, "here")
    status = store.status("b")
    assert (status["counts"]["running"], status["progress"], status["waiting"]["reason"]) == (0, [], "no_worker")
    assert store.job(1)["status"] == store.job_page("b", 0, 1)[0][0]["status"] == "queued"


def test_limits_of_up_hold_on_other_workers(store):
    join(store, "up", 0, policy=Policy.of(10, 100, None, "2G"), governs=True)
    join(store, "own", policy=Policy.of(20, 50))
    policy = store.database.read(policy_of, "own")
    assert [policy.applied(Limits(asked)) for asked in (None, 5, 70)] == [(20, 2048), (5, 2048), (50, 2048)]
    assert store.database.read(policy_of, "up").applied(Limits(70)) == (70, 2048)
    with pytest.raises(InputError, match="above --max-time-limit"):
        Policy.of(10, 5)
