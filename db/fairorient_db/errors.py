"""What can go wrong with a store. No text here holds a password."""

from fairorient.errors import FairOrientError


class StoreError(FairOrientError):
    """The store cannot be used as it is."""


class StoreUnavailable(StoreError):
    """The database is down, out of reach or locked. Trying again later may work."""


class StoreFull(StoreError):
    """The database cannot grow. What it holds is safe."""


class NotFound(FairOrientError, LookupError):
    """There is no such batch or job."""


class Conflict(FairOrientError):
    """The batch is in a state that does not allow this."""
