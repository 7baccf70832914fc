"""Find or add the instances of one portion. All batches share them, and no two may have the same content."""

from collections.abc import Iterable
from operator import itemgetter

from sqlalchemy import Connection, func, select, update

from fairorient_db.errors import Overtaken
from fairorient_db.queue.entries import Entry
from fairorient_db.storage import bulk
from fairorient_db.storage.batches import lock_instances
from fairorient_db.storage.database import Database
from fairorient_db.storage.schema import counters, instances


class Instances:
    """Making one needs no transaction."""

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

    def add_beside_others(self, database: Database) -> None:
        """The rows are inserted without the lock, unless it turns out that somebody has added one meanwhile."""

        def insert_and_confirm(connection: Connection) -> None:
            self.insert(connection)
            self.confirm(connection)

        database.write(self.reserve)
        if not self._new:
            return
        try:
            database.write(insert_and_confirm)
        except Overtaken:
            database.write(self.add)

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

    def confirm(self, connection: Connection) -> None:
        """Of two that have inserted the same, the second to get the lock sees the other's rows."""
        alike = bulk.among(connection, instances.c.fingerprint, sorted([entry.fingerprint for entry in self._new]))
        lock_instances(connection)
        if connection.execute(select(func.count()).where(alike)).scalar_one() > len(self._new):
            raise Overtaken("another process has added some of these instances")
