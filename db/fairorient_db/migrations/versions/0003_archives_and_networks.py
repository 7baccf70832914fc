"""Results that come from an archive, and workers that cannot reach the broker."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.add_column("results", _flag("imported"))
    op.add_column("workers", _flag("lacks_broker"))
    _remove_unused_instances()


def _flag(name: str) -> sa.Column[Any]:
    return sa.Column(name, sa.Boolean(), server_default=sa.false(), nullable=False)


def _remove_unused_instances() -> None:
    """Earlier releases left them behind when a submission to Postgres was stopped."""
    op.execute("DELETE FROM instances WHERE NOT EXISTS (SELECT 1 FROM jobs WHERE jobs.instance_id = instances.id)")
