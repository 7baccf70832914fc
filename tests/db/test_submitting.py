from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal

import pytest
from sqlalchemy import select

from fairorient import InputError, Instance
from fairorient.model.findings import Findings
from fairorient_db.errors import NotFound
from fairorient_db.options import Options, questions_for
from fairorient_db.queue.outcomes import Outcome
from fairorient_db.storage import schema
from tests.stores import assert_consistent, count, drain, rows, tiny


def edge(name, value=1, **metadata):
    return Instance.from_edges([("a", "b", value)], name=name, metadata=metadata)


def test_receipt_tells_new_reused_and_rejected_positions(store):
    error = InputError("bad", "file", 2)
    receipt = store.submit("b", [edge("x"), error, edge("y"), edge("z", 2)])
    assert (receipt.new, receipt.reused, receipt.rejected) == ([0, 3], [2], [(1, error)])
    assert (count(store, "jobs"), count(store, "instances")) == (3, 2)


def test_same_batch_twice_adds_nothing(store):
    both = questions_for(("ef", "efx"))
    assert store.submit("b", tiny(30), both).added == 60
    again = store.submit("b", tiny(30), both)
    assert (again.added, again.new, again.reused) == (0, [], list(range(30)))
    assert store.submit("b", tiny(31), both).new == [30]
    assert_consistent(store)


def test_one_name_with_different_content_or_metadata_is_kept_each_time(store):
    store.submit("b", [edge("x"), edge("x", 2), edge("x", 2, k=1), edge("x")])
    assert store.status("b")["total"] == 3


def test_solved_question_is_reused_under_its_new_name_whatever_the_limits(store):
    store.submit("first", [edge("x")])
    drain(store)
    assert store.submit("second", [edge("y", k=3)], options=Options.of(time_limit=0)).reused == [0]
    assert store.status("second")["done"]
    job = store.job(2)
    assert (job["name"], job["metadata"], job["status"], job["charity"]) == ("y", {"k": 3}, "solved", 1)
    assert job["reused"] and job["orientation"] == [None]


def test_named_method_is_not_answered_by_another(store):
    store.submit("first", [edge("x")], questions_for("ef", method="cpsat"))
    drain(store, lambda job: Outcome("solved", Findings(1, "-"), "cpsat"))
    assert store.submit("named", [edge("x")], questions_for("ef", method="sat")).new == [0]
    assert store.submit("auto", [edge("x")]).reused == [0]


def test_unproven_result_is_not_reused(store):
    store.submit("first", [edge("x")])
    drain(store, lambda job: Outcome("timeout", Findings(0, "-")))
    assert store.submit("second", [edge("x")]).new == [0]


@pytest.mark.parametrize("name", ["nul\0here", "\uffff0\uffff", "'; DROP TABLE jobs; --", "tab\t\\N\n%s 名前 😀", ""])
def test_odd_text_comes_back_as_given(store, name):
    store.submit("b", [Instance.from_edges([(name, "b")], name=name, metadata={name: name})])
    drain(store, lambda job: Outcome("failed", error=name))
    job = store.job(1)
    assert (job["name"], job["metadata"], job["error"]) == (name, {name: name}, name)
    assert store.instance(1).edges == ((name, "b", 1, 1),)


def test_scalar_metadata_is_indexed(store):
    metadata = {"k": 3, "p": Decimal("0.1"), "deep": {"ok": True}, "list": [1], "long": "x" * 9000, "seed": 2**60 + 1}
    store.submit("b", [edge("x", **metadata)])
    table = schema.job_metadata
    assert set(map(tuple, rows(store, select(table.c.key, table.c.number, table.c.text)))) == {
        ("k", 3, None),
        ("p", 0.1, None),
        ("deep.ok", None, "true"),
        ("seed", 2.0**60, str(2**60 + 1)),
    }
    assert store.job(1)["metadata"] == metadata


def test_instance_that_cannot_be_written_is_rejected_alone(store):
    receipt = store.submit("b", [edge("x", f=print), edge("y")])
    assert ([position for position, _ in receipt.rejected], receipt.new) == ([0], [1])


@pytest.mark.parametrize("name", ["", " ", "a\0b", "x" * 201, "a\nb"])
def test_bad_batch_name_is_refused_and_not_found(store, name):
    with pytest.raises(InputError, match="cannot name a batch"):
        store.submit(name, [edge("x")])
    with pytest.raises(NotFound):
        store.status(name)


def test_concurrent_submissions_store_each_instance_once(store):
    with ThreadPoolExecutor(6) as pool:
        list(pool.map(lambda number: store.submit(f"b{number % 2}", tiny(200)), range(6)))
    assert (count(store, "instances"), count(store, "jobs")) == (200, 400)
    assert_consistent(store)
