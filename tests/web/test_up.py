"""`fairorient up` as a user starts it, with real workers, a real broker and Flower."""

import csv
import signal
import socket
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import httpx
import psutil
import pytest

from fairorient_api import Client
from fairorient_db.urls import sqlite_url
from tests.postgres import Postgres
from tests.service import PASSWORD, Service, postgres_if_thorough, sqlite_only
from tests.serving import body, lines, on_path, start_up
from tests.stores import tiny
from tests.waiting import wait_for

SCRIPTS = Path(__file__).parents[2] / "scripts"


def get(url, **options):
    """No TLS is spoken, and loading its certificates would take most of the time."""
    return httpx.get(url, trust_env=False, verify=False, timeout=120, **options)


def answers(url):
    try:
        return get(url).status_code
    except httpx.TransportError:
        return None


@sqlite_only
def test_a_new_user_submits_watches_exports_and_stops(service):
    up = start_up(service, "--workers", 1)
    (service.folder / "graphs").mkdir()
    service.file(tiny(20), "graphs/tiny.jsonl")
    service.set(url=up.url)
    on_path(service)
    service.spawn([SCRIPTS / "submit-and-export", "graphs", "my batch", "out.csv", "--fairness", "efx"]).finish()
    with (service.folder / "out.csv").open(encoding="utf-8-sig") as file:
        assert [row["name"] for row in csv.DictReader(file)] == [f"tiny{number}" for number in range(20)]
    service.assert_right(20)
    assert get(f"{up.url}/healthz").json().items() >= {"status": "ok", "broker": "ok", "workers": 1}.items()

    tasks = wait_for(lambda: get(f"{up.flower}/api/tasks?state=SUCCESS").json()).values()
    assert all(task["name"] == "fairorient.solve_pack" and "my batch" in task["kwargs"] for task in tasks)
    [worker] = service.store.workers()
    wait_for(lambda: get(f"{up.flower}/api/workers").json().get(worker["name"], {}).get("active_queues"))
    assert "fairorient." in get(f"{up.flower}/broker").text
    assert get(f"{up.flower}/metrics", headers={"host": "other.example"}).status_code == 403
    assert httpx.post(f"{up.flower}/api/worker/shutdown/{worker['name']}", trust_env=False).status_code == 403

    listening = [each for process in up.family() for each in process.net_connections() if each.status == "LISTEN"]
    assert [each.laddr.ip for each in listening] == ["127.0.0.1"] * 2
    with socket.create_connection(("127.0.0.1", httpx.URL(up.url).port)) as upload:
        upload.sendall(b"POST /v1/batches HTTP/1.1\r\nHost: localhost\r\n")
        upload.sendall(b"Content-Length: 9\r\nExpect: 100-continue\r\n\r\n")
        assert b"100 Continue" in upload.recv(1000)
        up.send_signal(signal.SIGTERM)
        assert upload.recv(1000).startswith(b"HTTP/1.1 503")
    up.finish()
    assert not up.family() and not service.store.workers()


@sqlite_only
def test_flower_keeps_its_password_comes_back_and_dies_with_up(service):
    service.broker()
    service.set(flower_password="open,sesame:7", token="a-token")
    up = start_up(service, "--workers", 1)
    for path in ("/", "/metrics", "/api/tasks", "/static/js/flower.js"):
        assert get(up.flower + path, auth=("me", "wrong")).status_code == get(up.flower + path).status_code == 401
    admitted = {"auth": ("me", "open,sesame:7")}
    assert get(f"{up.flower}/metrics", **admitted).status_code == 200
    [name] = wait_for(lambda: [n for n, w in get(f"{up.flower}/api/workers", **admitted).json().items() if "conf" in w])
    shown = [get(up.flower + path, **admitted).text for path in ("/broker", "/api/workers", f"/worker/{name}")]
    shown += [up.out, up.err, *(" ".join(process.cmdline()) for process in up.family())]
    shown += [log.read_text() for log in service.home.glob("logs/*")]
    assert not [secret for secret in (PASSWORD, "sesame", "a-token") for text in shown if secret in text]

    [flower] = [each for each in up.family() if "flower" in each.cmdline() and each.name() != "sh"]
    flower.kill()
    wait_for(lambda: "Flower stopped" in up.err and answers(f"{up.flower}/healthcheck") == 200)
    psutil.Process(up.pid).kill()
    wait_for(lambda: not up.family())


@sqlite_only
def test_the_token_guards_a_flower_that_has_no_password(service):
    service.set(token="a-token")
    up = start_up(service, "--workers", 0)
    assert get(f"{up.flower}/api/tasks").status_code == 401
    assert get(f"{up.flower}/api/tasks", auth=("me", "a-token")).status_code == 200
    assert up.out.count("asks for FAIRORIENT_TOKEN") == 2


@sqlite_only
def test_a_submission_while_the_broker_is_down_runs_later(service):
    service.broker().kill_all()
    up = start_up(service, "--workers", 1, "--no-flower")
    with Client(up.url) as client:
        assert client.health().items() >= {"status": "degraded", "database": "ok", "broker": "down"}.items()
        assert client.submit("b", tiny(5)).added == client.status("b")["counts"]["queued"] == 5
        service.broker()
        client.wait("b", timeout=120, progress=False)
    service.assert_right(5)


def test_health_tells_when_the_database_is_down(tmp_path):
    with Postgres() as server, Service(tmp_path, server.new_database()) as service:
        health = start_up(service, "--workers", 0, "--no-flower").url + "/healthz"
        server.stop()
        assert (get(health).status_code, get(health).json()["database"]) == (503, "down")
        server.start()
        assert get(health).json()["database"] == "ok"


def test_a_port_that_is_taken_is_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken, Service(tmp_path, sqlite_url(tmp_path / "s")) as service:
        port = taken.getsockname()[1]
        assert f"port {port}" in service.call("up", "--port", 0, "--flower-port", port, status=2).err


@pytest.mark.thorough
@postgres_if_thorough
def test_twenty_clients_that_submit_and_poll_at_once_lose_nothing(service):
    """Without the Python client, which would hide an error by trying again."""
    up = start_up(service, "--workers", 2, "--no-flower")
    clients, common = 20, list(tiny(10, seed=99))

    def work(number):
        own = list(tiny(15, seed=number))
        with httpx.Client(base_url=f"{up.url}/v1/batches", trust_env=False, verify=False, timeout=120) as http:
            for name, instances in ((number, own[:7] + common), ("shared", common), (number, own)):
                http.post(f"{up.url}/v1/batches", params={"name": name}, content=body(instances)).raise_for_status()
                lines(http.get(f"/{name}/results?exists=no&limit=5"))
            for name in (number, "shared"):
                wait_for(lambda name=name: http.get(f"/{name}").raise_for_status().json()["done"] or time.sleep(0.2))
            found = lines(http.get(f"/{number}/results"))
        assert sorted(record["name"] for record in found) == sorted(each.name for each in own + common)

    with ThreadPoolExecutor(clients) as pool:
        list(pool.map(work, range(clients)))
    service.assert_right(25 * clients + 10)
    assert "Traceback" not in up.err
