"""What an archive holds. It is a released format, which docs/archives.md describes.

A reader ignores the keys that it does not know. A change that an older reader must not ignore raises `VERSION`, and
every earlier version stays readable.
"""

from typing import Annotated, Literal

from msgspec import Meta, Raw, Struct

from fairorient_db.records import MOST_PRIORITY

FORMAT = "fairorient-batch"
VERSION = 1

MANIFEST = "manifest.json"
JOBS = "jobs.jsonl"
#: A line for each job that `has_certificate`, in the order of the jobs.
CERTIFICATES = "certificates.jsonl"

NULL = Raw(b"null")

# As much as the columns of both databases hold.
Whole = Annotated[int, Meta(ge=0, lt=2**31)]
Seconds = Annotated[float, Meta(ge=0, le=1e15)]
Word = Annotated[str, Meta(pattern=r"\A[ -~]{0,100}\Z")]
ExactText = Annotated[str, Meta(pattern=r"\A-?[0-9]+(\.[0-9]+|/[1-9][0-9]*)?\Z")]


class Settings(Struct, frozen=True, omit_defaults=True, gc=False):
    """What was asked of an instance, and under which options."""

    #: `Question.key`
    question: str
    time_limit: float | None
    memory_limit: float | None
    threads: int
    seed: int
    prove: bool
    fresh: bool
    #: The flags with which its file was read.
    reading: str | None = None


class ArchivedResult(Struct, gc=False):
    """As the columns of `results` have it. `exists` and `charity` follow from the findings, and are for people."""

    status: Literal["solved", "timeout", "memout", "failed", "cancelled"]
    exists: bool | None
    charity: int | None
    lower_bound: Whole
    sides: str | None
    details: Raw
    method: Word | None
    width: Whole | None
    seconds: Seconds
    stats: Raw
    error: str | None
    reused: bool
    version: Word
    edition: Whole
    certified: bool
    uncertified: str | None
    has_certificate: bool


class ArchivedJob(Struct, omit_defaults=True, gc=False):
    """JSON that the store keeps as text is passed on byte for byte, since a job's identity rests on it."""

    name: str | None
    #: `Instance.content`
    instance: Raw
    settings: Settings
    #: None for a job that is queued or running.
    result: ArchivedResult | None
    metadata: Raw = NULL
    decomposition: Raw = NULL
    #: Rows of `bounds`: seconds, lower bound, charity, value and bound.
    history: tuple[tuple[Seconds, Whole, Whole | None, ExactText | None, ExactText | None], ...] = ()


class Member(Struct):
    bytes: int
    sha256: str


class Batch(Struct):
    name: str
    priority: Annotated[int, Meta(ge=-MOST_PRIORITY, le=MOST_PRIORITY)]


class Heading(Struct):
    """The part of the manifest that every version has."""

    format: str
    format_version: int
    release: Word


class Manifest(Heading):
    """The part that is read back. The rest tells people how the results came about."""

    batch: Batch
    jobs: int
    members: dict[str, Member]
