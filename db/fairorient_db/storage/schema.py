"""The tables, which docs/store.md explains. A change here needs a migration.

A job belongs to one batch, and is in `queue` or in `results`; in both only while its stored answer is certified.
Batches share only instances: a reused answer is copied. Times are seconds since 1970 by the database's clock.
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
    false,
    func,
    text,
)

from fairorient_db.storage.text import AnyText

REVISION = "0003"
STATUSES = ("solved", "timeout", "memout", "failed", "cancelled")
UNSOLVED = STATUSES[1:]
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
# Compared by code point, whatever the database's language.
SortKey = Text().with_variant(Text(collation="C"), "postgresql")


def _required(name: str, *arguments: Any, **options: Any) -> Column[Any]:
    return Column(name, *arguments, nullable=False, **options)


def _count(name: str) -> Column[Any]:
    return _required(name, BigInteger, server_default="0")


def _flag(name: str) -> Column[Any]:
    return _required(name, Boolean, server_default=false())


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
    # `Question.key`. Fairness, goal and method repeat it for those who read the tables.
    Column("question", Text),
    _required("threads", Integer, server_default="1"),
    _required("seed", Integer, server_default="0"),
    Column("decomposition_id", Id),
    _flag("prove"),
    _flag("fresh"),
    # The flags with which its file was read.
    Column("reading", Text),
    # A retry starts the job's time again. In `bounds` that begins after so many seconds.
    _required("retried_after", Double, server_default="0"),
    Index("jobs_once", "instance_id", "fingerprint", unique=True),
    Index("jobs_by_batch", "batch_id", "id"),
)
#: A process of the first release that outlives an upgrade still adds jobs without a `question`.
QUESTION_KEY = func.coalesce(jobs.c.question, jobs.c.fairness + " " + jobs.c.goal + " " + jobs.c.method).label(
    "question"
)

decompositions = Table(
    "decompositions",
    tables,
    Column("id", Id, primary_key=True),
    _required("batch_id", Id, ForeignKey("batches.id", ondelete="CASCADE")),
    _required("content", Text),
    sqlite_autoincrement=True,
)

bounds = Table(
    "bounds",
    tables,
    _key("job_id", Id, ForeignKey("jobs.id", ondelete="CASCADE")),
    _key("seconds", Double),
    _required("lower_bound", Integer),
    Column("charity", Integer),
    Column("value", Text),
    Column("bound", Text),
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
    # `storage.exact` writes and reads these four. Values sort and compare as the pair (value_head, value_tail) does.
    Column("details", Text),
    Column("value", Text),
    Column("value_head", SortKey),
    Column("value_tail", SortKey),
    _required("edition", Integer, server_default="1"),
    _flag("certified"),
    Column("uncertified", Text),
    # It came from an archive, so its bounds are proven here only as far as it is `certified`.
    _flag("imported"),
    CheckConstraint(" OR ".join(f"status = '{status}'" for status in STATUSES), name="results_status"),
    CheckConstraint("lower_bound <= charity", name="results_bounds"),
    Index("results_by_batch", "batch_id", "job_id"),
    *(Index(f"results_by_{column}", "batch_id", column, "job_id") for column in INDEXED_RESULTS),
    _partial("results_lacking_efx", "batch_id", "job_id", where=LACKING_EFX),
    *(_partial(f"results_lacking_efx_by_{size}", "batch_id", size, "job_id", where=LACKING_EFX) for size in "nm"),
    _partial("results_by_value", "batch_id", "value_head", "job_id", where="value_head IS NOT NULL"),
    _partial("results_certified", "batch_id", "job_id", where="certified"),
)

# `storage.pieces` writes and reads every table that has `piece` and `data`.
certificates = Table(
    "certificates",
    tables,
    _key("job_id", Id, ForeignKey("results.job_id", ondelete="CASCADE")),
    _key("piece", Integer),
    _required("data", LargeBinary),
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
    Column("default_time_limit", Double),
    Column("max_time_limit", Double),
    Column("default_memory_limit", Double),
    Column("max_memory_limit", Double),
    # Its limits hold on the other workers too.
    _flag("governs"),
    # It cannot reach the broker, so its idle processes get no work.
    _flag("lacks_broker"),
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
    # Above 1 where the true numbers of steps pass 64 bits.
    _required("step_size", Double, server_default="1"),
    Column("seconds_left", Double),
    # How long this attempt has worked, and when its time slice last began or ended.
    _required("seconds", Double, server_default="0"),
    _required("turn_at", Double, server_default="0"),
    _flag("suspended"),
    # It has stored better findings or a checkpoint.
    _flag("progressed"),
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
    Column("details", Text),
    _required("edition", Integer, server_default="1"),
    _required("seconds", Double, server_default="0"),
    # For the workers that were lost while they held it. A suspect fails with the next one.
    _required("strikes", Double, server_default="0"),
    _flag("suspect"),
    # After an eviction, how long its next attempt runs before it yields again.
    _required("least_turn", Double, server_default="0"),
    _partial("queue_waiting", "batch_id", "alone", "job_id", where="lease_id IS NULL"),
    _partial("queue_by_lease", "lease_id", where="lease_id IS NOT NULL"),
)

checkpoints = Table(
    "checkpoints",
    tables,
    _key("job_id", Id, ForeignKey("queue.job_id", ondelete="CASCADE")),
    _key("piece", Integer),
    _required("data", LargeBinary),
)

rounds = Table(
    "rounds",
    tables,
    Column("id", Id, primary_key=True),
    _required("lease_id", Id, ForeignKey("leases.id", ondelete="CASCADE")),
    _required("version", Text),
    sqlite_autoincrement=True,
)

chunks = Table(
    "chunks",
    tables,
    _key("round_id", Id, ForeignKey("rounds.id", ondelete="CASCADE")),
    _key("number", Integer),
    Column("lease_id", Id),
    Column("computed_by", Text),
)

round_data = Table(
    "round_data",
    tables,
    _key("round_id", Id, ForeignKey("rounds.id", ondelete="CASCADE")),
    _key("role", Text),
    _key("number", Integer),
    _key("piece", Integer),
    _required("data", LargeBinary),
)
