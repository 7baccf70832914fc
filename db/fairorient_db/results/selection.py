"""The results that a query selects, read a portion at a time.

The ids are fixed at the start, and each portion has a short transaction of its own, so a slow reader holds no
connection and no snapshot. If a selected result is retried or deleted before it is read, reading fails.
"""

from collections.abc import Iterator, Sequence
from typing import Any, cast

import msgspec
from sqlalchemy import Connection, false, func, select

from fairorient import Instance, jsontext
from fairorient.model.question import Question
from fairorient_db.errors import Conflict
from fairorient_db.results.filters import batch_names, filters_of, keep_to_indexes, unindexed
from fairorient_db.results.matches import matching_ids
from fairorient_db.results.queries import Contents, Query, Record
from fairorient_db.storage import bulk
from fairorient_db.storage.database import Database
from fairorient_db.storage.exact import load_details
from fairorient_db.storage.schema import QUESTION_KEY, instances, job_metadata, jobs, results

_PORTION_RESULTS, _PORTION_SIZE = 1000, 100_000
_PORTION_IDS = 10_000
_MOST_COLUMNS = 200
_HYPEREDGES = '{"hyperedges"'
_COLUMNS = (
    *(results.c.job_id, results.c.batch_id, jobs.c.name, results.c.fairness, results.c.goal, results.c.status),
    *(results.c.orientation_exists, results.c.charity, results.c.lower_bound, results.c.method, results.c.seconds),
    *(results.c.error, results.c.stats, jobs.c.metadata, results.c.reused, results.c.version),
    *(results.c.details, QUESTION_KEY, results.c.certified, results.c.uncertified, jobs.c.reading),
)


