"""How the dumps beside this file were made. It runs in a checkout of commit 41d88ae: `python write.py FOLDER`."""

import sqlite3
import subprocess
import sys
import tempfile
from decimal import Decimal
from pathlib import Path

from fairorient_db.ledger import Outcome

from fairorient import Instance
from fairorient_db.records import Questions
from fairorient_db.store import Store
from fairorient_db.urls import sqlite_url
from tests.postgres import Postgres
from tests.stores import drain, take_pack, tiny


def fill(url):
    with Store(url) as store:
        labelled = Instance.from_edges(
            [("ann", "bo", 3, 1), ("bo", "cy", 2)], name="path", metadata={"p": Decimal("0.1")}
        )
        store.submit("solved", [labelled, *tiny(2)], Questions(("ef", "efx")))
        drain(store)
        store.submit("timed out", tiny(2, seed=1), Questions(time_limit=1))
        drain(store, lambda job: Outcome("timeout", 0, "-" * job.m))
        store.submit("cancelled", tiny(2, seed=2), Questions(goal="exists"))
        store.cancel("cancelled")
        store.submit("retried", tiny(1, seed=3))
        drain(store, lambda job: Outcome("timeout", 0, "-" * job.m))
        store.retry("retried")
        store.submit("queued", tiny(10, seed=4), Questions(("efx",)), priority=1)
        take_pack(store, period=-1)


folder = Path(sys.argv[1])
with tempfile.TemporaryDirectory() as scratch:
    path = Path(scratch, "store.sqlite")
    fill(sqlite_url(path))
    (folder / "sqlite.sql").write_text("\n".join(sqlite3.connect(path).iterdump()) + "\n")
with Postgres() as server:
    url = server.new_database()
    fill(url)
    dump = subprocess.check_output([server._bin / "pg_dump", "--inserts", "--no-owner", url], text=True)
    lines = [line for line in dump.splitlines() if line and not line.startswith(("--", "\\"))]
    (folder / "postgres.sql").write_text("\n".join(lines) + "\n")
