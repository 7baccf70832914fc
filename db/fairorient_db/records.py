"""The plain data that the store takes and gives. Each `TypedDict` is also its JSON form."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NotRequired

from typing_extensions import TypedDict

from fairorient.errors import InputError

MOST_PRIORITY = 1_000_000
#: An exact number as JSON has it: with all its digits, or as text such as "1/3". In Python it is a `Value`.
Exact = int | float | str


@dataclass
class Receipt:
    """Positions count from 0 in the order of submission, rejected input included.

    An instance is `reused` if the store had each of its questions already, solved or on the way.
    """

    name: str
    new: list[int] = field(default_factory=list)
    reused: list[int] = field(default_factory=list)
    rejected: list[tuple[int, InputError]] = field(default_factory=list)
    #: How many jobs the batch gained.
    added: int = 0
    #: Sentences for the user, such as that a limit does not hold as it was given.
    notes: list[str] = field(default_factory=list)

    def extend(self, more: "Receipt") -> None:
        self.new += more.new
        self.reused += more.reused
        self.rejected += more.rejected
        self.added += more.added
        self.notes += [note for note in more.notes if note not in self.notes]

    def shifted(self, offset: int) -> "Receipt":
        """With positions that count from `offset`."""
        return replace(
            self,
            new=[position + offset for position in self.new],
            reused=[position + offset for position in self.reused],
            rejected=[(position + offset, error) for position, error in self.rejected],
        )

    def __repr__(self) -> str:
        counts = f"{len(self.new):,} new, {len(self.reused):,} reused, {len(self.rejected):,} rejected"
        return f"<Receipt of batch {self.name!r}: {counts}>"


class Imported(TypedDict):
    """What came of an import. The last three count among the jobs that were added."""

    name: str
    #: In the archive.
    jobs: int
    #: Those that the batch did not have.
    added: int
    #: They had no result.
    queued: int
    certificates: int
    #: Results that say more than was verified or checked here. No other batch reuses them.
    unproved: int


class Counts(TypedDict):
    queued: int
    running: int
    solved: int
    timeout: int
    memout: int
    failed: int
    cancelled: int


class Progress(TypedDict):
    """A job that has a process to itself. Steps are those of a DP or a sweep, and null for other methods."""

    job: int
    name: str | None
    fairness: str
    goal: str
    #: In full, as in `efx sweep auto values=0,1 symmetric`.
    question: str
    process: str
    #: Of all its attempts.
    seconds: float
    #: What it has found so far, in words and as bounds on the charity.
    findings: str
    lower_bound: int
    charity: int | None
    steps_done: int | None
    steps: int | None
    #: Of a sweep, whose steps are valuations, at the rate of this attempt.
    seconds_left: float | None
    chunks_done: int
    chunks: int


class Waiting(TypedDict):
    """Why a job is queued, or the queued jobs of a batch are. The last three reasons are given only for a job."""

    reason: Literal["no_worker", "no_broker", "free", "priority", "turn", "busy", "suspended", "twin", "suspect"]
    message: str


class Bounds(TypedDict):
    """What was known after so many seconds of solving. `value` and `bound` are those of goals that have them."""

    seconds: float
    lower_bound: int
    charity: int | None
    value: Any
    bound: Any


class BatchStatus(TypedDict):
    name: str
    priority: int
    created_at: float
    total: int
    reused: int
    counts: Counts
    done: bool
    progress: list[Progress]
    waiting: Waiting | None


class Answer(TypedDict):
    """A job, and the keys of its result apart from the orientation."""

    id: int
    batch: str
    name: str | None
    fairness: str
    goal: str
    status: str
    exists: bool | None
    charity: int | None
    lower_bound: int
    method: str | None
    seconds: float
    error: str | None
    stats: dict[str, Any]
    metadata: dict[str, Any]
    reused: bool
    version: str | None
    #: Whether it has a checked certificate for all that it says; and if that was asked for, why not.
    certified: bool
    uncertified: str | None
    # A result has these only if its goal does.
    value: NotRequired[Exact | None]
    bound: NotRequired[Exact | None]
    unconstrained: NotRequired[Exact | None]
    payments: NotRequired[list[list[Any]] | None]
    always: NotRequired[bool | None]
    counterexample: NotRequired[list[list[Any]] | None]
    histogram: NotRequired[dict[str, int] | None]
    values: NotRequired[list[Exact] | None]
    symmetric: NotRequired[bool]
    positive: NotRequired[int | None]
    most_positive: NotRequired[int | None]
    possible: NotRequired[list[list[Any]] | None]
    upper_bound: NotRequired[int | None]
    # And these only if it was asked so.
    owners: NotRequired[str]
    #: By the positions of the goods, from 0.
    fixed: NotRequired[dict[str, Any]]
    #: The flags with which its file was read.
    reading: NotRequired[str]


class JobStatus(Answer):
    """`queued` and `running` are further statuses."""

    orientation: list[str | int | None] | None
    #: In full, as in `efx sweep auto values=0,1 symmetric`.
    question: str
    #: Of the solver that proved it.
    edition: int | None
    #: Its result came from an archive, so a bound that is not certified is the exporter's word.
    imported: bool
    time_limit: float | None
    memory_limit: float | None
    #: Whether its result is queued for a certificate, or one is being made.
    certifying: bool
    #: Unless it is `certified`, that certificate claims less than the result.
    has_certificate: bool
    progress: Progress | None
    waiting: Waiting | None


class JobEntry(TypedDict):
    id: int
    name: str | None
    fairness: str
    goal: str
    question: str
    status: str


class WorkerStatus(TypedDict):
    name: str
    processes: int
    busy: int
    #: Seconds since its last sign of life.
    silent: float
    #: The only batch that it serves, if `run` started it.
    batch: str | None
    #: How many jobs it holds in memory until their next time slice.
    suspended: int
    #: Its default and greatest limits, in seconds and megabytes, as far as it has any.
    limits: dict[str, float]
    #: It cannot reach the broker, so it finishes what it has and gets no more.
    lacks_broker: bool


def overruled(workers: Sequence[WorkerStatus], limits: Mapping[str, float | None]) -> list[str]:
    """A sentence for each of the named limits that some worker replaces by its own. None stands for no limit."""
    notes = []
    for name, asked in limits.items():
        unit = "s" if name == "time_limit" else "MB"
        bounding = [f"max_{name}", f"default_{name}"] if asked is None else [f"max_{name}"]
        own = min((each["limits"].get(key, math.inf) for each in workers for key in bounding), default=math.inf)
        if own < (math.inf if asked is None else asked):
            given = "none" if asked is None else f"the {asked:g} {unit} asked for"
            notes.append(f"the service's {name.replace('_', ' ')} of {own:g} {unit} holds in place of {given}")
    return notes
