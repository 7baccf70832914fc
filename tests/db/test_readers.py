"""A large submission, read and stored by several processes."""

import os
import signal
from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy import text, update

from fairorient import InputError, Instance, jsontext
from fairorient.formats import ReadOptions, blocks, read
from fairorient.formats.paths import read_in_blocks
from fairorient_db.errors import Overtaken
from fairorient_db.options import Options, questions_for
from fairorient_db.queue import portions
from fairorient_db.queue.entries import entry_of
from fairorient_db.queue.instances import Instances
from fairorient_db.readers import Readers
from fairorient_db.records import Receipt
from fairorient_db.storage.schema import jobs
from fairorient_db.store import Store
from tests.stores import assert_consistent, count, rows, tiny
from tests.waiting import wait_for

BOTH = questions_for(["ef", "efx"])


@pytest.fixture
def readers():
    with Readers(2) as started:
        yield started


@pytest.fixture
def path(tmp_path, monkeypatch):
    """With a bad line, a comment, an unnamed instance and a repeated one, all beyond the first block."""
    monkeypatch.setattr(blocks, "_LINES_READ_AT_ONCE", 5)
    monkeypatch.setattr(blocks, "_MOST_LINES", 20)
    lines = [jsontext.dumps(instance.to_dict()).decode() for instance in tiny(120)]
    lines[40:40] = ['{"edges": [[1, 2, -3]]}', "# a comment", '{"edges": [["a", "b", 0.5]], "k": 3}']
    (tmp_path / "many.jsonl").write_text("\n".join([*lines, lines[0]]))
    return tmp_path / "many.jsonl"


def submitted(store, batch, path, readers):
    whole = Receipt(batch)
    for receipt in store.submit_portions(batch, read_in_blocks([path], ReadOptions()), BOTH, readers=readers):
        whole.extend(receipt)
    return whole


def listed(store, batch):
    return [(entry["name"], entry["fairness"]) for entry in store.job_page(batch, 0, 1000)[0]]


def test_readers_store_what_one_process_does_in_the_same_order(readers, store, path):
    assert sum(isinstance(item, blocks.Block) for item in read_in_blocks([path], ReadOptions())) == 6
    shared = submitted(store, "shared", path, readers)
    alone = store.submit("alone", (item for item in read(path) if isinstance(item, (Instance, InputError))), BOTH)
    assert listed(store, "shared") == listed(store, "alone")
    assert [(position, error.line) for position, error in shared.rejected] == [(40, 41)]
    assert (shared.added, shared.reused, len(shared.new)) == (alone.added, [122], 121)
    assert submitted(store, "shared", path, readers).added == 0
    assert_consistent(store)


def test_blocks_of_a_killed_reader_are_stored_all_the_same(readers, store, path):
    os.kill(readers.start(os.getpid)(), signal.SIGKILL)
    assert submitted(store, "b", path, readers).added == 242


def test_one_file_submitted_twice_at_once_is_stored_once(readers, store, path):
    with ThreadPoolExecutor(2) as pool:
        assert sum(pool.map(lambda _: submitted(store, "b", path, readers).added, range(2))) == 242
    assert count(store, "instances") == 121
    assert_consistent(store)


def store_beside_others(store, instances):
    """As a reader does."""
    entries = [entry_of(position, instance) for position, instance in enumerate(instances)]
    ids = store.database.write(portions.reserve_ids, len(entries))
    asked = portions.Submission("b", BOTH[:1], Options(), priority=None, resume=False)
    return portions.store(store.database, asked, entries, ids)


def test_instances_that_another_adds_after_the_lookup_are_not_doubled(postgres, monkeypatch):
    instances = list(tiny(7))
    insert = Instances.insert

    def be_overtaken_and_insert(self, connection):
        monkeypatch.undo()
        store.submit("other", instances[3:])
        insert(self, connection)

    with Store(postgres.new_database()) as store:
        store.submit("b", instances[:1])
        monkeypatch.setattr(Instances, "insert", be_overtaken_and_insert)
        assert store_beside_others(store, instances[1:5]).added == 4
        assert count(store, "instances") == 7
        assert [entry["id"] for entry in store.job_page("b", 0, 9)[0]] == [1, 2, 3, 4, 5]
        assert_consistent(store)


@pytest.mark.parametrize("earlier", [0, 1])
def test_submission_that_is_stopped_leaves_no_instance_and_no_batch_without_jobs(store, monkeypatch, earlier):
    def stop(*_):
        raise KeyboardInterrupt

    store.submit("b", tiny(earlier, seed=1))
    monkeypatch.setattr(portions.Portion, "_add_jobs", stop)
    with pytest.raises(KeyboardInterrupt):
        store_beside_others(store, tiny(5))
    assert count(store, "instances") == count(store, "batches") == earlier


def test_second_of_two_uncommitted_insertions_of_an_instance_is_refused(postgres):
    entries = [entry_of(position, instance) for position, instance in enumerate(tiny(6))]
    outer, inner = Instances(entries[:4]), Instances(entries[2:])
    with Store(postgres.new_database()) as store:

        def insert_around_the_other(connection):
            outer.insert(connection)
            store.database.write(inner.add)
            outer.confirm(connection)

        store.database.write(outer.reserve)
        with pytest.raises(Overtaken):
            store.database.write(insert_around_the_other)
        assert count(store, "instances") == 4


@pytest.mark.parametrize("target", [{"batch": "old"}, {"job": 1}])
def test_deleting_spares_an_instance_that_gets_a_new_job_meanwhile(postgres, target):
    waiting = text(
        "SELECT count(*) FROM pg_locks WHERE NOT granted AND pid IN "
        "(SELECT pid FROM pg_stat_activity WHERE datname = current_database())"
    )
    with Store(postgres.new_database()) as store, ThreadPoolExecutor(1) as pool:
        store.submit("old", tiny(1))
        store.submit("new", tiny(1, seed=1))

        def point_the_new_job_at_the_old_instance(connection):
            connection.execute(update(jobs).where(jobs.c.id == 2).values(instance_id=1))
            deleting = pool.submit(store.delete, **target)
            wait_for(lambda: rows(store, waiting)[0][0])
            return deleting

        assert store.database.write(point_the_new_job_at_the_old_instance).result() == 1
        assert store.instance(2).edges == next(tiny(1)).edges


def test_limits_that_a_repeated_submission_ignores_are_said_to_be(store):
    store.submit("b", tiny(2), options=Options(time_limit=5))
    assert store.submit("b", tiny(2)).notes == []
    assert "keep their own limits" in store.submit("b", tiny(2), options=Options(time_limit=9)).notes[0]
    assert store.set_limits("b", time_limit=9) == 2
    assert store.submit("b", tiny(2), options=Options(time_limit=9)).notes == []
