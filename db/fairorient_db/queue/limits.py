"""The default and greatest limits that an administrator sets, and what they make of a job's own."""

from typing import NamedTuple, Self

from sqlalchemy import Connection, select

from fairorient.errors import InputError
from fairorient.model.options import megabytes, seconds
from fairorient_db.storage.schema import workers


class Limits(NamedTuple):
    """In seconds and megabytes."""

    time_limit: float | None = None
    memory_limit: float | None = None


class Policy(NamedTuple):
    """Make one with `of`."""

    default_time_limit: float | None = None
    max_time_limit: float | None = None
    default_memory_limit: float | None = None
    max_memory_limit: float | None = None

    @classmethod
    def of(
        cls,
        default_time_limit: float | None = None,
        max_time_limit: float | None = None,
        default_memory_limit: float | str | None = None,
        max_memory_limit: float | str | None = None,
    ) -> Self:
        """From a user's values. Raises InputError."""
        policy = cls(
            default_time_limit=seconds(default_time_limit),
            max_time_limit=seconds(max_time_limit),
            default_memory_limit=None if default_memory_limit is None else megabytes(default_memory_limit),
            max_memory_limit=None if max_memory_limit is None else megabytes(max_memory_limit),
        )
        if _is_above(policy.default_time_limit, policy.max_time_limit):
            raise InputError("--default-time-limit is above --max-time-limit")
        if _is_above(policy.default_memory_limit, policy.max_memory_limit):
            raise InputError("--default-memory-limit is above --max-memory-limit")
        return policy

    def applied(self, asked: Limits) -> Limits:
        return Limits(
            time_limit=_least(_first(asked.time_limit, self.default_time_limit), self.max_time_limit),
            memory_limit=_least(_first(asked.memory_limit, self.default_memory_limit), self.max_memory_limit),
        )

    def under(self, other: "Policy") -> "Policy":
        """With the other's defaults where it has none, and the lesser of each maximum."""
        return Policy(
            default_time_limit=_first(self.default_time_limit, other.default_time_limit),
            max_time_limit=_least(self.max_time_limit, other.max_time_limit),
            default_memory_limit=_first(self.default_memory_limit, other.default_memory_limit),
            max_memory_limit=_least(self.max_memory_limit, other.max_memory_limit),
        )


def _first(own: float | None, default: float | None) -> float | None:
    return default if own is None else own


def _least(*limits: float | None) -> float | None:
    return min((limit for limit in limits if limit is not None), default=None)


def _is_above(limit: float | None, most: float | None) -> bool:
    return limit is not None and most is not None and limit > most


def policy_of(connection: Connection, worker: str) -> Policy:
    """A worker's own policy, under that of any `up`. One that serves a single batch is its user's, and has none."""
    query = select(workers).where((workers.c.name == worker) | workers.c.governs).order_by(workers.c.name != worker)
    rows = connection.execute(query).all()
    policy = Policy()
    for row in rows:
        if row.name == worker and row.batch_id is not None:
            break
        policy = policy.under(Policy(*(getattr(row, name) for name in Policy._fields)))
    return policy
