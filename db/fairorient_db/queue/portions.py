"""Store one portion of a submission. Doing it again adds nothing.

Its instances and its jobs are stored in one transaction, so a submission that is stopped leaves neither without the
other. On Postgres many processes may do so at once: each takes the lock on the instances only at its end, to see that
nobody has added the same meanwhile. If somebody has, it starts over, and holds that lock throughout.
"""

import contextlib
from collections.abc import Sequence
from typing import Any, NamedTuple

from sqlalchemy import Connection, Row, select, update

from fairorient.model.question import Question
from fairorient_db.errors import Overtaken
from fairorient_db.options import Options, changed_limits
from fairorient_db.queue import certification, retries
from fairorient_db.queue.entries import Entry, salt
from fairorient_db.queue.instances import Instances
from fairorient_db.queue.jobs import Job, store_options
from fairorient_db.queue.outcomes import Ended
from fairorient_db.queue.reuse import Answers
from fairorient_db.records import Receipt
from fairorient_db.storage import bulk
from fairorient_db.storage.batches import add_to_counts, batch_id_of, hold_named_batch, lock_instances, open_batch
from fairorient_db.storage.database import Database
from fairorient_db.storage.failures import until_not_overtaken
from fairorient_db.storage.schema import QUESTION_KEY, batches, counters, job_metadata, jobs, queue

_OPTIONS_KEPT = ("time_limit", "memory_limit", "threads", "seed")
_KEPT_LIMITS = (
    "jobs that the batch had already keep their own limits, threads and seed; `fairorient limit` and `retry` change "
    "the limits, and `--fresh` solves again"
)


class Submission(NamedTuple):
    """What is asked of each instance, and in which batch."""

    batch: str
    questions: Sequence[Question]
    options: Options
    priority: int | None
    #: The jobs that the batch already has go through `retries.resume`.
    resume: bool


def reserve_ids(connection: Connection, count: int) -> range:
    """For so many jobs."""
    first = lock_instances(connection).last_job + 1
    connection.execute(update(counters).values(last_job=first + count - 1))
    return range(first, first + count)


def store(database: Database, submission: Submission, entries: list[Entry], ids: range | None = None) -> Receipt:
    """With `ids` reserved for it, other processes may store portions meanwhile."""
    try:
        return Portion(submission, entries, ids).store(database)
    except Overtaken:
        return until_not_overtaken(lambda: Portion(submission, entries, None).store(database))


