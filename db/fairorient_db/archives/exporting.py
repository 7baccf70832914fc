"""Write a batch as a ZIP archive, a portion at a time, while work on it goes on.

Each job is read with its result and its certificate in one transaction. Jobs that are added meanwhile are left out.
"""

import contextlib
import hashlib
import platform
import tempfile
import time
import zipfile
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from importlib import metadata
from typing import IO, Any, NamedTuple

import msgspec
from msgspec import Raw
from sqlalchemy import Connection, Row, func, select

from fairorient import __version__
from fairorient.model.editions import EDITION
from fairorient_db.archives import layout
from fairorient_db.archives.layout import NULL, ArchivedJob, ArchivedResult, Member, Settings
from fairorient_db.errors import Conflict
from fairorient_db.queue.certificates import named
from fairorient_db.queue.findings import Point
from fairorient_db.results.certificates import certificate_sizes, load_certificates
from fairorient_db.results.filters import keep_to_indexes
from fairorient_db.storage import bulk
from fairorient_db.storage.batches import find_batch
from fairorient_db.storage.database import Database
from fairorient_db.storage.schema import QUESTION_KEY, batches, bounds, decompositions, instances, jobs, results
from fairorient_db.storage.text import unescape

_PORTION_JOBS = 5000
# In agents, goods, and bytes of compressed certificates.
_PORTION_SIZE = 1_000_000
_BLOCK_BYTES = 2**20
_COMPRESSION = 3
#: The packages whose searches decide answers.
_SOLVERS = ("ortools", "python-sat", "z3-solver", "goatd", "numba")

_JOBS = select(
    *jobs.c["id", "name", "metadata", "time_limit", "memory_limit", "threads", "seed", "prove", "fresh", "reading"],
    QUESTION_KEY,
    instances.c.content,
    decompositions.c.content.label("decomposition"),
    *results.c["status", "orientation_exists", "charity", "lower_bound", "sides", "details", "method", "width"],
    *results.c["seconds", "stats", "error", "reused", "version", "edition", "certified", "uncertified"],
).select_from(
    jobs.join(instances).outerjoin(results).outerjoin(decompositions, decompositions.c.id == jobs.c.decomposition_id)
)
_encode_lines = msgspec.json.Encoder().encode_lines


class _Portion(NamedTuple):
    last_job: int
    jobs: list[ArchivedJob]
    #: Each as it is stored, with its job's name.
    certificates: list[tuple[bytes, str | None]]


class _Outbox:
    """A file that can only be written to, and is emptied by whoever passes its bytes on."""

    def __init__(self) -> None:
        self._written: list[bytes] = []

    def write(self, data: bytes) -> int:
        self._written.append(bytes(data))
        return len(data)

    def flush(self) -> None:
        pass

    def close(self) -> None:
        pass

    def take(self) -> bytes:
        written, self._written = self._written, []
        return b"".join(written)


class Export:
    """Iterable once, over the blocks of the archive. Making one raises NotFound."""

    def __init__(self, database: Database, name: str) -> None:
        self._database = database
        self._batch, self._last_job = database.read(_begin, name)
        self._outbox = _Outbox()
        self._members: dict[str, Member] = {}
        # For the manifest:
        self._statuses: Counter[str] = Counter()
        self._settings: Counter[Settings] = Counter()
        self._releases: Counter[tuple[str, int]] = Counter()
        self._certificates = 0

    def __iter__(self) -> Iterator[bytes]:
        archive = zipfile.ZipFile(self._outbox, "w", zipfile.ZIP_DEFLATED, compresslevel=_COMPRESSION)
        # A ZIP is written one member at a time, so the certificates wait in a file.
        with archive, tempfile.TemporaryFile() as certificates:
            yield from self._write(archive, layout.JOBS, self._job_lines(certificates))
            certificates.seek(0)
            yield from self._write(archive, layout.CERTIFICATES, iter(lambda: certificates.read(_BLOCK_BYTES), b""))
            archive.writestr(layout.MANIFEST, msgspec.json.format(msgspec.json.encode(self._manifest())) + b"\n")
        yield self._outbox.take()

    def _write(self, archive: zipfile.ZipFile, name: str, blocks: Iterable[bytes]) -> Iterator[bytes]:
        digest = hashlib.sha256()
        with archive.open(name, "w", force_zip64=True) as member:
            for block in blocks:
                digest.update(block)
                member.write(block)
                yield self._outbox.take()
        self._members[name] = Member(bytes=archive.getinfo(name).file_size, sha256=digest.hexdigest())

    def _job_lines(self, certificates: IO[bytes]) -> Iterator[bytes]:
        after = 0
        while portion := self._database.read(_read_portion, self._batch, after, self._last_job):
            after = portion.last_job
            certificates.writelines(named(data, name) for data, name in portion.certificates)
            self._certificates += len(portion.certificates)
            self._settings.update(job.settings for job in portion.jobs)
            self._statuses.update(job.result.status if job.result else "queued" for job in portion.jobs)
            self._releases.update((job.result.version, job.result.edition) for job in portion.jobs if job.result)
            yield _encode_lines(portion.jobs)

    def _manifest(self) -> dict[str, Any]:
        return {
            "format": layout.FORMAT,
            "format_version": layout.VERSION,
            "release": __version__,
            "edition": EDITION,
            "python": platform.python_version(),
            "solvers": _solver_versions(),
            "exported_at": time.time(),
            "batch": {"name": self._batch.name, "priority": self._batch.priority, "created_at": self._batch.created_at},
            "jobs": self._statuses.total(),
            "counts": self._statuses,
            "certificates": self._certificates,
            "questions": [{**msgspec.structs.asdict(each), "jobs": count} for each, count in self._settings.items()],
            "solved_by": [
                {"release": release, "edition": edition, "results": count}
                for (release, edition), count in self._releases.items()
            ],
            "members": self._members,
        }


