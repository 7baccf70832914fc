import math

import pytest

from fairorient import Instance
from fairorient.model.findings import Findings
from fairorient_db.errors import Conflict, NotFound
from fairorient_db.options import Options
from fairorient_db.queue import control, leases
from fairorient_db.queue.outcomes import Ended, Outcome
from tests.stores import assert_consistent, count, drain, take_pack, tiny

PATH = Instance.from_edges([(0, 1), (1, 2), (2, 3), (3, 4)], metadata={"k": 1})


def nothing(job):
    return Outcome("solved", Findings(job.m, "-" * job.m))


def test_cancel_ends_queued_and_running_jobs_and_spares_another_batch(store):
    store.submit("one", tiny(20))
    pack = take_pack(store)
    store.submit("two", tiny(20))
    assert store.cancel("one") == 20
    assert not store.database.write(leases.settle, pack.lease, Ended([(job, nothing(job)) for job in pack.jobs]))
    drain(store, nothing)
    assert (store.status("one")["counts"]["cancelled"], store.status("two")["counts"]["solved"]) == (20, 20)
    assert_consistent(store)


def test_cancelling_one_job_requeues_the_rest_of_its_pack(store):
    store.submit("b", tiny(5))
    take_pack(store)
    assert (store.cancel(job=2), store.cancel(job=2)) == (1, 0)
    assert store.status("b")["counts"]["queued"] == 4


def test_retry_never_trades_a_better_bound_for_a_worse(store):
    store.submit("b", [PATH], options=Options.of(time_limit=1, memory_limit="1G"))
    drain(store, lambda job: Outcome("timeout", Findings(1, "u---")))
    assert store.retry("b", time_limit=9) == 1
    assert [store.job(1)[key] for key in ("status", "time_limit", "memory_limit")] == ["queued", 9, 1024]
    drain(store, lambda job: Outcome("memout", Findings(2, "----")))
    assert [store.job(1)[key] for key in ("status", "lower_bound", "charity")] == ["memout", 2, 3]
    store.retry(job=1, time_limit=math.inf)
    store.cancel("b")
    assert [store.job(1)[key] for key in ("status", "lower_bound", "charity", "time_limit")] == [
        "cancelled",
        2,
        3,
        None,
    ]
    store.retry("b")
    drain(store, lambda job: Outcome("timeout", Findings(0, "uu--")))
    assert [store.job(1)[key] for key in ("status", "lower_bound", "charity")] == ["solved", 2, 2]
    assert store.retry("b") == 0
    assert_consistent(store)


def test_resuming_touches_only_the_jobs_asked_for_again(store):
    def resume(**limits):
        list(store.submit_portions("b", [PATH], options=Options.of(**limits), resume=True))
        return [(store.job(job)["status"], store.job(job)["time_limit"]) for job in (1, 2)]

    store.submit("b", [PATH, *tiny(1)], options=Options.of(time_limit=5))
    drain(store, lambda job: Outcome("timeout"))
    assert store.job(1)["orientation"] == [None] * 4
    assert resume(time_limit=5) == [("timeout", 5), ("timeout", 5)]
    assert resume() == [("queued", None), ("timeout", 5)]
    take_pack(store)
    assert resume()[0] == ("running", None)
    assert resume(time_limit=2)[0] == ("running", 2)
    store.cancel("b")
    store.submit("b", [PATH])
    assert store.job(1)["status"] == "cancelled"
    assert resume(time_limit=2)[0] == ("queued", 2)
    assert_consistent(store)


def test_delete_removes_nothing_that_another_batch_uses(store):
    store.submit("one", [PATH, *tiny(9)])
    drain(store, nothing)
    store.submit("two", [PATH])
    assert store.delete("one") == 10
    assert [batch["name"] for batch in store.batches()] == ["two"]
    assert (store.job(11)["charity"], count(store, "instances")) == (4, 1)
    assert store.delete(job=11) == 1
    assert_consistent(store)
    assert [count(store, table) for table in ("instances", "jobs", "results", "job_metadata")] == [0] * 4
    store.submit("three", [PATH])
    with pytest.raises(NotFound):
        store.job(1)


def test_interrupted_delete_stops_the_batch_and_is_finished_later(store, monkeypatch):
    monkeypatch.setattr(control, "PORTION", 4)
    store.submit("b", tiny(10))
    store.database.write(control._mark, 1, "deleting")
    store.database.write(control.advance, 1)
    assert take_pack(store) is None
    with pytest.raises(Conflict):
        store.submit("b", tiny(1))
    assert store.delete("b") == 6
    assert store.batches() == []


@pytest.mark.parametrize("target", [{"batch": "none"}, {"job": 7}, {"job": 10**30}])
def test_unknown_target_is_not_found(store, target):
    for action in (store.cancel, store.retry, store.delete):
        with pytest.raises(NotFound):
            action(**target)
