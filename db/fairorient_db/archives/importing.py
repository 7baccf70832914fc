"""Take an archive into the store. It is read twice, so that one that is refused has changed nothing.

The first reading verifies it. The second stores a portion at a time, as a submission does, and likewise adds nothing
that the batch has: an import that was stopped is finished by the same command.
"""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from sqlalchemy import Connection, update

from fairorient import InputError
from fairorient_db.archives.arrivals import Arrival, arrivals
from fairorient_db.archives.reading import Archive
from fairorient_db.queue import certificates
from fairorient_db.queue.entries import salt
from fairorient_db.queue.findings import Point
from fairorient_db.queue.instances import Instances
from fairorient_db.queue.jobs import OPTION_COLUMNS, Job, store_options
from fairorient_db.queue.outcomes import Ended
from fairorient_db.queue.reuse import is_proved_here
from fairorient_db.records import Imported
from fairorient_db.storage import bulk
from fairorient_db.storage.batches import add_to_counts, open_batch
from fairorient_db.storage.database import Database
from fairorient_db.storage.failures import until_not_overtaken
from fairorient_db.storage.schema import batches, bounds, counters, job_metadata, jobs, queue
from fairorient_db.storage.text import batch_name

_PORTION_JOBS = 10_000
_PORTION_BYTES = 8 * 2**20
_JOB_COLUMNS = (
    *("id", "instance_id", "fingerprint", "name", "metadata"),
    *("fairness", "goal", "method", "question", *OPTION_COLUMNS),
)


def verified_name(archive: Archive, name: str | None) -> str:
    """Verify all of the archive, and return the name that its batch is to have. Raises InputError."""
    try:
        name = batch_name(archive.manifest.batch.name if name is None else name)
    except InputError as error:
        raise archive.refusal(str(error)) from None
    for _ in arrivals(archive, verifying=True):
        pass
    return name


def store(database: Database, archive: Archive, name: str) -> Imported:
    """For an archive that has been verified."""
    counts: Counter[str] = Counter()
    for arrived in _portions(archive):
        counts += _Portion(name, archive.manifest.batch.priority, arrived).store(database)
        database.make_way()
    return Imported(
        name=name,
        jobs=archive.manifest.jobs,
        added=counts["added"],
        queued=counts["queued"],
        certificates=counts["certificates"],
        unproved=counts["unproved"],
    )


def _portions(archive: Archive) -> Iterator[list[Arrival]]:
    """At least one, so that an empty batch arrives too."""
    portion: list[Arrival] = []
    size = 0
    for arrival in arrivals(archive, verifying=False):
        if len(portion) >= _PORTION_JOBS or size >= _PORTION_BYTES:
            yield portion
            portion = []
            size = 0
        portion.append(arrival)
        size += arrival.size
    yield portion


class _Portion:
    def __init__(self, batch: str, priority: int, arrived: list[Arrival]) -> None:
        self._batch = batch
        self._priority = priority
        self._arrived = arrived
        self._instances = Instances(arrival.entry for arrival in arrived)

    def store(self, database: Database) -> Counter[str]:
        """Returns the counts of `Imported`."""
        return until_not_overtaken(lambda: database.write_in_bulk(self._add, durably=True))

    def _add(self, connection: Connection) -> Counter[str]:
        batch, last_job = open_batch(connection, self._batch)
        self._instances.add(connection)
        added = self._insert_jobs(connection, batch.id, last_job + 1)
        connection.execute(update(counters).values(last_job=last_job + len(added)))
        shared = {"batch_id": batch.id}
        facts = [(job.id, *fact) for job, arrival in added for fact in arrival.entry.indexed or ()]
        bulk.insert(connection, job_metadata, ("job_id", "key", "number", "text"), facts, shared)
        waiting = [(job.id, job.m) for job, arrival in added if arrival.outcome is None]
        bulk.insert(connection, queue, ("job_id", "m"), waiting, shared)
        points = [(job.id, *point) for job, arrival in added if arrival.outcome for point in arrival.history]
        bulk.insert(connection, bounds, ("job_id", *Point._fields), points)
        ended = [(job, arrival.outcome) for job, arrival in added if arrival.outcome]
        gains = Ended(ended).insert(connection, batch.id, imported=True)
        made = {job.id: outcome.certification for job, outcome in ended if outcome.certification}
        certificates.keep(connection, made)
        add_to_counts(connection, batch.id, {**gains, "total": len(added), "pending": len(waiting)})
        if not batch.total:
            connection.execute(update(batches).where(batches.c.id == batch.id).values(priority=self._priority))
        certified = {job for job, each in made.items() if each.shortfall is None}
        return Counter(
            added=len(added),
            queued=len(waiting),
            certificates=sum(each.data is not None for each in made.values()),
            unproved=sum(not is_proved_here(outcome.findings, job.id in certified) for job, outcome in ended),
        )

    def _insert_jobs(self, connection: Connection, batch_id: int, first_job: int) -> list[tuple[Job, Arrival]]:
        """Those that the batch does not have."""
        had = self._instances.their_jobs(connection)
        # By question and options: the salt of a job's fingerprint, and its last columns.
        alike: dict[Any, tuple[int, tuple[Any, ...]]] = {}
        rows = []
        added: list[tuple[Job, Arrival]] = []
        for arrival in self._arrived:
            entry, question, options = arrival[:3]
            asked = question, id(options)
            if asked not in alike:
                stored = store_options(connection, batch_id, options).values()
                words = question.fairness, question.goal, question.method, question.key
                alike[asked] = salt(batch_id, question), (*words, *stored)
            question_salt, columns = alike[asked]
            identity = self._instances.ids[entry.content], entry.label ^ question_salt
            if identity not in had:
                had.add(identity)
                job = Job(first_job + len(added), identity[0], question, entry.n, entry.m)
                rows.append((job.id, *identity, entry.name, entry.metadata, *columns))
                added.append((job, arrival))
        bulk.insert(connection, jobs, _JOB_COLUMNS, rows, {"batch_id": batch_id})
        return added
