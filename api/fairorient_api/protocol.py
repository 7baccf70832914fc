"""What the HTTP service and its client agree on, beyond the store's own records."""

import ipaddress
import os
from typing import Literal, NotRequired

from typing_extensions import TypedDict

from fairorient import InputError
from fairorient_db.records import BatchStatus, Bounds, JobEntry, WorkerStatus

#: How many results an export holds, so that a reader can tell whether it has them all.
COUNT_HEADER = "X-Result-Count"


class SentDecomposition(TypedDict):
    """Bags of agents, and the tree's edges as positions among the bags, from 0."""

    bags: list[list[int | str]]
    tree: list[tuple[int, int]]


class Rejection(TypedDict):
    """`message` is the `cause` with its place."""

    position: int
    line: int | None
    cause: str
    message: str


class Submitted(TypedDict):
    """Positions count instances from 0, rejected ones included; blank lines and comments have none."""

    name: str
    new: list[int]
    reused: list[int]
    rejected: list[int]
    errors: list[Rejection]
    notes: list[str]
    added: int


class BatchPage(TypedDict):
    """`next` is the `after` of the following page, and null on the last."""

    batches: list[BatchStatus]
    next: int | None


class JobPage(TypedDict):
    """`next` is the `after` of the following page, and null on the last."""

    jobs: list[JobEntry]
    next: int | None


class Workers(TypedDict):
    workers: list[WorkerStatus]


class Cancelled(TypedDict):
    cancelled: int


class Retried(TypedDict):
    """`notes` name the limits that do not hold as they were given."""

    retried: int
    notes: NotRequired[list[str]]


class Changed(TypedDict):
    """`notes` name the limits that do not hold as they were given."""

    changed: int
    notes: NotRequired[list[str]]


class Queued(TypedDict):
    """How many jobs will be certified."""

    queued: int


class History(TypedDict):
    bounds: list[Bounds]


class Deleted(TypedDict):
    deleted: int


class Health(TypedDict):
    """`degraded` means that submissions are stored, but wait for the broker or a worker.

    A worker that cannot reach the broker is not counted.
    """

    status: Literal["ok", "degraded", "down"]
    database: Literal["ok", "down"]
    broker: Literal["ok", "down"]
    workers: int
    processes: int
    version: str


class Problem(TypedDict):
    code: str
    message: str
    errors: NotRequired[list[Rejection]]


class Failure(TypedDict):
    """The body of every error."""

    error: Problem


def checked_secret(what: str, given: str | None) -> str | None:
    given = (given or "").strip()
    if not (given.isascii() and given.isprintable()):
        raise InputError(f"{what} must be printable ASCII, since it travels in a header")
    return given or None


def secret(variable: str) -> str | None:
    return checked_secret(variable, os.environ.get(variable))


def is_loopback(host: str) -> bool:
    """Judged without DNS, which a stranger may control."""
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"
