"""What can go wrong with a store. No text here holds a password."""

from fairorient.errors import FairOrientError


class StoreError(FairOrientError):
    """The store cannot be used as it is."""


class StoreUnavailable(StoreError):
    """The database is down, out of reach or locked. Trying again later may work."""


class Blocked(StoreUnavailable):
    """Another client of Postgres holds a lock that is needed."""


class SchemaChanged(StoreError):
    """Another release has upgraded the store while this one had it open."""


class Overtaken(StoreError):
    """Another process added or removed the same rows first."""


class StoreFull(StoreError):
    """The database cannot grow. What it holds is safe."""

    @classmethod
    def at(cls, store: str, cause: str) -> "StoreFull":
        return cls(
            f"cannot write to the store {store}: its disk is full or failing ({cause}). "
            "What is stored is safe; free some space, and the same command goes on from there"
        )


class NotFound(FairOrientError, LookupError):
    """There is no such batch or job."""


class Conflict(FairOrientError):
    """The batch is in a state that does not allow this."""
