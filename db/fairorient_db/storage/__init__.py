"""The databases: connections, tables, migrations, and the forms in which values are kept."""
