"""Stored certificates, each as a line of JSON."""

from collections.abc import Iterator, Sequence

from sqlalchemy import Connection, func, select

from fairorient_db.errors import Conflict, NotFound
from fairorient_db.queue.certificates import named
from fairorient_db.storage import bulk, pieces
from fairorient_db.storage.batches import find_job
from fairorient_db.storage.database import Database
from fairorient_db.storage.schema import certificates, jobs, results

_PORTION_IDS = 2000
_PORTION_BYTES = 4 * 2**20


def certificate_of(connection: Connection, job: int) -> bytes:
    name = find_job(connection, job).name
    data = pieces.get(connection, certificates, job_id=job)
    if data is None:
        cause = connection.execute(select(results.c.uncertified).where(results.c.job_id == job)).scalar()
        cause = cause or "none has been made; `fairorient certify` asks for one"
        raise NotFound(f"job {job} has no certificate: {cause}")
    return named(data, name)


class Certificates:
    """Those that some results have, in their order. Sized, and read a portion at a time as a `Selection` is."""

    def __init__(self, database: Database, ids: Sequence[int]) -> None:
        self._database = database
        self._portions: list[list[int]] = []
        room = 0
        for start in range(0, len(ids), _PORTION_IDS):
            for job, size in database.read(certificate_sizes, ids[start : start + _PORTION_IDS]):
                if room <= 0:
                    self._portions.append([])
                    room = _PORTION_BYTES
                self._portions[-1].append(job)
                room -= size + _PORTION_BYTES // _PORTION_IDS

    def __len__(self) -> int:
        return sum(map(len, self._portions))

    def __iter__(self) -> Iterator[bytes]:
        for ids in self._portions:
            for data, name in self._database.read(load_certificates, ids):
                yield named(data, name)


def certificate_sizes(connection: Connection, ids: Sequence[int]) -> list[tuple[int, int]]:
    query = select(certificates.c.job_id, func.sum(func.length(certificates.c.data)).label("size"))
    query = query.where(bulk.among(connection, certificates.c.job_id, ids)).group_by(certificates.c.job_id)
    sizes = {row.job_id: row.size for row in connection.execute(query)}
    return [(job, sizes[job]) for job in ids if job in sizes]


def load_certificates(connection: Connection, ids: list[int]) -> list[tuple[bytes, str | None]]:
    query = select(certificates, jobs.c.name).join_from(certificates, jobs, certificates.c.job_id == jobs.c.id)
    query = query.where(bulk.among(connection, certificates.c.job_id, ids)).order_by(certificates.c.piece)
    found: dict[int, tuple[bytes, str | None]] = {}
    for row in connection.execute(query):
        found[row.job_id] = found.get(row.job_id, (b"",))[0] + row.data, row.name
    if len(found) < len(ids):
        raise Conflict("some of the results were retried or deleted while they were being read; ask again")
    return [found[job] for job in ids]
