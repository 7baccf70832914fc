import gzip
import socket
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import quote

import httpx
import pytest

from fairorient import Instance, jsontext, solve
from fairorient_api.cli.inputs import reader_flags
from fairorient_api.web.settings import WebSettings
from fairorient_api.web.submission import Submission
from fairorient_db.errors import StoreUnavailable
from fairorient_db.results import selection
from tests.formats.test_markets import BIDS
from tests.service import sqlite_only
from tests.serving import body, lines, served
from tests.stores import assert_consistent, drain, tiny
from tests.varied import EXACT, fill

CURL = {"content-type": "application/x-www-form-urlencoded"}
GOOD = b'{"edges": [[1, 2, 3]]}\n'


def submit(http, content, **parameters):
    return http.post("/v1/batches", params={"name": "b", **parameters}, content=content, headers=CURL)


def problem(response, status):
    assert response.status_code == status, response.text
    assert response.json().keys() == {"error"} and response.json()["error"]["code"]
    return response.json()["error"]["message"]


def test_positions_are_new_reused_or_rejected_and_a_repeat_adds_nothing(http):
    content = GOOD + b'\n{"edges": [[1, 2, -3]]}\n{"name": "twin", "edges": [[1, 2, 3, 3]]}\nnonsense\n'
    first = submit(http, content, fairness=["ef", "efx"])
    assert first.status_code == 201
    answer = first.json()
    assert [answer[key] for key in ("name", "new", "reused", "rejected", "added")] == ["b", [0], [2], [1, 3], 4]
    assert answer["errors"][0]["line"] == 3 and "negative" in answer["errors"][0]["message"]
    again = submit(http, gzip.compress(content), fairness="ef,efx").json()
    assert (again["new"], again["reused"], again["added"]) == ([], [0, 2], 0)
    status = http.get(first.headers["location"]).json()
    assert (status["total"], status["counts"]["queued"], status["done"]) == (4, 4, False)


@sqlite_only
def test_a_batch_without_a_name_is_named_after_what_it_asks(http):
    names = [submit(http, GOOD, name="", goal=goal).json()["name"] for goal in ("", "charity", "exists")]
    assert names[0] == names[1] != names[2]
    assert submit(http, b"u,v,value\na,b,2\n", format="csv").json()["notes"]


def test_results_are_those_of_the_library_with_exact_values(http):
    submit(http, body([EXACT]), fairness="efx")
    [entry] = http.get("/v1/batches/b/jobs").json()["jobs"]
    assert entry["status"] == http.get(f"/v1/jobs/{entry['id']}").json()["status"] == "queued"
    drain(http.store)
    [record], direct = lines(http.get("/v1/batches/b/results?edges=true")), solve(EXACT, "efx").to_dict()
    assert record.keys() >= direct.keys()
    assert all(record[key] == direct[key] for key in direct.keys() - {"seconds", "stats", "metadata"})
    assert record["metadata"] == EXACT.metadata
    assert Instance.from_dict(record).content() == EXACT.content()
    assert jsontext.loads(http.get(f"/v1/jobs/{entry['id']}/instance").content)["p"] == EXACT.metadata["p"]


@sqlite_only
@pytest.mark.parametrize("name", ["a/b", "x/results", "../..", "50%2F", "a b?#&+.json", 'Ελ"<日本>\\'])
def test_any_printable_name_reaches_its_own_batch(http, name):
    submit(http, GOOD, name="x")
    path = f"/v1/batches/{quote(name, safe='')}"
    assert submit(http, GOOD, name=name).headers["location"] == path
    assert http.get(path).json()["name"] == name
    assert http.post(f"{path}/cancel").json() == {"cancelled": 1}
    assert [record["batch"] for record in lines(http.get(f"{path}/results"))] == [name]
    assert http.get(path.removeprefix("/v1")).status_code == 200
    assert http.delete(path).json() == {"deleted": 1}
    assert [batch["name"] for batch in http.store.batches()] == ["x"]


@sqlite_only
def test_jobs_and_batches_are_cancelled_retried_and_deleted(http):
    submit(http, body(tiny(3)))
    assert http.post("/v1/jobs/1/cancel").json() == {"cancelled": 1}
    problem(http.post("/v1/batches/b/cancel?job=2"), 422)
    assert http.post("/v1/batches/b/cancel").json() == {"cancelled": 2}
    assert http.post("/v1/jobs/1/retry?time_limit=5&memory_limit=1G").json() == {"retried": 1}
    assert [http.get("/v1/jobs/1").json()[key] for key in ("time_limit", "memory_limit")] == [5, 1024]
    assert http.post("/v1/batches/b/retry").json() == {"retried": 2}
    assert http.delete("/v1/jobs/2").json() == {"deleted": 1}
    problem(http.get("/v1/jobs/2"), 404)


def test_pages_hold_each_item_once_though_earlier_ones_go(http):
    for name in "cde":
        submit(http, body(tiny(5)), name=name)
    first = http.get("/v1/batches?limit=2").json()
    http.delete("/v1/batches/c")
    second = http.get("/v1/batches", params={"limit": 2, "after": first["next"]}).json()
    assert ([batch["name"] for batch in first["batches"] + second["batches"]], second["next"]) == (list("cde"), None)
    assert [job["id"] for job in http.get("/v1/batches/d/jobs?after=7&limit=2").json()["jobs"]] == [8, 9]

    fill(http.store, count=40)
    address, found = "/v1/batches/b/results?sort=-charity&fairness=ef&limit=7", []
    while address:
        found += lines(page := http.get(address))
        address = page.links.get("next", {}).get("url")
    assert found == lines(http.get("/v1/results?batch=b&sort=-charity&fairness=ef")) and len(found) == 40


