import contextlib
import itertools
import math
import time
from decimal import Decimal
from unittest import mock

import networkx
import pytest

from fairorient import InputError, Instance, verify
from fairorient.formats import read
from fairorient_api import Client, NotFound, ServiceError
from fairorient_api.client import portions, transport
from fairorient_db.errors import StoreUnavailable
from fairorient_db.results import selection
from tests.commands import fairorient
from tests.service import sqlite_only
from tests.serving import body, served
from tests.stores import drain, tiny
from tests.varied import EXACT, HOSTILE, fill, fill_exact

pytestmark = sqlite_only


@pytest.fixture
def client(http):
    with Client(http.url) as opened:
        yield opened


def test_instances_graphs_and_dicts_are_submitted_in_portions(client, http, monkeypatch):
    monkeypatch.setattr(portions, "_MOST_LINES", 2)
    grid = networkx.grid_2d_graph(2, 2)
    grid.graph["family"] = "grid"
    deep = {"edges": [], "x": [[]]}
    for _ in range(70):
        deep["x"] = [deep["x"]]
    items = [EXACT, {"edges": [[1, 2, -1]]}, grid, deep, deep, {"name": "a\u2028b", "edges": [[1, 2, 0.1]]}, 7]
    receipt = client.submit("a/b", iter(items), fairness=["ef", "efx"], memory_limit=512)
    assert (receipt.new, [position for position, _ in receipt.rejected]) == ([0, 2, 5], [1, 3, 4, 6])
    assert str(receipt.rejected[1][1]) == "input:4: it is nested deeper than the limit of 64 levels"
    assert client.submit("a/b", items, fairness="efx").added == 0
    with pytest.raises(TimeoutError):
        client.wait("a/b", timeout=0)
    drain(http.store)
    assert client.wait("a/b")["counts"]["solved"] == 6
    records = list(client.results("a/b", fairness="efx"))
    assert [record["name"] for record in records] == [HOSTILE, "input:3", "a\u2028b"]
    assert [record["metadata"] for record in records[:2]] == [EXACT.metadata, {"family": "grid"}]
    assert all(verify(client.instance(record["id"]), record["orientation"], "efx") for record in records)
    assert client.instance(records[2]["id"]).edges[0][2] == Decimal("0.1")
    assert isinstance(records[0]["seconds"], float)
    assert [job["status"] for job in client.jobs("a/b")] == ["solved"] * 6


def test_errors_are_raised_as_the_store_raises_them(client):
    with pytest.raises(NotFound):
        client.status("nothing")
    for call in (lambda: client.submit("b", []), lambda: client.delete(".."), lambda: list(client.results(""))):
        with pytest.raises(InputError):
            call()
    with pytest.raises(InputError, match="fairness"):
        client.submit("b", Instance.from_edges([(1, 2)]), fairness="ef2")
    assert client.health()["status"] == "degraded"


def test_a_submission_outlasts_a_restart_of_the_service(database_url, tmp_path, monkeypatch):
    with served(database_url, tmp_path) as first:
        client = Client(first.url)
        client.submit("b", tiny(2))
    with contextlib.ExitStack() as second, client:
        # The service comes back while the client pauses between its attempts.
        pause = mock.Mock(
            side_effect=lambda _: second.enter_context(served(database_url, tmp_path, first.base_url.port))
        )
        monkeypatch.setattr(transport, "time", mock.Mock(sleep=pause, monotonic=time.monotonic))
        assert client.submit("b", tiny(3)).new == [2]
        assert pause.call_count == 1


def test_a_dataframe_has_a_typed_column_for_each_field_and_key(client, http):
    fill(http.store)
    fill_exact(http.store)
    frame, records = client.dataframe("b", meta="k<5"), list(client.results("b", meta="k<5"))
    assert frame["orientation"].tolist() == [record["orientation"] for record in records]
    assert frame["charity"].sum() == sum(record["charity"] or 0 for record in records)
    assert [str(frame[name].dtype) for name in ("width", "exists", "meta.k")] == ["Int64", "boolean", "Int64"]
    assert "charity" in client.dataframe("b", n=99)
    assert client.dataframe("exact", per_edge=True)["owner"].tolist() == [7, HOSTILE, None]


def test_results_that_break_off_raise_and_leave_no_file(client, http, monkeypatch, tmp_path):
    fill(http.store, count=40)
    monkeypatch.setattr(selection, "_PORTION_RESULTS", 10)
    record = selection.Selection._record
    monkeypatch.setattr(selection.Selection, "_record", lambda *row: (http.store.retry("b"), record(*row))[1])
    with pytest.raises(ServiceError, match="retried or deleted"):
        list(client.results("b"))
    http.store.cancel("b")
    with pytest.raises(ServiceError, match="broke off"):
        client.export("b", tmp_path / "results.csv")
    assert not (tmp_path / "results.csv").exists()


