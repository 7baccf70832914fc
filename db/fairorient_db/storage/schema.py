"""The tables, which docs/tables.md explains. A change here needs a migration.

A job belongs to one batch, and is either in `queue` or in `results`, never both. Batches share only instances:
a reused answer is copied. Times are seconds since 1970 by the database's clock.
"""

from typing import Any

from sqlalchemy import (
    BigInteger,
    Boolean,
    CheckConstraint,
    Column,
    Double,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    text,
)

from fairorient_db.storage.text import AnyText

REVISION = "0001"
STATUSES = ("solved", "timeout", "memout", "failed", "cancelled")
#: Each has an index `(batch_id, column, job_id)` on `results`.
INDEXED_RESULTS = ("status", "fairness", "orientation_exists", "charity", "method", "n", "m", "width", "seconds")
#: EF often fails and EFX seldom, so no index on one column finds the results that people look for most.
#: Written so that only the indexes `results_lacking_efx*` serve it.
LACKING_EFX = "(fairness || '') = 'efx' AND coalesce(orientation_exists, false) = false"

tables = MetaData(
    naming_convention={
        "pk": "%(table_name)s_key",
        "fk": "%(table_name)s_%(column_0_name)s_exists",
        "uq": "%(table_name)s_%(column_0_name)s_unique",
    }
)
# Only a column declared INTEGER is SQLite's row id.
Id = BigInteger().with_variant(Integer, "sqlite")


def _required(name: str, *arguments: Any, **options: Any) -> Column[Any]:
    return Column(name, *arguments, nullable=False, **options)


def _count(name: str) -> Column[Any]:
    return _required(name, BigInteger, server_default="0")


def _key(name: str, *arguments: Any) -> Column[Any]:
    return Column(name, *arguments, primary_key=True, autoincrement=False)


def _partial(name: str, *columns: str, where: str) -> Index:
    return Index(name, *columns, sqlite_where=text(where), postgresql_where=text(where))


# One row. Its id is random, and tells this store's queues from another's on the same broker.
counters = Table("counters", tables, _key("id", Id), _count("last_instance"), _count("last_job"))

batches = Table(
    "batches",
    tables,
    Column("id", Id, primary_key=True),
    _required("name", AnyText, unique=True),
    _required("state", Text, server_default="open"),
    _required("priority", Integer, server_default="0"),
    _required("created_at", Double),
    _required("served_at", Double, server_default="0"),
    _required("pack_size", Integer, server_default="8"),
    _count("deferred"),
    _count("total"),
    _count("pending"),
    _count("reused"),
    *map(_count, STATUSES),
    CheckConstraint("state IN ('open', 'cancelling', 'deleting')", name="batches_state"),
    CheckConstraint("total = pending + solved + timeout + memout + failed + cancelled", name="batches_add_up"),
    _partial("batches_unfinished", "id", where="pending > 0"),
    sqlite_autoincrement=True,
)

instances = Table(
    "instances",
    tables,
    _key("id", Id),
    _required("fingerprint", BigInteger),
    _required("n", Integer),
    _required("m", Integer),
    _required("content", Text),
    Index("instances_by_fingerprint", "fingerprint"),
)

jobs = Table(
    "jobs",
    tables,
    _key("id", Id),
    _required("batch_id", Id, ForeignKey("batches.id")),
    _required("instance_id", Id, ForeignKey("instances.id")),
    _required("fingerprint", BigInteger),
    Column("name", AnyText),
    Column("metadata", Text),
    _required("fairness", Text),
    _required("goal", Text),
    _required("method", Text),
    Column("time_limit", Double),
    Column("memory_limit", Double),
    Index("jobs_once", "instance_id", "fingerprint", unique=True),
    Index("jobs_by_batch", "batch_id", "id"),
)

