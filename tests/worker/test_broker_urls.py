from urllib.parse import quote

import pytest
import redis

from fairorient_worker.broker_urls import broker_settings
from fairorient_worker.errors import ServiceError
from fairorient_worker.messages import broker_trouble, make_app
from tests.brokers import behind_tls, free_port, self_signed, start_sentinel, start_valkey
from tests.service import PASSWORD, sqlite_only
from tests.stores import tiny
from tests.waiting import wait_for


def connection_of(url):
    """The settings with which Celery really connects."""
    with make_app(url) as app, app.connection_for_write() as connection:
        return connection.default_channel.client.connection_pool.connection_kwargs


def assert_solves(service, url):
    service.set(broker_url=url)
    service.call("run", service.file(tiny(3)), "--batch", "b", "--workers", 1)
    service.assert_right(3)


@sqlite_only
def test_options_of_a_redis_url_reach_the_connection(service, monkeypatch):
    password = "a@b/c;d+e?f#g"
    server = start_valkey(service, "--requirepass", password, "--unixsocket", "broker.socket")
    monkeypatch.setenv("CELERY_BROKER_URL", f"redis+socket://{service.folder}/of-another-program")
    options = "socket_timeout=7&health_check_interval=10&retry_on_timeout=true&socket_keepalive=yes&client_name=lab"
    options += f"&db=3&username=default&password={quote(password, safe='')}"
    wanted = {"socket_timeout": 7, "health_check_interval": 10, "db": 3, "client_name": "lab", "password": password}
    for place in (f"redis://127.0.0.1:{server.port}", f"redis+socket://{service.folder}/broker.socket"):
        assert wanted.items() <= connection_of(f"{place}?{options}").items()
    refusal = broker_trouble(f"redis://127.0.0.1:{server.port}/0?password=not@this-one")
    assert "does not answer" in refusal
    assert "this-one" not in refusal


@pytest.mark.parametrize(
    ("url", "mend"),
    [
        ("redis://:hunter2@127.0.0.1/0?socket_timeout=soon", "socket_timeout must be a number of seconds"),
        ("redis://127.0.0.1/0?password=hunter2&colour=red", "its options may be username, password"),
        ("redis://:hunter2@127.0.0.1:port/0", "write redis://"),
        ("redis://:hunter2@127.0.0.1/zero", "write redis://"),
        ("redis://:a/hunter2@127.0.0.1/0", "%2F"),
        ("redis://:a?hunter2@127.0.0.1/0", "%3F"),
        ("redis://:hunter2@[::1/0", "write redis://"),
        ("redis://127.0.0.1:1;redis://127.0.0.1:2", "only sentinel://"),
        ("redis+socket://relative/path", "redis\\+socket:///PATH"),
        ("rediss://127.0.0.1/0?ssl_cert_reqs=maybe", "required or none"),
        ("rediss://127.0.0.1/0?ssl_ca_certs=/no/such.pem", "ssl_ca_certs must be a path that exists"),
        ("sentinel://:hunter2@127.0.0.1:26379", "master_name=mymaster"),
    ],
)
def test_url_that_cannot_work_is_refused_with_its_mend(url, mend):
    with pytest.raises(ServiceError, match=mend) as refusal:
        broker_settings(url)
    assert "hunter2" not in str(refusal.value)


@sqlite_only
def test_certificate_is_checked_unless_the_url_opts_out(service):
    server = start_valkey(service)
    ours = self_signed(service.folder, "ours", "IP:127.0.0.1")
    misnamed = self_signed(service.folder, "misnamed", "DNS:elsewhere.invalid")
    with behind_tls(server.port, misnamed) as port:
        url = f"rediss://127.0.0.1:{port}/0"
        for options in ("", f"?ssl_ca_certs={ours}", f"?ssl_ca_certs={misnamed}"):
            refusal = broker_trouble(url + options)
            assert "ssl_ca_certs=FILE" in refusal
            assert "ssl_cert_reqs=none" in refusal
        for options in ("none", "CERT_NONE", f"required&ssl_ca_certs={misnamed}&ssl_check_hostname=false"):
            assert broker_trouble(f"{url}?ssl_cert_reqs={options}") is None
    with behind_tls(server.port, ours, clients=misnamed) as port:
        url = f"rediss://127.0.0.1:{port}/0?ssl_ca_certs={ours}"
        assert "does not answer" in broker_trouble(url)
        assert_solves(service, f"{url}&ssl_certfile={misnamed}&socket_timeout=5&health_check_interval=10")


def watched(service):
    """A master, its sentinel, and a URL whose first sentinel is down."""
    master = start_valkey(service, "--requirepass", PASSWORD, "--repl-diskless-sync-delay", 0)
    sentinel = start_sentinel(service, master, PASSWORD, "other-word")
    places = f"sentinel://:{PASSWORD}@127.0.0.1:{free_port()};sentinel://127.0.0.1:{sentinel.port}/2"
    return master, sentinel, f"{places}?sentinel_password=other-word&master_name=lab"


@pytest.mark.thorough
@sqlite_only
def test_sentinels_name_the_broker(service):
    _, _, url = watched(service)
    assert connection_of(url)["db"] == 2
    refusal = broker_trouble(f"{url}oratory")
    assert "laboratory" in refusal
    assert PASSWORD not in refusal
    assert "other-word" not in refusal
    assert_solves(service, url)


@pytest.mark.thorough
@sqlite_only
def test_worker_follows_a_failover(service):
    master, sentinel, url = watched(service)
    start_valkey(service, "--requirepass", PASSWORD, "--masterauth", PASSWORD, "--replicaof", "127.0.0.1", master.port)
    service.set(broker_url=url)
    service.worker()
    with redis.Redis("127.0.0.1", sentinel.port, password="other-word") as watcher:
        wait_for(lambda: any(each["master-link-status"] == "ok" for each in watcher.sentinel_slaves("lab")))
    master.kill_all()
    service.store.submit("b", tiny(3))
    assert service.wait_done() == {"solved": 3}
