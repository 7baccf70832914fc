"""Store a stream of instances as jobs, a slice to a transaction. Doing it again adds nothing."""

import time
from collections.abc import Iterable, Iterator, Sequence
from hashlib import blake2b
from typing import Any, NamedTuple

from sqlalchemy import Connection, select, update

from fairorient import InputError, Instance, jsontext
from fairorient.model.question import Question
from fairorient_db.errors import Conflict
from fairorient_db.options import Options
from fairorient_db.queue import retrying
from fairorient_db.queue.jobs import Job, store_options
from fairorient_db.queue.outcomes import insert_results
from fairorient_db.queue.reuse import Answers
from fairorient_db.records import MOST_PRIORITY, Receipt
from fairorient_db.storage import bulk
from fairorient_db.storage.batches import add_to_counts, lock_batch, lock_instances
from fairorient_db.storage.database import Database, insert_row, now
from fairorient_db.storage.schema import QUESTION_KEY, batches, counters, instances, job_metadata, jobs, queue
from fairorient_db.storage.text import batch_name, escape, indexed_metadata

# A transaction rewrites most pages of the index of fingerprints, so in a large store it should carry much.
_SLICE_ITEMS = 20_000
_SLICE_BYTES = 8 * 2**20
_SLICE_SECONDS = 1.0


class _Entry(NamedTuple):
    """An instance made ready outside the transaction, so that locks are held briefly."""

    position: int
    content: str
    fingerprint: int
    n: int
    m: int
    name: str | None
    metadata: str | None
    indexed: list[tuple[str, float | None, str | None]]
    #: Of the name and the metadata.
    label: int


def _fingerprint(data: bytes) -> int:
    return int.from_bytes(blake2b(data, digest_size=8).digest(), signed=True)


def _entry(position: int, instance: Instance) -> _Entry:
    content = instance.content()
    name = None if instance.name is None else escape(str(instance.name))
    metadata, indexed = None, []
    if instance.metadata:
        try:
            metadata, indexed = jsontext.dumps(instance.metadata).decode(), indexed_metadata(instance.metadata)
        except (TypeError, ValueError, RecursionError) as error:
            raise InputError(f"the metadata cannot be stored as JSON: {error}", instance.name) from None
    label = _fingerprint(jsontext.dumps((name, metadata)))
    fingerprint = _fingerprint(content)
    return _Entry(position, content.decode(), fingerprint, instance.n, instance.m, name, metadata, indexed, label)


def submit(
    database: Database,
    name: str,
    items: Iterable[Instance | InputError],
    questions: Sequence[Question],
    options: Options,
    priority: int | None,
    resume: bool,
) -> Iterator[Receipt]:
    name = batch_name(name)
    questions = tuple(dict.fromkeys(questions))
    if priority is not None and abs(priority) > MOST_PRIORITY:
        raise InputError(f"priority {priority} is not between {-MOST_PRIORITY} and {MOST_PRIORITY}")
    for entries, rejected in _slices(items, options):
        receipt = Receipt(name)
        if entries:
            receipt = database.write_durably(_Slice(name, priority, questions, options, resume, entries).store)
        receipt.rejected = rejected
        yield receipt


def _slices(
    items: Iterable[Instance | InputError], options: Options
) -> Iterator[tuple[list[_Entry], list[tuple[int, InputError]]]]:
    entries: list[_Entry] = []
    rejected: list[tuple[int, InputError]] = []
    size, deadline = 0, time.monotonic() + _SLICE_SECONDS
    for position, item in enumerate(items):
        try:
            if isinstance(item, InputError):
                rejected.append((position, item))
            else:
                options.check(item)
                entries.append(entry := _entry(position, item))
                size += len(entry.content) + len(entry.metadata or "")
        except InputError as error:
            rejected.append((position, error))
        if len(entries) + len(rejected) >= _SLICE_ITEMS or size >= _SLICE_BYTES or time.monotonic() > deadline:
            yield entries, rejected
            entries, rejected = [], []
            size, deadline = 0, time.monotonic() + _SLICE_SECONDS
    if entries or rejected:
        yield entries, rejected


