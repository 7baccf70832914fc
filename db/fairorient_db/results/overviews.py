"""What the page of a batch says of its jobs, beyond their results."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from sqlalchemy import Connection, exists, func, select

from fairorient_db.results.filters import Condition, keep_to_indexes
from fairorient_db.storage.batches import find_batch
from fairorient_db.storage.schema import QUESTION_KEY, certificates, job_metadata, jobs, queue, results

#: No index lists the questions, and reading more jobs than this would hold up the page.
_MOST_JOBS_READ = 200_000
_MOST_WORDS = 200


class Vocabulary(NamedTuple):
    metadata_keys: list[str]
    notions: list[str]
    #: As keys. Like the readings, they are None for a batch that is too large to look through.
    questions: list[str] | None
    readings: list[str | None] | None


def vocabulary(connection: Connection, name: str) -> Vocabulary:
    batch = find_batch(connection, name)
    questions = readings = None
    if batch.total <= _MOST_JOBS_READ:
        query = select(QUESTION_KEY, jobs.c.reading).where(jobs.c.batch_id == batch.id).distinct()
        rows = connection.execute(query).all()
        questions = sorted({row.question for row in rows})
        readings = sorted({row.reading for row in rows}, key=lambda reading: reading or "")
    keep_to_indexes(connection)
    keys: set[str] = set()
    for column in (job_metadata.c.number, job_metadata.c.text):
        keys.update(_distinct(connection, job_metadata.c.key, job_metadata.c.batch_id == batch.id, column.is_not(None)))
    notions = _distinct(connection, results.c.fairness, results.c.batch_id == batch.id)
    return Vocabulary(sorted(keys), notions, questions, readings)


def _distinct(connection: Connection, column: Any, *conditions: Condition) -> list[str]:
    """One step in an index for each word, however often it occurs."""
    query = select(column).where(*conditions).order_by(column).limit(1)
    words: list[str] = []
    word = connection.execute(query).scalar()
    while word is not None and len(words) < _MOST_WORDS:
        words.append(word)
        word = connection.execute(query.where(column > word)).scalar()
    return words


def questions_of(connection: Connection, ids: Sequence[int]) -> dict[int, str]:
    query = select(jobs.c.id, QUESTION_KEY).where(jobs.c.id.in_(ids))
    return {row.id: row.question for row in connection.execute(query)}


class CertificateCounts(NamedTuple):
    """Of the results of a batch."""

    results: int
    certified: int
    #: They are queued for a certificate, or one is being made.
    certifying: int
    #: Certifying has ended with a certificate that claims less than the result, or with none.
    partial: int
    uncertified: int


def certificate_counts(connection: Connection, name: str) -> CertificateCounts:
    is_queued = exists().where(queue.c.job_id == results.c.job_id)
    has_ended = results.c.uncertified.is_not(None) & ~is_queued
    has_certificate = exists().where(certificates.c.job_id == results.c.job_id)
    batch = find_batch(connection, name)
    query = select(
        func.count(),
        func.count().filter(results.c.certified),
        func.count().filter(has_ended, has_certificate),
        func.count().filter(has_ended, ~has_certificate),
    )
    total, certified, partial, uncertified = connection.execute(query.where(results.c.batch_id == batch.id)).one()
    # A job that is being certified counts as pending, and has a result.
    return CertificateCounts(total, certified, total + batch.pending - batch.total, partial, uncertified)
