"""Databases as labs really have them: old, in another encoding, or on a file system that hosts share."""

import os
import re
import sqlite3
import time
from types import SimpleNamespace

import psutil
import pytest
from sqlalchemy import Engine, event

from fairorient import Instance
from fairorient_db.errors import StoreError
from fairorient_db.storage import hosts, upgrade
from fairorient_db.storage.hosts import Host
from fairorient_db.store import Store
from fairorient_db.urls import sqlite_url
from tests.varied import fill
from tests.waiting import wait_for

POLISH = Instance.from_edges([("Łukasz", "ann")], name="Łódź")


def database_in(postgres, encoding, name):
    postgres.execute(f"CREATE DATABASE {name} ENCODING '{encoding}' TEMPLATE template0")
    return postgres.url(name)


@pytest.mark.parametrize("encoding", ["LATIN1", "WIN1252", "EUC_JP"])
def test_no_store_is_made_in_a_database_that_cannot_hold_every_name(postgres, encoding):
    with pytest.raises(StoreError, match=f"is in {encoding}.*--encoding UTF8"):
        Store(database_in(postgres, encoding, f"new_{encoding.lower()}"))


def test_store_that_exists_in_latin1_refuses_only_what_it_cannot_hold(postgres, monkeypatch):
    url = database_in(postgres, "LATIN1", "older")
    with monkeypatch.context() as released:
        released.setattr(upgrade, "check_encoding", lambda connection, shown: None)
        Store(url).close()
    with Store(url) as store:
        for attempt in (lambda: store.submit("b", [POLISH]), lambda: store.status("Łódź")):
            with pytest.raises(StoreError, match=r"cannot hold this text.*--encoding UTF8"):
                attempt()
        assert store.submit("café", [Instance.from_edges([("Zoë", "ann")])]).added == 1


def test_names_survive_sql_ascii_and_a_client_encoding_in_the_url(postgres):
    for url in (database_in(postgres, "SQL_ASCII", "raw"), f"{postgres.new_database()}&client_encoding=latin1"):
        with Store(url) as store:
            store.submit("Łódź", [POLISH])
            assert store.instance(1).to_dict() == POLISH.to_dict()


def test_sqlite_that_is_too_old_is_refused_by_version(tmp_path, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 26, 0))
    with pytest.raises(StoreError, match=r"needs SQLite 3\.34, and this Python has 3\.26\.0"):
        Store(sqlite_url(tmp_path / "store.sqlite"))
    assert not list(tmp_path.iterdir())


def test_no_statement_needs_more_than_sqlite_3_34(tmp_path, monkeypatch):
    """SQLAlchemy goes by the version that it is told, so what is left of newer syntax is ours."""
    statements = []

    def trace(connection, _):
        connection.set_trace_callback(statements.append)

    monkeypatch.setattr(sqlite3.dbapi2, "sqlite_version_info", (3, 34, 1))
    event.listen(Engine, "connect", trace)
    try:
        with Store(sqlite_url(tmp_path / "store.sqlite")) as store:
            fill(store, count=20)
            assert store.retry("b")
            store.cancel("b")
            store.delete("b")
    finally:
        event.remove(Engine, "connect", trace)
    newer = re.compile(r"\b(RETURNING|DROP COLUMN|MATERIALIZED|STRICT|IS (NOT )?DISTINCT|(RIGHT|FULL) JOIN)\b|->>")
    assert any("INSERT INTO leases" in statement for statement in statements)
    assert not list(filter(newer.search, statements))


@pytest.fixture
def open_on(tmp_path, monkeypatch):
    def opened(name, boot):
        monkeypatch.setattr(hosts, "this_host", lambda: Host(name=name, boot=boot))
        return Store(sqlite_url(tmp_path / "store[1].sqlite"))

    return opened


def marks(folder):
    return list(folder.glob("*-host@*"))


def test_second_host_is_refused_while_the_first_has_the_store_open(open_on, tmp_path):
    with open_on("login", "aaaa") as first, open_on("login", "aaaa"):
        first.submit("b", [POLISH])
        for other in (("node7", "bbbb"), ("login", "bbbb")):
            with pytest.raises(StoreError, match=r"in use on the host login.*FAIRORIENT_DATABASE_URL"):
                open_on(*other)
    with open_on("node7", "bbbb") as second:
        assert second.status("b")["total"] == 1
    assert not marks(tmp_path)


def test_containers_of_one_machine_share_a_local_disk_only(open_on, tmp_path, monkeypatch):
    mounts = [SimpleNamespace(mountpoint="/", fstype="ext4")]
    monkeypatch.setattr(psutil, "disk_partitions", lambda all: mounts)
    with open_on("api", "aaaa"):
        open_on("worker", "aaaa").close()
        mounts.append(SimpleNamespace(mountpoint=str(tmp_path.resolve()), fstype="nfs4"))
        with pytest.raises(StoreError, match="network file system"):
            open_on("worker", "aaaa")


def test_mark_is_kept_fresh_and_that_of_a_killed_process_lapses(open_on, tmp_path, monkeypatch):
    monkeypatch.setattr(hosts, "_RENEWAL_SECONDS", 0.01)
    long_ago = (time.time() - 3600,) * 2
    with open_on("login", "aaaa"):
        [mark] = marks(tmp_path)
        os.utime(mark, long_ago)
        wait_for(lambda: mark.stat().st_mtime > long_ago[0] + 1)
    mark.touch()
    os.utime(mark, long_ago)
    open_on("node7", "bbbb").close()
    assert not marks(tmp_path)
