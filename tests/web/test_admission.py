import signal
import socket

import pytest

from tests.commands import fairorient
from tests.service import sqlite_only
from tests.serving import served

GOOD = b'{"edges": [[1, 2]]}'
FROM_ELSEWHERE = [
    {"origin": "https://other.example"},
    {"origin": "null"},
    {"origin": "http://127.0.0.1:1"},
    {"sec-fetch-site": "cross-site"},
    {"sec-fetch-site": "same-site", "sec-fetch-dest": "iframe"},
]
REBOUND = [{"host": host, "sec-fetch-site": "same-origin"} for host in ("other.example", "localhost.other.example:80")]


@sqlite_only
def test_without_a_token_other_sites_can_neither_read_nor_change(http):
    for headers in FROM_ELSEWHERE + REBOUND:
        assert http.post("/v1/batches", content=GOOD, headers=headers).status_code == 403, headers
        assert http.get("/v1/batches", headers=headers).status_code == 403, headers
    link = {"sec-fetch-site": "cross-site", "sec-fetch-dest": "document"}
    assert http.post("/v1/batches", content=GOOD, headers=link).status_code == 403
    assert http.store.batches() == []
    assert http.get("/", headers=link).status_code == 200
    for headers in ({"origin": http.url, "sec-fetch-site": "same-origin"}, {"host": "localhost:9"}, {"host": "[::1]"}):
        assert http.post("/v1/batches", content=GOOD, headers=headers).status_code == 201


@sqlite_only
def test_a_token_guards_everything_but_health(database_url, tmp_path):
    with served(database_url, tmp_path, token="sesame") as http:
        paths = http.get("/openapi.json", headers={"authorization": "Bearer sesame"}).json()["paths"]
        routes = [(method, path.format(name="b", id=1)) for path in paths for method in paths[path]]
        for method, path in [*routes, ("get", "/"), ("get", "/jobs/1"), ("get", "/openapi.json")]:
            assert http.request(method, path).status_code == (200 if path == "/healthz" else 401), path
        for wrong in (b"Bearer sesam", b"Bearer", b"Basic !!", b"sesame", b"Bearer \xff", b"Basic \xff"):
            assert http.get("/v1/batches", headers={"authorization": wrong}).status_code == 401
        assert http.get("/", auth=("anybody", "sesame"), headers={"host": "lab.example"}).status_code == 200
        for headers in FROM_ELSEWHERE:
            assert http.post("/v1/batches", content=GOOD, auth=("", "sesame"), headers=headers).status_code == 403


@pytest.mark.parametrize(
    ("arguments", "variable"),
    [
        (["up", "--port", 0, "--host", "0.0.0.0"], "FAIRORIENT_TOKEN"),
        (["up", "--port", 0, "--host", ""], "FAIRORIENT_TOKEN"),
        (["up", "--port", 0, "--flower-port", 0, "--flower-host", "::"], "FAIRORIENT_FLOWER_PASSWORD"),
        (["flower", "--port", 0, "--host", "0.0.0.0"], "FAIRORIENT_FLOWER_PASSWORD"),
    ],
)
def test_listening_beyond_loopback_needs_a_secret(monkeypatch, tmp_path, arguments, variable):
    monkeypatch.setenv(variable, " ")
    monkeypatch.setenv("FAIRORIENT_HOME", str(tmp_path))
    monkeypatch.setattr(signal, "signal", lambda *_: None)
    monkeypatch.setattr(socket.socket, "listen", lambda *_: pytest.fail("it listens"))
    refused = fairorient(*arguments)
    assert refused.status == 2 and variable in refused.err


@sqlite_only
def test_a_wrong_token_is_named_by_commands(database_url, tmp_path, monkeypatch):
    with served(database_url, tmp_path, token="sesame") as http:
        monkeypatch.setenv("FAIRORIENT_URL", http.url)
        assert "set FAIRORIENT_TOKEN" in fairorient("status").err
        monkeypatch.setenv("FAIRORIENT_TOKEN", "sesame")
        assert fairorient("status").status == 0
    monkeypatch.setenv("FAIRORIENT_URL", http.url.replace("//", "//me:hush-hush@"))
    gone = fairorient("status")
    assert gone.status == 2 and "no service answers" in gone.err and "hush" not in gone.err