job_metadata = Table(
    "job_metadata",
    tables,
    _key("job_id", Id, ForeignKey("jobs.id")),
    _key("key", AnyText),
    _required("batch_id", Id),
    Column("number", Double),
    Column("text", AnyText),
    _partial("job_metadata_by_number", "batch_id", "key", "number", "job_id", where="number IS NOT NULL"),
    _partial("job_metadata_by_text", "batch_id", "key", "text", "job_id", where="text IS NOT NULL"),
    sqlite_with_rowid=False,
)

results = Table(
    "results",
    tables,
    _key("job_id", Id, ForeignKey("jobs.id")),
    _required("batch_id", Id),
    _required("fairness", Text),
    _required("goal", Text),
    _required("n", Integer),
    _required("m", Integer),
    _required("status", Text),
    Column("orientation_exists", Boolean),
    Column("charity", Integer),
    _required("lower_bound", Integer),
    Column("method", Text),
    Column("width", Integer),
    _required("seconds", Double),
    _required("reused", Boolean),
    _required("version", Text),
    _required("finished_at", Double),
    Column("error", AnyText),
    _required("stats", Text),
    Column("sides", Text),
    CheckConstraint(" OR ".join(f"status = '{status}'" for status in STATUSES), name="results_status"),
    CheckConstraint("lower_bound <= charity", name="results_bounds"),
    Index("results_by_batch", "batch_id", "job_id"),
    *(Index(f"results_by_{column}", "batch_id", column, "job_id") for column in INDEXED_RESULTS),
    _partial("results_lacking_efx", "batch_id", "job_id", where=LACKING_EFX),
    *(_partial(f"results_lacking_efx_by_{size}", "batch_id", size, "job_id", where=LACKING_EFX) for size in "nm"),
)

workers = Table(
    "workers",
    tables,
    _key("name", Text),
    _required("machine", Text),
    _required("pid", Integer),
    _required("processes", Integer),
    Column("batch_id", Id),
    _required("started_at", Double),
    _required("seen_at", Double),
    _required("expires_at", Double),
)

leases = Table(
    "leases",
    tables,
    Column("id", Id, primary_key=True),
    _required("kind", Text),
    _required("batch_id", Id, ForeignKey("batches.id")),
    Column("job_id", Id),
    _required("size", Integer),
    _required("worker", Text),
    Column("process", Text),
    Column("taken_at", Double),
    _required("expires_at", Double),
    Column("steps_done", BigInteger),
    Column("steps", BigInteger),
    CheckConstraint("kind IN ('pack', 'chunks')", name="leases_kind"),
    sqlite_autoincrement=True,
)

queue = Table(
    "queue",
    tables,
    _key("job_id", Id, ForeignKey("jobs.id")),
    _required("batch_id", Id),
    _required("m", Integer),
    _required("alone", Integer, server_default="0"),
    Column("lease_id", Id, ForeignKey("leases.id")),
    _required("crashes", Integer, server_default="0"),
    _required("lower_bound", Integer, server_default="0"),
    Column("sides", Text),
    _partial("queue_waiting", "batch_id", "alone", "job_id", where="lease_id IS NULL"),
    _partial("queue_by_lease", "lease_id", where="lease_id IS NOT NULL"),
)

checkpoints = Table(
    "checkpoints",
    tables,
    _key("job_id", Id, ForeignKey("queue.job_id", ondelete="CASCADE")),
    _key("part", Integer),
    _required("data", LargeBinary),
)

joins = Table(
    "joins",
    tables,
    Column("id", Id, primary_key=True),
    _required("lease_id", Id, ForeignKey("leases.id", ondelete="CASCADE")),
    _required("version", Text),
    sqlite_autoincrement=True,
)

chunks = Table(
    "chunks",
    tables,
    _key("join_id", Id, ForeignKey("joins.id", ondelete="CASCADE")),
    _key("number", Integer),
    Column("lease_id", Id),
    Column("computed_by", Text),
)

join_data = Table(
    "join_data",
    tables,
    _key("join_id", Id, ForeignKey("joins.id", ondelete="CASCADE")),
    _key("role", Text),
    _key("number", Integer),
    _key("part", Integer),
    _required("data", LargeBinary),
)
