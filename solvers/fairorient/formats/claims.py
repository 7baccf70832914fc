"""Orientations as people hand them in: results, lists or columns of owners, allocations, or exports by edge."""

import csv
import re
from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from fairorient.errors import InputError
from fairorient.formats.json.files import records
from fairorient.formats.source import COMMENT_MARKS, Source
from fairorient.formats.tables import parquet
from fairorient.formats.tables.exported import unguarded
from fairorient.model import headers
from fairorient.model.fairness import Fairness
from fairorient.model.findings import NO_DETAILS
from fairorient.model.goals import GOALS
from fairorient.model.instance import Instance
from fairorient.model.owners import AgentNames, Owners, owners_of
from fairorient.model.result import Result
from fairorient.model.values import Value, exact_value

_COMMENT = re.compile(r"[#%]+(\s|$)|//|```")


class Claim(NamedTuple):
    """Somebody's orientation, not yet held against an instance. `given` is None in a result that has none."""

    given: Any
    name: str | None = None
    fairness: str | None = None
    goal: str | None = None
    #: The whole result, if it came as one.
    record: Mapping[str, Any] = NO_DETAILS

    def owners(self, instance: Instance) -> Owners | None:
        owners = owners_of(instance, self.given)
        if owners is None or not isinstance(self.given, list) or any(isinstance(row, dict) for row in self.given[:1]):
            return owners
        return list(map(AgentNames(instance).owner, owners))

    def payments(self, instance: Instance) -> dict[Hashable, Value] | None:
        """Those of a result of the goal `subsidy`."""
        given = self.record.get("payments")
        if given is None:
            return None
        if not isinstance(given, list) or not all(isinstance(each, list) and len(each) == 2 for each in given):
            raise InputError('"payments" is a list of [agent, amount]')
        names = AgentNames(instance)
        return {names.owner(agent): exact_value(amount, signed=True) for agent, amount in given}

    def result(self, instance: Instance) -> Result | None:
        """The result as it is claimed, if it has more to show than an orientation. Nothing of it is verified."""
        goal = GOALS.get(self.goal or "")
        if goal is None or not goal.keys or self.fairness is None or "status" not in self.record:
            return None
        owners = self.owners(instance)
        return Result(
            instance=instance,
            fairness=self.fairness,
            goal=goal.name,
            status=self.record["status"],
            lower_bound=self.record.get("lower_bound") or 0,
            sides=None if owners is None else instance.sides(owners),
            details={key: self.record.get(key) for key in (*goal.keys, "exists")},
        )


def claim_of(record: Any) -> Claim:
    if not isinstance(record, dict) or not record.keys() & {"orientation", "allocation"}:
        return Claim(record)
    name = record.get("name")
    goal = record.get("goal")
    return Claim(
        given=record.get("orientation", record.get("allocation")),
        name=None if name is None else str(name),
        fairness=_known_fairness(record.get("fairness")),
        goal=None if goal is None else str(goal),
        record=record,
    )


def _known_fairness(given: object) -> str | None:
    try:
        return Fairness.of(given).name
    except InputError:
        return None


def parse(source: Source) -> Iterator[Claim]:
    if source.is_parquet:
        names, *rows = parquet.rows(source)
        return _of_records(dict(zip(names, row, strict=True)) for row in rows)
    lines = [line for line in source.head if not line.startswith(COMMENT_MARKS)]
    if lines and lines[0].startswith(("{", "[")):
        return _of_records(record for _, record, _ in records(source, source.text()))
    return _of_table(source) if lines else iter(())


def _of_records(given: Iterable[Any]) -> Iterator[Claim]:
    """Each is a claim, but the rows of an export by edge are gathered by their result."""
    results: dict[str, list[dict[str, Any]]] = {}
    for record in given:
        for each in record if isinstance(record, list) and record and _is_row(record[0]) else [record]:
            if _is_row(each):
                question = [each.get(key) for key in ("id", "name", "fairness", "goal") if "fairness" in each]
                results.setdefault(repr(question), []).append(each)
            else:
                yield claim_of(each)
    for rows in results.values():
        asked = {key: rows[0].get(key) for key in ("name", "fairness", "goal") if "fairness" in rows[0]}
        yield claim_of({"orientation": rows, **asked})


def _is_row(record: Any) -> bool:
    return isinstance(record, dict) and "owner" in record and (not isinstance(record["owner"], list) or "u" in record)


def _of_table(source: Source) -> Iterator[Claim]:
    """A table with a column `owner` and a row for each edge, perhaps of several results; or just an owner a line."""
    lines = [line + "\n" for _, line in source.lines() if not _COMMENT.match(line)]
    delimiter = max(",;\t", key=lines[0].count)
    try:
        header, *rows = ([unguarded(cell.strip()) for cell in row] for row in csv.reader(lines, delimiter=delimiter))
    except csv.Error as error:
        raise source.error(f"it is not a table: {error}") from None
    keys = list(map(headers.key, header))
    if "owner" in keys:
        yield from _of_records({"owner": ""} | dict(zip(keys, row, strict=False)) for row in rows)
    elif rows and any(len(row) > 1 for row in [header, *rows]):
        raise source.error('a table of owners has a column "owner" and a row for each edge, in input order')
    else:
        yield Claim([cell for row in [header, *rows] for cell in row])
