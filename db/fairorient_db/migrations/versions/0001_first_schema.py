"""The first schema."""

import secrets

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

Id = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "batches",
        sa.Column("id", Id, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("state", sa.Text(), server_default="open", nullable=False),
        sa.Column("priority", sa.Integer(), server_default="0", nullable=False),
        sa.Column("created_at", sa.Double(), nullable=False),
        sa.Column("served_at", sa.Double(), server_default="0", nullable=False),
        sa.Column("pack_size", sa.Integer(), server_default="8", nullable=False),
        sa.Column("deferred", sa.BigInteger(), server_default="0", nullable=False),
        sa.Column("total", sa.BigInteger(), server_default="0", nullable=False),
        sa.Column("pending", sa.BigInteger(), server_default="0", nullable=False),
        sa.Column("reused", sa.BigInteger(), server_default="0", nullable=False),
        sa.Column("solved", sa.BigInteger(), server_default="0", nullable=False),
        sa.Column("timeout", sa.BigInteger(), server_default="0", nullable=False),
        sa.Column("memout", sa.BigInteger(), server_default="0", nullable=False),
        sa.Column("failed", sa.BigInteger(), server_default="0", nullable=False),
        sa.Column("cancelled", sa.BigInteger(), server_default="0", nullable=False),
        sa.CheckConstraint("state IN ('open', 'cancelling', 'deleting')", name="batches_state"),
        sa.CheckConstraint("total = pending + solved + timeout + memout + failed + cancelled", name="batches_add_up"),
        sa.PrimaryKeyConstraint("id", name="batches_key"),
        sa.UniqueConstraint("name", name="batches_name_unique"),
        sqlite_autoincrement=True,
    )
    op.create_index(
        "batches_unfinished",
        "batches",
        ["id"],
        sqlite_where=sa.text("pending > 0"),
        postgresql_where=sa.text("pending > 0"),
    )
    op.create_table(
        "counters",
        sa.Column("id", Id, autoincrement=False, nullable=False),
        sa.Column("last_instance", sa.BigInteger(), server_default="0", nullable=False),
        sa.Column("last_job", sa.BigInteger(), server_default="0", nullable=False),
        sa.PrimaryKeyConstraint("id", name="counters_key"),
    )
    op.create_table(
        "instances",
        sa.Column("id", Id, autoincrement=False, nullable=False),
        sa.Column("fingerprint", sa.BigInteger(), nullable=False),
        sa.Column("n", sa.Integer(), nullable=False),
        sa.Column("m", sa.Integer(), nullable=False),
        sa.Column("content", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="instances_key"),
    )
    op.create_index("instances_by_fingerprint", "instances", ["fingerprint"])
    op.create_table(
        "workers",
        sa.Column("name", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("machine", sa.Text(), nullable=False),
        sa.Column("pid", sa.Integer(), nullable=False),
        sa.Column("processes", sa.Integer(), nullable=False),
        sa.Column("batch_id", Id),
        sa.Column("started_at", sa.Double(), nullable=False),
        sa.Column("seen_at", sa.Double(), nullable=False),
        sa.Column("expires_at", sa.Double(), nullable=False),
        sa.PrimaryKeyConstraint("name", name="workers_key"),
    )
    op.create_table(
        "jobs",
        sa.Column("id", Id, autoincrement=False, nullable=False),
        sa.Column("batch_id", Id, nullable=False),
        sa.Column("instance_id", Id, nullable=False),
        sa.Column("fingerprint", sa.BigInteger(), nullable=False),
        sa.Column("name", sa.Text()),
        sa.Column("metadata", sa.Text()),
        sa.Column("fairness", sa.Text(), nullable=False),
        sa.Column("goal", sa.Text(), nullable=False),
        sa.Column("method", sa.Text(), nullable=False),
        sa.Column("time_limit", sa.Double()),
        sa.Column("memory_limit", sa.Double()),
        sa.ForeignKeyConstraint(["batch_id"], ["batches.id"], name="jobs_batch_id_exists"),
        sa.ForeignKeyConstraint(["instance_id"], ["instances.id"], name="jobs_instance_id_exists"),
        sa.PrimaryKeyConstraint("id", name="jobs_key"),
    )
    op.create_index("jobs_by_batch", "jobs", ["batch_id", "id"])
    op.create_index("jobs_once", "jobs", ["instance_id", "fingerprint"], unique=True)
    op.create_table(
        "leases",
        sa.Column("id", Id, nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("batch_id", Id, nullable=False),
        sa.Column("job_id", Id),
        sa.Column("size", sa.Integer(), nullable=False),
        sa.Column("worker", sa.Text(), nullable=False),
        sa.Column("process", sa.Text()),
        sa.Column("taken_at", sa.Double()),
        sa.Column("expires_at", sa.Double(), nullable=False),
        sa.Column("steps_done", sa.BigInteger()),
        sa.Column("steps", sa.BigInteger()),
        sa.CheckConstraint("kind IN ('pack', 'chunks')", name="leases_kind"),
        sa.ForeignKeyConstraint(["batch_id"], ["batches.id"], name="leases_batch_id_exists"),
        sa.PrimaryKeyConstraint("id", name="leases_key"),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "job_metadata",
        sa.Column("job_id", Id, autoincrement=False, nullable=False),
        sa.Column("key", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("batch_id", Id, nullable=False),
        sa.Column("number", sa.Double()),
        sa.Column("text", sa.Text()),
        sa.ForeignKeyConstraint(["job_id"], ["jobs.id"], name="job_metadata_job_id_exists"),
        sa.PrimaryKeyConstraint("job_id", "key", name="job_metadata_key"),
        sqlite_with_rowid=False,
    )
    op.create_index(
        "job_metadata_by_number",
        "job_metadata",
        ["batch_id", "key", "number", "job_id"],
        sqlite_where=sa.text("number IS NOT NULL"),
        postgresql_where=sa.text("number IS NOT NULL"),
    )
    op.create_index(
        "job_metadata_by_text",
        "job_metadata",
        ["batch_id", "key", "text", "job_id"],
        sqlite_where=sa.text("text IS NOT NULL"),
        postgresql_where=sa.text("text IS NOT NULL"),
    )
    op.create_table(
        "joins",
        sa.Column("id", Id, nullable=False),
        sa.Column("lease_id", Id, nullable=False),
        sa.Column("version", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["lease_id"], ["leases.id"], name="joins_lease_id_exists", ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("id", name="joins_key"),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "queue",
        sa.Column("job_id", Id, autoincrement=False, nullable=False),
        sa.Column("batch_id", Id, nullable=False),
        sa.Column("m", sa.Integer(), nullable=False),
        sa.Column("alone", sa.Integer(), server_default="0", nullable=False),
        sa.Column("lease_id", Id),
        sa.Column("crashes", sa.Integer(), server_default="0", nullable=False),
        sa.Column("lower_bound", sa.Integer(), server_default="0", nullable=False),
        sa.Column("sides", sa.Text()),
        sa.ForeignKeyConstraint(["job_id"], ["jobs.id"], name="queue_job_id_exists"),
        sa.ForeignKeyConstraint(["lease_id"], ["leases.id"], name="queue_lease_id_exists"),
        sa.PrimaryKeyConstraint("job_id", name="queue_key"),
    )
    op.create_index(
        "queue_by_lease",
        "queue",
        ["lease_id"],
        sqlite_where=sa.text("lease_id IS NOT NULL"),
        postgresql_where=sa.text("lease_id IS NOT NULL"),
    )
    op.create_index(
        "queue_waiting",
        "queue",
        ["batch_id", "alone", "job_id"],
        sqlite_where=sa.text("lease_id IS NULL"),
        postgresql_where=sa.text("lease_id IS NULL"),
    )
    op.create_table(
        "results",
        sa.Column("job_id", Id, autoincrement=False, nullable=False),
        sa.Column("batch_id", Id, nullable=False),
        sa.Column("fairness", sa.Text(), nullable=False),
        sa.Column("goal", sa.Text(), nullable=False),
        sa.Column("n", sa.Integer(), nullable=False),
        sa.Column("m", sa.Integer(), nullable=False),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("orientation_exists", sa.Boolean()),
        sa.Column("charity", sa.Integer()),
        sa.Column("lower_bound", sa.Integer(), nullable=False),
        sa.Column("method", sa.Text()),
        sa.Column("width", sa.Integer()),
        sa.Column("seconds", sa.Double(), nullable=False),
        sa.Column("reused", sa.Boolean(), nullable=False),
        sa.Column("version", sa.Text(), nullable=False),
        sa.Column("finished_at", sa.Double(), nullable=False),
        sa.Column("error", sa.Text()),
        sa.Column("stats", sa.Text(), nullable=False),
        sa.Column("sides", sa.Text()),
        sa.CheckConstraint(
            "status = 'solved' OR status = 'timeout' OR status = 'memout' OR status = 'failed' OR status = 'cancelled'",
            name="results_status",
        ),
        sa.CheckConstraint("lower_bound <= charity", name="results_bounds"),
        sa.ForeignKeyConstraint(["job_id"], ["jobs.id"], name="results_job_id_exists"),
        sa.PrimaryKeyConstraint("job_id", name="results_key"),
    )
    op.create_index("results_by_batch", "results", ["batch_id", "job_id"])
    op.create_index("results_by_charity", "results", ["batch_id", "charity", "job_id"])
    op.create_index("results_by_fairness", "results", ["batch_id", "fairness", "job_id"])
    op.create_index("results_by_m", "results", ["batch_id", "m", "job_id"])
    op.create_index("results_by_method", "results", ["batch_id", "method", "job_id"])
    op.create_index("results_by_n", "results", ["batch_id", "n", "job_id"])
    op.create_index("results_by_orientation_exists", "results", ["batch_id", "orientation_exists", "job_id"])
    op.create_index("results_by_seconds", "results", ["batch_id", "seconds", "job_id"])
    op.create_index("results_by_status", "results", ["batch_id", "status", "job_id"])
    op.create_index("results_by_width", "results", ["batch_id", "width", "job_id"])
    lacking_efx = sa.text("(fairness || '') = 'efx' AND coalesce(orientation_exists, false) = false")
    for suffix, size in (("", []), ("_by_n", ["n"]), ("_by_m", ["m"])):
        name, columns = f"results_lacking_efx{suffix}", ["batch_id", *size, "job_id"]
        op.create_index(name, "results", columns, sqlite_where=lacking_efx, postgresql_where=lacking_efx)
    op.create_table(
        "checkpoints",
        sa.Column("job_id", Id, autoincrement=False, nullable=False),
        sa.Column("part", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("data", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(["job_id"], ["queue.job_id"], name="checkpoints_job_id_exists", ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("job_id", "part", name="checkpoints_key"),
    )
    op.create_table(
        "chunks",
        sa.Column("join_id", Id, autoincrement=False, nullable=False),
        sa.Column("number", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("lease_id", Id),
        sa.Column("computed_by", sa.Text()),
        sa.ForeignKeyConstraint(["join_id"], ["joins.id"], name="chunks_join_id_exists", ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("join_id", "number", name="chunks_key"),
    )
    op.create_table(
        "join_data",
        sa.Column("join_id", Id, autoincrement=False, nullable=False),
        sa.Column("role", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("number", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("part", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("data", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(["join_id"], ["joins.id"], name="join_data_join_id_exists", ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("join_id", "role", "number", "part", name="join_data_key"),
    )
    op.execute(f"INSERT INTO counters (id) VALUES ({secrets.randbelow(10**9)})")
