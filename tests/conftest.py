"""Real databases for every test that asks for one. Tests share no folder, port or database."""

import os

import pytest

from fairorient_db.store import Store
from fairorient_db.urls import sqlite_url
from tests.postgres import Postgres
from tests.service import Service
from tests.serving import served


@pytest.fixture(autouse=True, scope="session")
def _no_outside_service():
    """A developer's own service is never the one under test."""
    for name in [name for name in os.environ if name.startswith("FAIRORIENT_")]:
        del os.environ[name]


@pytest.fixture(scope="session")
def postgres():
    with Postgres() as server:
        yield server


@pytest.fixture(params=["sqlite", "postgres"])
def database_url(request, tmp_path):
    """An empty database of each kind. The SQLite file is where a home of `tmp_path / "home"` has it."""
    if request.param == "sqlite":
        return sqlite_url(tmp_path / "home" / "store.sqlite")
    return request.getfixturevalue("postgres").new_database()


@pytest.fixture
def store(database_url):
    with Store(database_url) as opened:
        yield opened


@pytest.fixture
def service(tmp_path, database_url):
    """Starts real commands, workers and brokers on each kind of database, and ends them afterwards."""
    with Service(tmp_path, database_url) as started:
        yield started


@pytest.fixture
def http(tmp_path, database_url):
    """A client of the HTTP service on each kind of database, with no broker and no worker."""
    with served(database_url, tmp_path) as client:
        yield client