class _Slice(NamedTuple):
    name: str
    priority: int | None
    questions: Sequence[Question]
    options: Options
    resume: bool
    entries: list[_Entry]

    def store(self, connection: Connection) -> Receipt:
        last = lock_instances(connection)
        batch_id = self._open_batch(connection)
        ids, known = self._store_instances(connection, last.last_instance)
        added = self._store_jobs(connection, batch_id, ids, known, last.last_job)
        known &= {job.instance_id for job, _ in added}
        answers, coming = Answers(connection, known), self._coming(connection, known)

        reused, waiting, new = [], [], set()
        for job, entry in added:
            if known and not self.options.prove and (answer := answers.get(job)):
                reused.append((job, answer))
                continue
            waiting.append((job.id, batch_id, job.m))
            if job.subject not in coming or self.options.fresh:
                coming.add(job.subject)
                new.add(entry.position)
        bulk.insert(connection, queue, ("job_id", "batch_id", "m"), waiting)
        facts = [(job.id, batch_id, *fact) for job, entry in added for fact in entry.indexed]
        bulk.insert(connection, job_metadata, ("job_id", "batch_id", "key", "number", "text"), facts)
        gains = insert_results(connection, batch_id, reused)
        add_to_counts(connection, batch_id, {**gains, "total": len(added), "pending": len(waiting)})
        if added:
            last_instance = max(last.last_instance, *ids.values())
            connection.execute(update(counters).values(last_instance=last_instance, last_job=added[-1][0].id))
        old = [entry.position for entry in self.entries if entry.position not in new]
        return Receipt(self.name, sorted(new), old, added=len(added))

    def _open_batch(self, connection: Connection) -> int:
        named = batches.c.name == self.name
        batch_id = connection.execute(select(batches.c.id).where(named)).scalar()
        batch = batch_id and lock_batch(connection, batch_id)
        if batch is None:
            values = {"name": self.name, "priority": self.priority or 0, "created_at": now(connection)}
            return insert_row(connection, batches, values)
        if batch.state == "deleting":
            raise Conflict(f"batch {self.name!r} is being deleted; `fairorient delete` finishes that")
        if self.priority not in (None, batch.priority):
            connection.execute(update(batches).where(named).values(priority=self.priority))
        return int(batch.id)

    def _store_instances(self, connection: Connection, last: int) -> tuple[dict[str, int], set[int]]:
        """The id of each content, and the ids that were there before. A fingerprint only narrows the search."""
        alike = bulk.among(connection, instances.c.fingerprint, [entry.fingerprint for entry in self.entries])
        found = connection.execute(select(instances.c.content, instances.c.id).where(alike)).all()
        ids = {row[0]: row[1] for row in found}
        known = set(ids.values())
        rows = []
        for entry in self.entries:
            if entry.content not in ids:
                ids[entry.content] = last = last + 1
                rows.append((last, entry.fingerprint, entry.n, entry.m, entry.content))
        bulk.insert(connection, instances, instances.c.keys(), rows)
        return ids, known

    @staticmethod
    def _coming(connection: Connection, known: set[int]) -> set[tuple[Any, ...]]:
        """The questions about these instances that are queued or running."""
        query = select(jobs.c.instance_id, QUESTION_KEY).join(queue).distinct()
        found = connection.execute(query.where(bulk.among(connection, jobs.c.instance_id, known)))
        return {(row.instance_id, Question.from_key(row.question)) for row in found}

    def _store_jobs(
        self, connection: Connection, batch_id: int, ids: dict[str, int], known: set[int], last: int
    ) -> list[tuple[Job, _Entry]]:
        """Returns the jobs that the batch did not have: it has one for an instance, a label and a question."""
        options = store_options(connection, batch_id, self.options)
        asked = [(each, each.key, _fingerprint(f"{batch_id} {each.key}".encode())) for each in self.questions]
        first, rows, made, seen = last + 1, [], [], set()
        for entry in self.entries:
            instance = ids[entry.content]
            if (instance, entry.label) in seen:
                continue
            seen.add((instance, entry.label))
            for question, key, salt in asked:
                last += 1
                identity = (last, batch_id, instance, entry.label ^ salt)
                rows.append((*identity, entry.name, entry.metadata, *question[:3], key, *options.values()))
                made.append((Job(last, instance, question, entry.n, entry.m, self.options), entry))
        columns = ("id", "batch_id", "instance_id", "fingerprint", "name", "metadata", "fairness", "goal", "method")
        bulk.insert(connection, jobs, (*columns, "question", *options), rows, new=not known)
        if not known:
            return made
        stored = set(connection.execute(select(jobs.c.id).where(jobs.c.id >= first)).scalars())
        if (self.resume or self.options.fresh) and len(stored) < len(rows):
            self._resume(connection, batch_id, {row[2:4] for row in rows if row[0] not in stored})
        return [(job, entry) for job, entry in made if job.id in stored]

    def _resume(self, connection: Connection, batch_id: int, repeated: set[tuple[Any, ...]]) -> None:
        """`repeated` holds the instance and the fingerprint of each job."""
        alike = bulk.among(connection, jobs.c.instance_id, {instance for instance, _ in repeated})
        found = connection.execute(select(jobs.c.id, jobs.c.instance_id, jobs.c.fingerprint).where(alike)).all()
        options = store_options(connection, batch_id, self.options)
        retrying.resume(connection, batch_id, [row[0] for row in found if row[1:] in repeated], options)
