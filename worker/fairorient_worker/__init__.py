"""The Celery app: tasks, leases, shared joins and the embedded stack."""
