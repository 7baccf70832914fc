"""How the dumps beside this file were made. It runs in a checkout of commit 49c06ba: `python write.py FOLDER`."""

import sqlite3
import subprocess
import sys
import tempfile
from decimal import Decimal
from pathlib import Path

from fairorient import Instance
from fairorient.model.findings import Findings
from fairorient_db.options import Options, questions_for
from fairorient_db.queue.outcomes import Outcome
from fairorient_db.urls import sqlite_url
from tests.postgres import Postgres
from tests.service import Service
from tests.stores import drain, take_pack, tiny

PATH = Instance.from_edges([("ann", "bo", 3, 1), ("bo", "cy", "1/3")], name="path", metadata={"p": Decimal("0.1")})
SQUARE = Instance.from_edges([(1, 2, 2), (2, 3, 1), (3, 4, 2), (4, 1, 1), (1, 2, 1)], agents=[5], name="square")
CHORES = Instance.from_edges([(1, 2, -2, -1), (2, 3, -1, 4), (3, 1, 0, -3)], name="chores", signed=True)
EVERY_GOAL = [
    *questions_for(["ef", "efx"], "charity"),
    *questions_for("ef1", "exists"),
    *questions_for("efx-plus", "count"),
    *questions_for("efx", "welfare"),
    *questions_for("ef", "subsidy"),
    *questions_for("ef", "always"),
    *questions_for("efx", "always", values=[1, 2], symmetric=True),
    *questions_for("efx", "sweep", values=[0, "1/2"]),
]


def fill(folder, url):
    with Service(folder, url) as service:
        store = service.store
        store.submit("goals", [PATH, SQUARE], EVERY_GOAL, Options(prove=True))
        store.submit("chores", [CHORES], questions_for(["efx-chores", "efx-all"], method="sat"), Options(prove=True))
        store.submit("certifying", tiny(2, seed=1))
        worker = service.worker()
        for batch in store.batches():
            service.wait_done(batch["name"])
        worker.terminate()
        worker.wait()
        store.submit("timed out", tiny(1, seed=2), options=Options(time_limit=1))
        drain(store, lambda job: Outcome("timeout", Findings(0, "-" * job.m), seconds=1))
        store.certify("certifying")
        queued = Instance.from_edges([(1, 2, 2, 1), (2, 3, 1), (3, 1, 0, 5), (3, 4, 1)], name="kite")
        store.submit("queued", [queued], EVERY_GOAL, priority=1)
        take_pack(store, period=-1)


target = Path(sys.argv[1])
with tempfile.TemporaryDirectory() as scratch:
    path = Path(scratch, "home", "store.sqlite")
    fill(Path(scratch), sqlite_url(path))
    (target / "sqlite.sql").write_text("\n".join(sqlite3.connect(path).iterdump()) + "\n")
with tempfile.TemporaryDirectory() as scratch, Postgres() as server:
    url = server.new_database()
    fill(Path(scratch), url)
    dump = subprocess.check_output([server._bin / "pg_dump", "--inserts", "--no-owner", url], text=True)
    lines = [line for line in dump.splitlines() if line and not line.startswith(("--", "\\"))]
    (target / "postgres.sql").write_text("\n".join(lines) + "\n")