def test_wrong_requests_get_errors_in_one_shape(http):
    fill(http.store, count=2)
    huge = 10**30
    for path in ("/v1/batches/no", "/v1/batches/%00/results", "/v1/batches/%ff", f"/v1/jobs/{huge}", "/v1/x"):
        problem(http.get(path), 404)
    for query in (f"limit={huge}", f"after={huge}", "min_seconds=nan", "method=%00", "sort=%00", "chraity=1"):
        problem(http.get(f"/v1/batches/b/results?{query}"), 422)
    for query in ("name=%00", "meta=%00=%00", f"meta=k={huge**14}", "meta=k>1e999", "meta=k<1e-999&limit=1"):
        assert lines(http.get(f"/v1/batches/b/results?{query}&n=99")) == []
    for wrong in ({"name": "\0"}, {"name": "x" * 201}, {"fairness": "ef2"}, {"priority": huge}, {"memory_limit": "x"}):
        problem(submit(http, GOOD, **wrong), 422)
    problem(http.put("/v1/batches"), 405)
    assert "--data-binary" in problem(http.post("/v1/batches", files={"file": GOOD}), 415)
    assert "line 1" in problem(submit(http, b"u v\n", name="c"), 422)
    assert "empty" in problem(submit(http, b"", name="c"), 422)
    assert len(http.store.batches()) == 1


@sqlite_only
def test_limits_are_stated_and_need_no_whole_body(database_url, tmp_path):
    with served(database_url, tmp_path, max_body=2**20, max_edges=3) as http:
        with socket.create_connection(("127.0.0.1", http.base_url.port)) as raw:
            raw.sendall(b"POST /v1/batches HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9999999999\r\n\r\n")
            assert raw.recv(100).startswith(b"HTTP/1.1 413")
        assert "1 MB" in problem(submit(http, iter([GOOD * 50_000])), 413)
        assert "1 MB" in problem(submit(http, gzip.compress(b" " * 2**22)), 422)
        assert "3 edges; the service's FAIRORIENT_MAX_EDGES" in problem(submit(http, body(tiny(1))), 422)
        for depth in (100, 100_000):
            assert "64 levels" in problem(submit(http, b'{"edges": [], "x": %b%b}' % (b"[" * depth, b"]" * depth)), 422)
        assert http.store.batches() == []


@sqlite_only
def test_an_upload_that_is_cut_short_adds_nothing(http):
    with socket.create_connection(("127.0.0.1", http.base_url.port)) as raw:
        raw.sendall(b"POST /v1/batches?name=b HTTP/1.1\r\nHost: localhost\r\nContent-Length: 999\r\n\r\n" + GOOD)
        raw.shutdown(socket.SHUT_WR)
        assert raw.recv(100) == b""
    assert submit(http, GOOD).json()["new"] == [0]


@sqlite_only
@pytest.mark.parametrize("format", ["jsonl", "csv", "parquet"])
def test_a_stream_that_breaks_midway_is_an_error_for_any_client(http, monkeypatch, format):
    fill(http.store, count=40)
    whole = selection.Selection._portion

    def failing(self, connection, start):
        if start:
            http.store.database.patience = 0
            raise StoreUnavailable("the store went away")
        return whole(self, connection, start)

    monkeypatch.setattr(selection, "_PORTION_SIZE", 100)
    monkeypatch.setattr(selection.Selection, "_portion", failing)
    with pytest.raises(httpx.RemoteProtocolError):
        http.get("/v1/batches/b/results", params={"format": format})


def test_the_same_batch_from_many_at_once_is_stored_once(http):
    content = body(tiny(200))
    with ThreadPoolExecutor(8) as pool:
        answers = list(pool.map(lambda _: submit(http, content).raise_for_status().json(), range(8)))
    assert sum(answer["added"] for answer in answers) == http.store.status("b")["total"] == 200
    assert_consistent(http.store)


def test_advice_of_a_refusal_can_be_followed(http):
    table = b"0,1\n0,2\n3,2\n"
    assert "--header" in problem(submit(http, table, filename="e.csv"), 422)
    batches = [submit(http, table, name="", filename="e.csv", header=header).json() for header in (True, False)]
    assert batches[0]["name"] != batches[1]["name"]
    assert [http.store.instance(job).m for job in (1, 2)] == [2, 3]
    flags = {"format": "csv", "source_column": "p", "target_column": "q", "value_column": ["y", "x"], "repeats": ""}
    assert submit(http, b"x,y,p,q\n3,4,1,2\n", **flags).status_code == 201
    assert http.store.instance(3).edges == ((1, 2, 4, 3),)
    for encoding in ("none", "hex", "idna", "undefined", "utf-16"):
        problem(submit(http, table, format="csv", encoding=encoding), 422)
    page = http.get("/").text
    assert all(f'name="{name}"' in page for name in (*flags, "header", "agents_in"))


def test_longest_line_grows_with_the_most_edges():
    reading = Submission().reading(WebSettings(max_edges=10**8))
    assert reading.max_line_length == reader_flags(max_edges=10**8).max_line_length > 2**28


def test_bids_are_submitted_with_their_categories_values(http):
    parameters = {"name": "b", "filename": "bids.cat", "category_values": "1,0,none"}
    answer = http.post("/v1/batches", params=parameters, content=BIDS)
    assert answer.json()["added"] == 1
