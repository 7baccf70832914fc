"""A process's connections to Postgres, of which a whole cluster may get only a few.

A connection is kept between transactions only if, when it was made, at most half of those allowed were in use. All
others are given back as soon as they are idle. So there are always some to go round, however many processes share
them, and no process needs to know of the others. A pooler does not tell how full it is, so behind one none is kept.
"""

import contextlib
import math
import threading
import time
from collections.abc import Iterator
from typing import NamedTuple

from sqlalchemy import Connection, Engine, exc

from fairorient.errors import FairOrientError
from fairorient_db.storage import postgres

_KEPT_SECONDS = 2.0
# Long enough for the next transaction of a burst.
_LENT_SECONDS = 0.02
# However long the burst goes on.
_MOST_LENT_SECONDS = 0.25
#: For a connection that other threads are using.
WAIT_SECONDS = 5.0
_CROWDED_SECONDS = 5.0

# For each limit its name, what it allows and how much of that is in use.
_CENSUS = """
WITH used AS (SELECT datid, usesysid FROM pg_stat_get_activity(NULL) WHERE datid IS NOT NULL)
SELECT 'max_connections',
       current_setting('max_connections')::int - current_setting('superuser_reserved_connections')::int,
       (SELECT count(*) FROM used)
UNION ALL
SELECT 'the role''s CONNECTION LIMIT', rolconnlimit, (SELECT count(*) FROM used WHERE usesysid = pg_roles.oid)
FROM pg_roles WHERE rolname = session_user AND rolconnlimit > 0
UNION ALL
SELECT 'the database''s CONNECTION LIMIT', datconnlimit, (SELECT count(*) FROM used WHERE datid = pg_database.oid)
FROM pg_database WHERE datname = current_database() AND datconnlimit > 0
"""


class Shortage(NamedTuple):
    setting: str
    allowed: int
    used: int


class _Idle(NamedTuple):
    connection: Connection
    since: float
    #: For how many seconds it may stay idle.
    stay: float
    #: From when it begins no further transaction.
    due: float


class Connections:
    """Lends at `most` so many at once. The engine must have no pool of its own."""

    def __init__(self, engine: Engine, most: int) -> None:
        self._engine = engine
        self._places = threading.BoundedSemaphore(most)
        self._changed = threading.Condition()
        self._idle: list[_Idle] = []
        self._is_watched = False
        self._crowded_until = -math.inf
        #: The limit that was last found to be more than half used.
        self.shortage: Shortage | None = None

    @property
    def is_crowded(self) -> bool:
        return time.monotonic() < self._crowded_until

    @contextlib.contextmanager
    def connect(self) -> Iterator[Connection]:
        if not self._places.acquire(timeout=WAIT_SECONDS):
            raise exc.TimeoutError
        try:
            with self._changed:
                idle = self._idle.pop() if self._idle else None
            lent = idle or self._open()
            try:
                yield lent.connection
            except FairOrientError:
                self._give_back(lent)
                raise
            except BaseException:
                self._discard(lent.connection)
                raise
            self._give_back(lent)
        finally:
            self._places.release()

    def _open(self) -> _Idle:
        connection = self._engine.connect()
        if postgres.is_pooled(connection) or self._finds_shortage(connection):
            now = time.monotonic()
            self._crowded_until = now + _CROWDED_SECONDS
            return _Idle(connection, now, _LENT_SECONDS, due=now + _MOST_LENT_SECONDS)
        return _Idle(connection, time.monotonic(), _KEPT_SECONDS, due=math.inf)

    def _finds_shortage(self, connection: Connection) -> bool:
        try:
            limits = [Shortage(*row) for row in connection.exec_driver_sql(_CENSUS)]
            connection.rollback()
        except BaseException:
            self._discard(connection)
            raise
        short = [limit for limit in limits if 2 * limit.used > limit.allowed]
        if short:
            self.shortage = short[0]
        return bool(short)

    def _discard(self, connection: Connection) -> None:
        """When one is found broken, so are the others, after a restart."""
        if connection.invalidated:
            self.dispose()
        connection.invalidate()
        connection.close()

    def _give_back(self, lent: _Idle) -> None:
        try:
            lent.connection.rollback()
        except exc.DBAPIError:
            self._discard(lent.connection)
            return
        if lent.connection.invalidated or time.monotonic() > lent.due:
            lent.connection.close()
            return
        with self._changed:
            self._idle.append(lent._replace(since=time.monotonic()))
            if not self._is_watched:
                self._is_watched = True
                threading.Thread(target=self._close_idle, name="connections", daemon=True).start()
            elif lent.stay < _KEPT_SECONDS:
                self._changed.notify()

    def _close_idle(self) -> None:
        with self._changed:
            while self._idle:
                first = min(self._idle, key=lambda idle: idle.since + idle.stay)
                left = first.since + first.stay - time.monotonic()
                if left > 0:
                    self._changed.wait(left)
                else:
                    self._idle.remove(first)
                    first.connection.close()
            self._is_watched = False

    def dispose(self) -> None:
        """Close those that are idle."""
        with self._changed:
            while self._idle:
                self._idle.pop().connection.close()
            self._changed.notify()
