"""Find a batch, lock it, and keep its counts true.

Submitting, offering and settling touch rows that nobody else does, so any number of them *hold* a batch at once,
and each updates the batch's own row last. Whatever else changes a batch's jobs *locks* it, and has it alone. Whoever
adds or removes instances locks `counters` before committing, and after its batch. On SQLite the one write lock stands
for all of these.
"""

from collections.abc import Mapping
from typing import Any

from sqlalchemy import BigInteger, Connection, Row, bindparam, func, select, update

from fairorient_db.errors import Conflict, NotFound
from fairorient_db.storage.database import insert_row, is_sqlite, now
from fairorient_db.storage.schema import batches, counters, jobs

_BATCH = select(batches).where(batches.c.id == bindparam("batch"))
# Unlike the locks on a row, these are granted in order, so that a stream of holders cannot starve a cancel.
_HOLD = select(func.pg_advisory_xact_lock_shared(bindparam("batch", type_=BigInteger)))
_LOCK = select(func.pg_advisory_xact_lock(bindparam("batch", type_=BigInteger)))


def hold_batch(connection: Connection, batch_id: int) -> Row[Any] | None:
    if not is_sqlite(connection):
        connection.execute(_HOLD, {"batch": batch_id})
    return connection.execute(_BATCH, {"batch": batch_id}).first()


def lock_batch(connection: Connection, batch_id: int) -> Row[Any] | None:
    if not is_sqlite(connection):
        connection.execute(_LOCK, {"batch": batch_id})
    return connection.execute(_BATCH, {"batch": batch_id}).first()


def lock_instances(connection: Connection) -> Row[Any]:
    return connection.execute(select(counters).with_for_update()).one()


def batch_id_of(connection: Connection, name: str) -> int | None:
    return connection.execute(select(batches.c.id).where(batches.c.name == name)).scalar()


def hold_named_batch(connection: Connection, name: str) -> Row[Any] | None:
    """In order to add jobs to it. None if there is none."""
    batch_id = batch_id_of(connection, name)
    batch = None if batch_id is None else hold_batch(connection, batch_id)
    if batch is not None and batch.state == "deleting":
        raise Conflict(f"batch {name!r} is being deleted; `fairorient delete` finishes that")
    return batch


def open_batch(connection: Connection, name: str) -> tuple[Row[Any], int]:
    """Hold the batch, made if need be, and lock the instances. Also returns the last id that any job has had."""
    batch = hold_named_batch(connection, name)
    last_job = lock_instances(connection).last_job
    # Another process may have made it while this one waited for the lock.
    batch = batch or hold_named_batch(connection, name)
    if batch is None:
        batch = hold_batch(connection, insert_row(connection, batches, {"name": name, "created_at": now(connection)}))
    assert batch
    return batch, last_job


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
