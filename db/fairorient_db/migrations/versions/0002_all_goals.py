"""Room for the results of every goal, for certificates, and for jobs that take turns."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

Id = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
SortKey = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")


def upgrade() -> None:
    _extend_jobs()
    _extend_results()
    _extend_queue()
    _turn_joins_into_rounds()


def _defaulted(name: str, kind: Any, default: Any) -> sa.Column[Any]:
    return sa.Column(name, kind, server_default=default, nullable=False)


def _flag(name: str) -> sa.Column[Any]:
    return _defaulted(name, sa.Boolean(), sa.false())


def _key(name: str, kind: Any) -> sa.Column[Any]:
    return sa.Column(name, kind, autoincrement=False, nullable=False)


def _hangs_on(table: str, column: str, parent: str) -> sa.ForeignKeyConstraint:
    return sa.ForeignKeyConstraint([column], [parent], name=f"{table}_{column}_exists", ondelete="CASCADE")


def _partial_index(name: str, table: str, columns: list[str], where: str) -> None:
    op.create_index(name, table, columns, sqlite_where=sa.text(where), postgresql_where=sa.text(where))


def _extend_jobs() -> None:
    op.add_column("jobs", sa.Column("question", sa.Text()))
    op.execute("UPDATE jobs SET question = fairness || ' ' || goal || ' ' || method")
    op.add_column("jobs", _defaulted("threads", sa.Integer(), "1"))
    op.add_column("jobs", _defaulted("seed", sa.Integer(), "0"))
    op.add_column("jobs", sa.Column("decomposition_id", Id))
    op.add_column("jobs", _flag("prove"))
    op.add_column("jobs", _flag("fresh"))
    op.create_table(
        "decompositions",
        sa.Column("id", Id, nullable=False),
        sa.Column("batch_id", Id, nullable=False),
        sa.Column("content", sa.Text(), nullable=False),
        _hangs_on("decompositions", "batch_id", "batches.id"),
        sa.PrimaryKeyConstraint("id", name="decompositions_key"),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "bounds",
        _key("job_id", Id),
        _key("seconds", sa.Double()),
        sa.Column("lower_bound", sa.Integer(), nullable=False),
        sa.Column("charity", sa.Integer()),
        sa.Column("value", sa.Text()),
        sa.Column("bound", sa.Text()),
        _hangs_on("bounds", "job_id", "jobs.id"),
        sa.PrimaryKeyConstraint("job_id", "seconds", name="bounds_key"),
    )


def _extend_results() -> None:
    op.add_column("results", sa.Column("details", sa.Text()))
    op.add_column("results", sa.Column("value", sa.Text()))
    op.add_column("results", sa.Column("value_head", SortKey))
    op.add_column("results", sa.Column("value_tail", SortKey))
    op.add_column("results", _defaulted("edition", sa.Integer(), "1"))
    op.add_column("results", _flag("certified"))
    op.add_column("results", sa.Column("uncertified", sa.Text()))
    _partial_index("results_by_value", "results", ["batch_id", "value_head", "job_id"], "value_head IS NOT NULL")
    _partial_index("results_certified", "results", ["batch_id", "job_id"], "certified")
    op.create_table(
        "certificates",
        _key("job_id", Id),
        _key("piece", sa.Integer()),
        sa.Column("data", sa.LargeBinary(), nullable=False),
        _hangs_on("certificates", "job_id", "results.job_id"),
        sa.PrimaryKeyConstraint("job_id", "piece", name="certificates_key"),
    )


def _extend_queue() -> None:
    op.add_column("queue", sa.Column("details", sa.Text()))
    op.add_column("queue", _defaulted("edition", sa.Integer(), "1"))
    op.add_column("queue", _defaulted("seconds", sa.Double(), "0"))
    op.add_column("queue", _defaulted("strikes", sa.Double(), "0"))
    op.add_column("queue", _flag("suspect"))
    op.add_column("queue", _defaulted("least_turn", sa.Double(), "0"))
    op.add_column("leases", _defaulted("step_size", sa.Double(), "1"))
    op.add_column("leases", sa.Column("seconds_left", sa.Double()))
    op.add_column("leases", _defaulted("seconds", sa.Double(), "0"))
    op.add_column("leases", _defaulted("turn_at", sa.Double(), "0"))
    op.add_column("leases", _flag("suspended"))
    op.add_column("leases", _flag("progressed"))
    for name in ("default_time_limit", "max_time_limit", "default_memory_limit", "max_memory_limit"):
        op.add_column("workers", sa.Column(name, sa.Double()))
    op.add_column("workers", _flag("governs"))
    op.execute("ALTER TABLE checkpoints RENAME COLUMN part TO piece")


def _turn_joins_into_rounds() -> None:
    """Their rows are of use only to a running process."""
    for table in ("join_data", "chunks", "joins"):
        op.drop_table(table)
    op.create_table(
        "rounds",
        sa.Column("id", Id, nullable=False),
        sa.Column("lease_id", Id, nullable=False),
        sa.Column("version", sa.Text(), nullable=False),
        _hangs_on("rounds", "lease_id", "leases.id"),
        sa.PrimaryKeyConstraint("id", name="rounds_key"),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "chunks",
        _key("round_id", Id),
        _key("number", sa.Integer()),
        sa.Column("lease_id", Id),
        sa.Column("computed_by", sa.Text()),
        _hangs_on("chunks", "round_id", "rounds.id"),
        sa.PrimaryKeyConstraint("round_id", "number", name="chunks_key"),
    )
    op.create_table(
        "round_data",
        _key("round_id", Id),
        _key("role", sa.Text()),
        _key("number", sa.Integer()),
        _key("piece", sa.Integer()),
        sa.Column("data", sa.LargeBinary(), nullable=False),
        _hangs_on("round_data", "round_id", "rounds.id"),
        sa.PrimaryKeyConstraint("round_id", "role", "number", "piece", name="round_data_key"),
    )
