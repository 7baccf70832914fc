from concurrent.futures import ThreadPoolExecutor

from sqlalchemy import Engine, event

from fairorient import Instance
from fairorient.model.findings import Findings
from fairorient_db.options import Options
from fairorient_db.queue import checkpoints, deaths, leases, offers, rounds, workers
from fairorient_db.queue.outcomes import Ended, Outcome
from fairorient_db.storage import pieces
from tests.stores import assert_consistent, count, drain, take_pack, tiny

EDGE = Instance.from_edges([(0, 1)])


def donate(job):
    return Outcome("solved", Findings(job.m, "-" * job.m))


def settle(store, pack):
    return store.database.write(leases.settle, pack.lease, Ended([(job, donate(job)) for job in pack.jobs]))


def test_result_from_expired_lease_is_refused(store):
    store.submit("b", tiny(3))
    late = take_pack(store, period=-1)
    assert [lease for lease, _ in store.database.read(workers.expired_leases)] == [late.lease]
    store.database.write(deaths.worker_died, late.lease, 5, only_expired=True)
    successor = take_pack(store)
    store.database.write(deaths.worker_died, successor.lease, 5, only_expired=True)
    assert not settle(store, late) and count(store, "results") == 0
    assert settle(store, successor) and not settle(store, successor)
    assert_consistent(store)


def test_lease_goes_to_one_process_and_work_only_to_idle_ones(store):
    store.submit("b", tiny(30))
    pack = take_pack(store)
    assert store.database.write(leases.take, pack.lease, "other", "other:1", 60) is None
    assert take_pack(store) is None
    assert store.status("b")["counts"]["running"] == len(pack.jobs)


def test_many_workers_end_each_job_once(store):
    store.submit("b", tiny(400))

    def work(name):
        ended = []
        while pack := take_pack(store, name):
            assert settle(store, pack)
            ended += [job.id for job in pack.jobs]
        return ended

    with ThreadPoolExecutor(4) as pool:
        assert sorted(job for ended in pool.map(work, "abcd") for job in ended) == list(range(1, 401))
    assert_consistent(store)


def test_priority_goes_first_and_equal_batches_share(store):
    for seed, (name, priority) in enumerate([("old", 0), ("new", 0), ("urgent", 5)]):
        store.submit(name, tiny(1 if priority else 100, seed), priority=priority)
    assert [take_pack(store, worker).batch_id for worker in "abcde"] == [3, 1, 2, 1, 2]


def test_worker_of_one_batch_is_offered_no_other(store):
    store.submit("other", tiny(3), priority=9)
    store.submit("mine", tiny(3))
    store.database.write(workers.renew, workers.Member("w", "test", 0, 0, 1, store.batch_id("mine")), [], 60)
    offer = store.database.write(offers.offer, "w", offers.Periods())
    assert (offer.batch, offer.first_job, offer.last_job) == ("mine", 4, 6)


def test_job_waits_for_its_running_twin_and_reuses_the_answer(store):
    store.submit("one", [EDGE])
    first = take_pack(store, "a")
    store.submit("two", [EDGE])
    assert take_pack(store, "b") is None
    store.submit("hurried", [EDGE], options=Options.of(time_limit=1))
    assert take_pack(store, "c").batch_id == 3
    settle(store, first)
    drain(store, outcome=None)
    assert store.job(2)["reused"]


def test_solver_that_was_cancelled_adds_its_bounds(store):
    store.submit("b", [Instance.from_edges([(0, 1), (1, 2), (2, 3)])])
    pack = take_pack(store)
    store.cancel("b")
    store.database.write(leases.improve_cancelled, 1, pack.jobs[0], Outcome("cancelled", Findings(1, "---")))
    assert [store.job(1)[key] for key in ("status", "lower_bound", "charity")] == ["cancelled", 1, 3]
    assert_consistent(store)


def test_status_reads_no_table_that_grows_with_the_batch(store):
    store.submit("b", tiny(20))
    take_pack(store)
    statements = []

    def note(connection, cursor, statement, *_):
        statements.append(statement)

    event.listen(Engine, "before_cursor_execute", note)
    try:
        assert store.status("b")["counts"]["queued"] == 12
    finally:
        event.remove(Engine, "before_cursor_execute", note)
    assert statements
    assert not any(table in statement for statement in statements for table in ("queue", "results"))


def shared_join(store):
    store.submit("b", [EDGE])
    pack = take_pack(store)
    join = store.database.write(rounds.publish, pack.lease, b"common", {0: b"a", 1: b"b", 2: b""})
    store.database.write(checkpoints.save, pack.lease, pack.jobs[0].id, b"state")
    return pack, join


def test_repeated_chunk_is_harmless_and_a_lost_one_is_found(store, monkeypatch):
    monkeypatch.setattr(pieces, "_PIECE_BYTES", 2)
    _, join = shared_join(store)
    write, read = store.database.write, store.database.read
    claims = [write(rounds.claim, 99, 1) for _ in range(3)]
    assert claims == [(join, 1), (join, 2), None]
    assert (read(rounds.get, join, "common"), read(rounds.get, join, "input", 2)) == (b"common", b"")
    for process in ("first", "second"):
        write(rounds.deliver, claims[0], process, b"output")
    survey = read(rounds.survey, join, 1, {1, 2})
    assert (survey.delivered, survey.lost) == ({1: ("first", b"output")}, [2])
    assert read(checkpoints.load, 1) == b"state"


def test_tables_go_however_their_job_ends(store):
    endings = [
        lambda pack: settle(store, pack),
        lambda pack: store.cancel("b"),
        lambda pack: store.delete("b"),
        lambda pack: store.database.write(deaths.process_died, pack.lease, pack.jobs[0].id, Outcome("failed"), 1),
    ]
    for end in endings:
        pack, join = shared_join(store)
        assert count(store, "checkpoints") == 1
        end(pack)
        store.database.write(rounds.deliver, rounds.Claim(join, 1), "late", b"output")
        assert [count(store, table) for table in ("rounds", "chunks", "round_data", "checkpoints", "leases")] == [0] * 5
        for batch in store.batches():
            store.delete(batch["name"])


def test_checkpoint_outlives_its_lease_and_a_stale_one_is_refused(store):
    pack, _ = shared_join(store)
    store.database.write(leases.drop, pack.lease)
    store.database.write(checkpoints.save, pack.lease, 1, b"stale")
    assert take_pack(store).checkpointed == {1}
    assert (store.database.read(checkpoints.load, 1), count(store, "round_data")) == (b"state", 0)
