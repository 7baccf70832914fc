"""Find a batch, lock it, and keep its counts true.

Whoever changes a batch's jobs, queue, leases or results holds the lock on its row. Whoever adds or removes
instances first holds the lock on `counters`. On SQLite the one write lock stands for both.
"""

from collections.abc import Mapping
from typing import Any

from sqlalchemy import Connection, Row, bindparam, select, update

from fairorient_db.errors import NotFound
from fairorient_db.storage.schema import batches, counters, jobs

_LOCK_BATCH = select(batches).where(batches.c.id == bindparam("batch")).with_for_update(key_share=True)


def lock_batch(connection: Connection, batch_id: int) -> Row[Any] | None:
    return connection.execute(_LOCK_BATCH, {"batch": batch_id}).first()


def lock_instances(connection: Connection) -> Row[Any]:
    return connection.execute(select(counters).with_for_update()).one()


def find_batch(connection: Connection, name: str) -> Row[Any]:
    row = connection.execute(select(batches).where(batches.c.name == name)).first()
    if row is None:
        raise NotFound(f"there is no batch {name!r}; `fairorient status` lists the batches")
    return row


def find_job(connection: Connection, job: int) -> Row[Any]:
    row = connection.execute(select(jobs).where(jobs.c.id == job)).first() if 0 < job < 2**63 else None
    if row is None:
        raise NotFound(f"there is no job {job}")
    return row


def add_to_counts(connection: Connection, batch_id: int, changes: Mapping[str, int]) -> None:
    if sums := {name: batches.c[name] + change for name, change in changes.items() if change}:
        connection.execute(update(batches).where(batches.c.id == batch_id).values(sums))