def test_commands_say_the_same_through_a_url_as_on_the_store(http, database_url, monkeypatch, tmp_path):
    fill(http.store)
    fill_exact(http.store)
    monkeypatch.setenv("FAIRORIENT_DATABASE_URL", database_url)
    filters = ["--batch", "b", "--exists", "no", "--meta", "k>=7", "--min-seconds", "0.001", "--status", "solved"]
    calls = [
        ["results", *filters, "--sort", "-m,name", "--limit", 9, "--edges"],
        ["results", *filters, "--json", "--no-orientation"],
        ["results", "--format", "csv", "--per-edge"],
        ["results", "--batch", "exact", "--json", "--edges"],
        ["results", "--by", "batch,meta.mixed", "--json"],
        ["results", "--batch", "nothing"],
        ["status"],
        ["status", 301, "--json"],
        ["status", "--batch", "b"],
    ]
    local = [fairorient(*call) for call in calls]
    monkeypatch.setenv("FAIRORIENT_DATABASE_URL", "not-this")
    monkeypatch.setenv("FAIRORIENT_URL", http.url)
    assert [fairorient(*call) for call in calls] == local
    assert [outcome.status for outcome in local].count(0) == len(calls) - 1


@pytest.mark.parametrize("variable", ["FAIRORIENT_URL", "FAIRORIENT_DATABASE_URL"])
def test_commands_submit_cancel_retry_and_delete(http, database_url, monkeypatch, tmp_path, variable):
    monkeypatch.setenv(variable, http.url if variable == "FAIRORIENT_URL" else database_url)
    path = tmp_path / "in.jsonl"
    path.write_bytes(body(tiny(3)) + b"nonsense\n")
    first = fairorient("submit", path, "--priority", 4, "--time-limit", 9, "--json")
    assert first.status == 1 and "in.jsonl, line 4" in first.err and "No worker" in first.err
    [status] = first.records
    assert (status["priority"], status["submitted"]) == (4, {"new": 3, "reused": 0, "added": 3, "rejected": 1})
    assert "0 jobs added" in fairorient("submit", path).out
    batch = "--batch", status["name"]
    assert fairorient("cancel", *batch).out == "cancelled 3 jobs\n"
    assert fairorient("retry", 1, "--time-limit", "inf", "--memory-limit", "2G").out == "retried 1 job\n"
    assert [[http.store.job(job)[key] for key in ("time_limit", "memory_limit")] for job in (1, 2)] == [
        [None, 2048],
        [9, None],
    ]
    assert "is not done" in fairorient("results", *batch).err
    assert fairorient("delete", *batch).out == "deleted 3 jobs\n"
    assert fairorient("submit", tmp_path / "missing").status == 2


def test_limits_change_and_one_that_is_ignored_is_said_to_be(http):
    with Client(http.url) as client:
        client.submit("b", tiny(2), time_limit=5, memory_limit="1G")
        assert client.set_limits("b", time_limit=math.inf) == 2
        assert client.set_limits(job=1, memory_limit=math.inf, time_limit=7) == 1
        with pytest.warns(UserWarning, match="ignored for the 2 queued"):
            assert client.retry("b", time_limit=1) == 0
        limits = [(client.job(job)["time_limit"], client.job(job)["memory_limit"]) for job in (1, 2)]
        assert limits == [(7, None), (None, 1024)]
        with pytest.raises(InputError, match="give a time limit"):
            client.set_limits("b")
        assert client.bounds(1) == http.store.bounds(1)
        assert "tikzpicture" in client.figure(1, "tikz")
        with pytest.raises(InputError, match="not a proven no"):
            client.figure(1, show="obstruction")


def test_notes_of_the_reader_are_in_the_receipt(client, tmp_path):
    (path := tmp_path / "e.csv").write_text("u,v\n1,2\n")
    for given in (path, read(path)):
        receipt = client.submit("noted", given)
        assert not receipt.rejected
        assert any("every edge is worth 1" in note for note in receipt.notes)


def test_streams_are_asked_for_again_until_they_begin(client, http, monkeypatch, tmp_path):
    client.submit("b", tiny(2))
    drain(http.store)
    for name in ("select", "select_certificates"):
        answers = itertools.cycle([StoreUnavailable("it restarts"), mock.DEFAULT])
        monkeypatch.setattr(http.store, name, mock.Mock(wraps=getattr(http.store, name), side_effect=answers))
    assert len(list(client.results("b"))) == 2
    assert list(client.certificates("b")) == []
    client.export("b", tmp_path / "b.jsonl")
    assert len((tmp_path / "b.jsonl").read_text().splitlines()) == 2