class Portion:
    def __init__(self, submission: Submission, entries: list[Entry], ids: range | None) -> None:
        self._submission = submission
        self._entries = entries
        # What needs no lock is done here. Of equal entries the first counts.
        distinct: dict[tuple[str, int], Entry] = {}
        for entry in entries:
            distinct.setdefault((entry.content, entry.label), entry)
        self._distinct = list(distinct.values())
        self._instances = Instances(self._distinct)
        self._reserved = ids if ids is not None and len(ids) >= len(entries) * len(submission.questions) else None
        self._batch_id = 0
        # The jobs that the batch had already, as their instances and fingerprints.
        self._repeated: set[tuple[int, int]] = set()

    def store(self, database: Database) -> Receipt:
        receipt = None
        if self._reserved is not None and not database.path and database.write(self._prepare):
            with contextlib.suppress(Overtaken):
                receipt = database.write_durably(self._add_beside_others)
        if receipt is None:
            receipt = database.write_in_bulk(self._add_under_the_lock, durably=True)
        if self._repeated:
            receipt.notes = self._meet_again(database)
        return receipt

    def _prepare(self, connection: Connection) -> bool:
        """False if the batch is new. It comes to be with its first jobs, under the lock."""
        self._instances.reserve(connection)
        return batch_id_of(connection, self._submission.batch) is not None

    def _add_beside_others(self, connection: Connection) -> Receipt:
        assert self._reserved
        batch = hold_named_batch(connection, self._submission.batch)
        if batch is None:
            raise Overtaken("the batch has been deleted")
        self._instances.insert(connection)
        receipt, gains = self._add_jobs(connection, batch, self._reserved[0])
        self._instances.confirm(connection)
        self._update_batch(connection, batch, gains)
        return receipt

    def _add_under_the_lock(self, connection: Connection) -> Receipt:
        batch, last_job = open_batch(connection, self._submission.batch)
        self._instances.add(connection)
        receipt, gains = self._add_jobs(connection, batch, self._reserved[0] if self._reserved else last_job + 1)
        if self._reserved is None:
            connection.execute(update(counters).values(last_job=last_job + receipt.added))
        self._update_batch(connection, batch, gains)
        return receipt

    def _add_jobs(self, connection: Connection, batch: Row[Any], first_job: int) -> tuple[Receipt, dict[str, int]]:
        """Also returns what the batch's counts gain."""
        self._batch_id = batch.id
        added = self._insert_jobs(connection, first_job)
        reused, waiting, new = self._sort_out(connection, added)
        shared = {"batch_id": batch.id}
        bulk.insert(connection, queue, ("job_id", "m"), waiting, shared)
        facts = [(job, *fact) for job, _, _, entry in added if entry.indexed for fact in entry.indexed]
        bulk.insert(connection, job_metadata, ("job_id", "key", "number", "text"), facts, shared)
        gains = Ended(reused).insert(connection, batch.id)
        old = [entry.position for entry in self._entries if entry.position not in new]
        receipt = Receipt(self._submission.batch, new=sorted(new), reused=old, added=len(added))
        return receipt, {**gains, "total": len(added), "pending": len(waiting)}

    def _update_batch(self, connection: Connection, batch: Row[Any], gains: dict[str, int]) -> None:
        add_to_counts(connection, batch.id, gains)
        priority = self._submission.priority
        if priority not in (None, batch.priority):
            connection.execute(update(batches).where(batches.c.id == batch.id).values(priority=priority))

    def _insert_jobs(self, connection: Connection, first_job: int) -> list[tuple[int, int, Question, Entry]]:
        """Returns the id, instance, question and entry of each job that the batch did not have."""
        had = self._instances.their_jobs(connection)
        # By question: itself, its salt, and the rows of its jobs.
        salted: dict[Question, tuple[Question, int, list[Any]]] = {}

        def salts(questions: Sequence[Question]) -> list[tuple[Question, int, list[Any]]]:
            for question in questions:
                if question not in salted:
                    salted[question] = question, salt(self._batch_id, question), []
            return [salted[question] for question in questions]

        common = salts(self._submission.questions)
        self._repeated = set()
        added = []
        job = first_job
        for entry in self._distinct:
            instance = self._instances.ids[entry.content]
            for question, question_salt, rows in salts(entry.questions) if entry.questions else common:
                fingerprint = entry.label ^ question_salt
                if had and (instance, fingerprint) in had:
                    self._repeated.add((instance, fingerprint))
                    continue
                rows.append((job, instance, fingerprint, entry.name, entry.metadata))
                added.append((job, instance, question, entry))
                job += 1
        options = store_options(connection, self._batch_id, self._submission.options)
        for question, _, rows in salted.values():
            asked = {"fairness": question.fairness, "goal": question.goal, "method": question.method}
            shared = {"batch_id": self._batch_id, **asked, "question": question.key, **options}
            bulk.insert(connection, jobs, ("id", "instance_id", "fingerprint", "name", "metadata"), rows, shared)
        return added

    def _sort_out(
        self, connection: Connection, added: list[tuple[int, int, Question, Entry]]
    ) -> tuple[list[Any], list[tuple[int, int]], set[int]]:
        """The jobs that have an answer already, those that must wait for one, and the positions that ask anew."""
        options = self._submission.options
        are_all_new = not self._instances.known and len(self._instances.ids) == len(self._distinct)
        if are_all_new:
            return [], [(job, entry.m) for job, _, _, entry in added], {entry.position for entry in self._distinct}
        known = self._instances.known and self._instances.known & {instance for _, instance, _, _ in added}
        # Only a worker can certify an answer.
        answers = Answers(connection, () if options.prove else known)
        coming = _coming(connection, known)
        reused = []
        waiting = []
        new = set()
        for job_id, instance, question, entry in added:
            if instance in known:
                job = Job(id=job_id, instance_id=instance, question=question, n=entry.n, m=entry.m, options=options)
                if answer := answers.get(job):
                    reused.append((job, answer))
                    continue
            waiting.append((job_id, entry.m))
            subject = (instance, question)
            if options.fresh or subject not in coming:
                coming.add(subject)
                new.add(entry.position)
        return reused, waiting, new

    def _meet_again(self, database: Database) -> list[str]:
        """Returns a note if limits were given that the repeated jobs ignore."""
        options = self._submission.options
        rows = database.read(self._repeated_jobs)
        ids = [row.id for row in rows]
        is_resumed = self._submission.resume or options.fresh
        if is_resumed:
            database.write(retries.resume, self._batch_id, ids, options)
        if options.prove:
            limits = changed_limits(options.time_limit, options.memory_limit)
            database.write(certification.request, self._batch_id, ids, limits, again=False)
        if is_resumed or options.prove:
            return []
        given = [name for name in _OPTIONS_KEPT if getattr(options, name) != getattr(Options(), name)]
        is_ignored = any(getattr(row, name) != getattr(options, name) for row in rows for name in given)
        return [_KEPT_LIMITS] if is_ignored else []

    def _repeated_jobs(self, connection: Connection) -> list[Any]:
        query = select(jobs.c.instance_id, jobs.c.fingerprint, jobs.c.id, *jobs.c[_OPTIONS_KEPT])
        alike = bulk.among(connection, jobs.c.instance_id, {instance for instance, _ in self._repeated})
        return [row for row in connection.execute(query.where(alike)).all() if row[:2] in self._repeated]


def _coming(connection: Connection, known: set[int]) -> set[tuple[int, Question]]:
    """The questions about these instances that are queued or running."""
    query = select(jobs.c.instance_id, QUESTION_KEY).join(queue).distinct()
    found = connection.execute(query.where(bulk.among(connection, jobs.c.instance_id, known)))
    return {(row.instance_id, Question.from_key(row.question)) for row in found}
