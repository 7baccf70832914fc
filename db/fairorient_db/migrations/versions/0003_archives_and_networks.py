"""Results from an archive, workers that cannot reach the broker, how a job's file was read, and when it was retried."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.add_column("results", _flag("imported"))
    op.add_column("workers", _flag("lacks_broker"))
    op.add_column("jobs", sa.Column("reading", sa.Text()))
    op.add_column("jobs", sa.Column("retried_after", sa.Double(), server_default="0", nullable=False))
    _remove_unused_instances()


def _flag(name: str) -> sa.Column[Any]:
    return sa.Column(name, sa.Boolean(), server_default=sa.false(), nullable=False)


def _remove_unused_instances() -> None:
    """Earlier releases left them behind when a submission to Postgres was stopped."""
    op.execute("DELETE FROM instances WHERE NOT EXISTS (SELECT 1 FROM jobs WHERE jobs.instance_id = instances.id)")