def _solver_versions() -> dict[str, str]:
    versions = {}
    for package in _SOLVERS:
        with contextlib.suppress(metadata.PackageNotFoundError):
            versions[package] = metadata.version(package)
    return versions


def _begin(connection: Connection, name: str) -> tuple[Row[Any], int]:
    batch = find_batch(connection, name)
    _require_undeleted(connection, batch)
    last_job = connection.execute(select(func.max(jobs.c.id)).where(jobs.c.batch_id == batch.id)).scalar()
    return batch, last_job or 0


def _require_undeleted(connection: Connection, batch: Row[Any]) -> None:
    if connection.execute(select(batches.c.state).where(batches.c.id == batch.id)).scalar() in (None, "deleting"):
        raise Conflict(f"batch {batch.name!r} is being deleted, so it cannot be exported")


def _read_portion(connection: Connection, batch: Row[Any], after: int, last_job: int) -> _Portion | None:
    keep_to_indexes(connection)
    _require_undeleted(connection, batch)
    ids, certified = _next_jobs(connection, batch.id, after, last_job)
    if not ids:
        return None
    histories = defaultdict(list)
    query = select(bounds.c.job_id, *bounds.c[Point._fields]).where(bulk.among(connection, bounds.c.job_id, ids))
    for job, *point in sorted(bulk.fetch(connection, query), key=lambda row: row[:2]):
        histories[job].append(tuple(point))
    rows = connection.execute(_JOBS.where(bulk.among(connection, jobs.c.id, ids))).all()
    rows = sorted(rows, key=lambda row: row[0])
    archived = [_archived(row, histories.get(row[0], ()), has_certificate=row[0] in certified) for row in rows]
    return _Portion(ids[-1], archived, load_certificates(connection, sorted(certified)))


def _next_jobs(connection: Connection, batch_id: int, after: int, last_job: int) -> tuple[list[int], set[int]]:
    """As many as are of a bounded size together, and at least one. Also returns those that have a certificate."""
    query = select(jobs.c.id, instances.c.n + instances.c.m).join_from(jobs, instances)
    query = query.where(jobs.c.batch_id == batch_id, jobs.c.id > after, jobs.c.id <= last_job)
    sizes = dict(bulk.fetch(connection, query.order_by(jobs.c.id).limit(_PORTION_JOBS)))
    certificates = dict(certificate_sizes(connection, list(sizes)))
    ids = []
    room = _PORTION_SIZE
    for job, size in sizes.items():
        ids.append(job)
        room -= size + certificates.get(job, 0)
        if room <= 0:
            break
    return ids, certificates.keys() & ids


def _archived(row: Any, history: Iterable[Any], *, has_certificate: bool) -> ArchivedJob:
    # A row is unpacked several times faster than it is read by name.
    _, name, metadata, time_limit, memory_limit, threads, seed, prove, fresh, reading, question, content, *rest = row
    decomposition, status, exists, charity, lower_bound, sides, details, method, width, *rest = rest
    seconds, stats, error, reused, version, edition, certified, uncertified = rest
    result = None
    if status is not None:
        result = ArchivedResult(
            status=status,
            exists=exists,
            charity=charity,
            lower_bound=lower_bound,
            sides=sides,
            details=_raw(details),
            method=method,
            width=width,
            seconds=seconds,
            stats=Raw(stats),
            error=error,
            reused=reused,
            version=version,
            edition=edition,
            certified=certified,
            uncertified=uncertified and unescape(uncertified),
            has_certificate=has_certificate,
        )
    return ArchivedJob(
        name=name,
        instance=Raw(content),
        settings=Settings(question, time_limit, memory_limit, threads, seed, prove, fresh, reading),
        result=result,
        metadata=_raw(metadata),
        decomposition=_raw(decomposition),
        history=tuple(history),
    )


def _raw(text: str | None) -> Raw:
    return NULL if text is None else Raw(text)
