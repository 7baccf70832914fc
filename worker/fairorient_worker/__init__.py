"""The Celery app: tasks, leases, shared work and the embedded stack."""
