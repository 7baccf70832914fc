"""Find or add the instances of one portion. All batches share them, and no two may have the same content."""

from collections.abc import Iterable
from operator import itemgetter

from sqlalchemy import Connection, func, select, update

from fairorient_db.errors import Overtaken
from fairorient_db.queue.entries import Entry
from fairorient_db.storage import bulk
from fairorient_db.storage.batches import lock_instances
from fairorient_db.storage.schema import counters, instances, jobs


class Instances:
    """Making one needs no transaction.

    Either `add` them, or `reserve` their ids beforehand, `insert` them beside other processes, and `confirm` last.
    """

    def __init__(self, entries: Iterable[Entry]) -> None:
        self._by_content = {entry.content: entry for entry in entries}
        self._fingerprints = sorted([entry.fingerprint for entry in self._by_content.values()])
        #: By content.
        self.ids: dict[str, int] = {}
        #: The ids of those that the store had already.
        self.known: set[int] = set()
        self._new: list[Entry] = []
        self._first_new = 0

    def add(self, connection: Connection) -> None:
        """All under the lock."""
        lock_instances(connection)
        self.reserve(connection)
        self.insert(connection)

    def reserve(self, connection: Connection) -> None:
        """Look them up, and take ids for the new ones. A fingerprint only narrows the search."""
        alike = bulk.among(connection, instances.c.fingerprint, self._fingerprints)
        self.ids = dict(bulk.fetch(connection, select(instances.c.content, instances.c.id).where(alike)))
        self.known = set(self.ids.values())
        self._new = [entry for content, entry in self._by_content.items() if content not in self.ids]
        last = lock_instances(connection).last_instance
        connection.execute(update(counters).values(last_instance=last + len(self._new)))
        self._first_new = last + 1

    def insert(self, connection: Connection) -> None:
        numbered = enumerate(self._new, self._first_new)
        rows = [(number, entry.fingerprint, entry.n, entry.m, entry.content) for number, entry in numbered]
        self.ids.update(map(itemgetter(-1, 0), rows))
        bulk.insert(connection, instances, instances.c.keys(), rows)

    def their_jobs(self, connection: Connection) -> set[tuple[int, int]]:
        """The jobs that any batch has for them, each as its instance and its fingerprint."""
        if not self.known:
            return set()
        theirs = bulk.among(connection, jobs.c.instance_id, self.known)
        return set(bulk.fetch(connection, select(jobs.c.instance_id, jobs.c.fingerprint).where(theirs)))

    def confirm(self, connection: Connection) -> None:
        """Of two that have inserted the same, the second to get the lock sees the other's rows."""
        if not self._new:
            return
        alike = bulk.among(connection, instances.c.fingerprint, sorted([entry.fingerprint for entry in self._new]))
        lock_instances(connection)
        if connection.execute(select(func.count()).where(alike)).scalar_one() > len(self._new):
            raise Overtaken("another process has added some of these instances")
