"""Alembic's entry point. `fairorient_db.storage.upgrade` supplies the connection and owns the transaction."""

from alembic import context

from fairorient_db.storage.upgrade import VERSION_TABLE

context.configure(connection=context.config.attributes["connection"], version_table=VERSION_TABLE)
context.run_migrations()
