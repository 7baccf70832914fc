"""Certificates beside their results.

A result is `certified` if its certificate proves all that it says. Otherwise `uncertified` says why not, once that has
been tried, and it may have a certificate for a weaker claim.
"""

import zlib
from collections import defaultdict
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple, Self

from sqlalchemy import Connection, delete, select, update

from fairorient import jsontext
from fairorient_db.storage import bulk, pieces
from fairorient_db.storage.schema import certificates, jobs, results
from fairorient_db.storage.text import escape

#: The statuses of results that say something.
ANSWERED = ("solved", "timeout", "memout")

_COMPRESSION = 3


class Certification(NamedTuple):
    """What came of certifying an answer."""

    #: A certificate that has passed the checker, compressed and without its name.
    data: bytes | None = None
    #: Why there is none, or why it claims less than the answer.
    shortfall: str | None = None

    @classmethod
    def of(cls, text: bytes, shortfall: str | None) -> Self:
        return cls(data=zlib.compress(text, _COMPRESSION), shortfall=shortfall)


def named(data: bytes, name: str | None) -> bytes:
    """The line of JSON that a `Certification` holds."""
    return b'{"name":%b,%b' % (jsontext.dumps(name), zlib.decompress(data)[1:])


def asked_for(connection: Connection, ids: Collection[int]) -> set[int]:
    """Those among the jobs that are to be certified."""
    query = select(jobs.c.id).where(bulk.among(connection, jobs.c.id, ids), jobs.c.prove)
    return set(connection.execute(query).scalars())


def result_statuses(connection: Connection, ids: Collection[int]) -> dict[int, str]:
    """Of those among the jobs that have a result."""
    if not ids:
        return {}
    query = select(results.c.job_id, results.c.status).where(bulk.among(connection, results.c.job_id, ids))
    return {row.job_id: row.status for row in connection.execute(query)}


def keep(connection: Connection, made: Mapping[int, Certification]) -> None:
    """By job. An earlier certificate stays unless there is a new one."""
    if not made:
        return
    rows: list[Any] = [row for job, each in made.items() if each.data for row in pieces.rows(each.data, job_id=job)]
    replaced = bulk.among(connection, certificates.c.job_id, {row["job_id"] for row in rows})
    connection.execute(delete(certificates).where(replaced))
    columns = certificates.c.keys()
    bulk.insert(connection, certificates, columns, [tuple(row[name] for name in columns) for row in rows])
    by_shortfall = defaultdict(list)
    for job, each in made.items():
        by_shortfall[each.shortfall].append(job)
    for shortfall, ids in by_shortfall.items():
        these = update(results).where(bulk.among(connection, results.c.job_id, ids))
        connection.execute(these.values(certified=shortfall is None, uncertified=shortfall and escape(shortfall)))
