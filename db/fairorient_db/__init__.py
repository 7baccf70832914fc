"""The job store: schema, migrations and every query."""
