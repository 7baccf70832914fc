"""What can go wrong with the processes of a service. No text here holds a password."""

from fairorient import FairOrientError


class ServiceError(FairOrientError):
    """The broker or a worker cannot be started or reached."""


class UnfitBroker(ServiceError):
    """The broker answers, but is set up so that Celery cannot use it. Waiting will not help."""