class Selection:
    """Sized, and iterable over `Record`s. `batches` are names, and none stand for all."""

    def __init__(self, database: Database, batches: Sequence[str], query: Query) -> None:
        self._database, self._query = database, query
        self._conditions = [unindexed(each.on_row) for each in filters_of(query)]
        database.read(self._begin, batches)

    def _begin(self, connection: Connection, batches: Sequence[str]) -> None:
        self._batches = batch_names(connection, batches)
        self.ids = matching_ids(connection, self._batches, self._query)
        self._first = self._portion(connection, 0)

    def __len__(self) -> int:
        return len(self.ids)

    def __iter__(self) -> Iterator[Record]:
        rows, start = self._first, 0
        while rows:
            yield from map(self._record, rows)
            start += len(rows)
            rows = self._database.read(self._portion, start) if start < len(self.ids) else []

    def _portion(self, connection: Connection, start: int) -> list[Any]:
        """As many results as hold a bounded number of agents and goods, and at least one."""
        ids = self.ids[start : start + _PORTION_RESULTS]
        keep_to_indexes(connection)
        query = select(results.c.job_id, results.c.n + results.c.m).where(*self._conditions)
        found = connection.execute(query.where(bulk.among(connection, results.c.job_id, ids))).all()
        sizes = {row[0]: row[1] for row in found}
        if len(sizes) < len(ids):
            raise Conflict("some of the results were retried or deleted while they were being read; ask again")
        room, count = _PORTION_SIZE, 0
        while count < len(ids) and room > 0:
            room, count = room - sizes[ids[count]], count + 1
        query = select(*_COLUMNS).join_from(results, jobs).where(bulk.among(connection, results.c.job_id, ids[:count]))
        if self._query.orientation or self._query.edges:
            query = query.add_columns(results.c.sides, instances.c.content).join(instances)
        rows: dict[int, Any] = {row[0]: row for row in connection.execute(query).all()}
        return [rows[job] for job in ids[:count]]

    def _record(self, row: Any) -> Record:
        job, batch, name, fairness, goal, status, exists, charity, lower_bound, method, seconds, *rest = row
        error, stats, metadata, reused, version, details, key, certified, uncertified, reading, *stored = rest
        question = Question.from_key(key)
        record = {"id": job, "batch": self._batches[batch], "name": name, "fairness": fairness, "goal": goal}
        if key.count(" ") > 2 or question.goal_row.takes_values:
            record |= question.further_keys()
        record["status"] = status
        record["exists"] = exists
        sides, content = stored or (None, "")
        instance = jsontext.loads(content) if sides is not None or self._query.edges else {}
        if self._query.orientation:
            record["orientation"] = None if sides is None else _owners(instance, content, sides)
        record["charity"] = charity
        record["lower_bound"] = lower_bound
        if own_keys := question.goal_row.keys:
            found = load_details(details)
            record |= {name: found.get(name) for name in own_keys}
        record |= {
            "method": method,
            "seconds": seconds,
            "error": error,
            "stats": msgspec.json.decode(stats),
            "metadata": jsontext.loads(metadata) if metadata else {},
            "reused": reused,
            "version": version,
            "certified": certified,
            "uncertified": uncertified,
        }
        if reading:
            record["reading"] = reading
        return cast(Record, record | instance if self._query.edges else record)

    def contents(self) -> Contents:
        """Of these results."""
        contents = Contents(goals=set(), keys=set())
        for ids in self._id_portions():
            for key, has_reading, has_hyperedges in self._database.read(_kinds_of_jobs, ids, self._query.edges):
                question = Question.from_key(key)
                contents.goals.add(question.goal)
                contents.keys.update(question.further_keys())
                if has_reading:
                    contents.keys.add("reading")
                if has_hyperedges:
                    contents.keys.add("hyperedges")
        return contents

    def _id_portions(self) -> Iterator[Sequence[int]]:
        return (self.ids[start : start + _PORTION_IDS] for start in range(0, len(self.ids), _PORTION_IDS))

    def metadata_types(self) -> dict[str, type]:
        """For the indexed metadata keys of these results: int, float or bool if all values are so, else str."""
        kinds: dict[str, set[type]] = {}
        for ids in self._id_portions():
            for key, kind in self._database.read(_kinds, ids):
                if key in kinds or len(kinds) < _MOST_COLUMNS:
                    kinds.setdefault(key, set()).add(kind)
        return {
            key: float if found == {int, float} else next(iter(found)) if len(found) == 1 else str
            for key, found in sorted(kinds.items())
        }


def _owners(instance: dict[str, Any], content: str, sides: str) -> list[Any]:
    """An orientation of a graph needs no `Instance`, which would double the time of an export."""
    if "edges" in instance and not sides.strip("uv-"):
        return [None if side == "-" else edge[side == "v"] for edge, side in zip(instance["edges"], sides, strict=True)]
    return Instance.from_content(content.encode()).owners(sides)


def _kinds_of_jobs(connection: Connection, ids: Sequence[int], with_instances: bool) -> Sequence[Any]:
    keep_to_indexes(connection)
    query = select(QUESTION_KEY, jobs.c.reading.is_not(None)).where(bulk.among(connection, jobs.c.id, ids)).distinct()
    if not with_instances:
        return connection.execute(query.add_columns(false())).all()
    has_hyperedges = func.substr(instances.c.content, 1, len(_HYPEREDGES)) == _HYPEREDGES
    return connection.execute(query.add_columns(has_hyperedges).join_from(jobs, instances)).all()


def _kinds(connection: Connection, ids: Sequence[int]) -> list[tuple[str, type]]:
    number, text = job_metadata.c.number, job_metadata.c.text
    whole = (number == func.round(number)) & (func.abs(number) <= 2.0**53)
    query = select(job_metadata.c.key, text.in_(["true", "false"]), whole).distinct()
    keep_to_indexes(connection)
    found = connection.execute(query.where(bulk.among(connection, job_metadata.c.job_id, ids))).all()
    return [(key, (int if exact else float) if flag is None else bool if flag else str) for key, flag, exact in found]
