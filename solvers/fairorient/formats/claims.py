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
from fairorient.model.findings import NO_DETAILS, Findings
from fairorient.model.fixed_goods import fixed_from_json
from fairorient.model.goals import GOALS
from fairorient.model.goals.charity import BEYOND_CHARITY
from fairorient.model.instance import Instance
from fairorient.model.owners import AgentNames, Owners, owners_of
from fairorient.model.question import Question
from fairorient.model.result import Result
from fairorient.model.values import Value, exact_value

_COMMENT = re.compile(r"[#%]+(\s|$)|//|```")
#: The keys of a result, or the columns of an export, that hold the rest of its question.
_FURTHER_KEYS = ("values", "symmetric", "owners", "fixed")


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

    def asked(self) -> dict[str, Any]:
        """The fields of a `Question`, as far as it names them. They are not yet checked."""
        if self.fairness is None:
            return {}
        fields: dict[str, Any] = {"fairness": self.fairness}
        if self.goal in GOALS:
            fields["goal"] = self.goal
            if GOALS[self.goal].implies_anyone:
                fields["owners"] = "anyone"
        given = {key: self.record[key] for key in _FURTHER_KEYS if self.record.get(key)}
        if not (self.goal in GOALS and GOALS[self.goal].takes_values):
            given.pop("values", None)
            given.pop("symmetric", None)
        return fields | given

    def result(self, instance: Instance) -> Result | None:
        """The result as it is claimed, if it has more to show than an orientation. Nothing of it is verified."""
        asked = self.asked()
        if "goal" not in asked or "status" not in self.record:
            return None
        goal = GOALS[asked["goal"]]
        if goal.needs_values and "values" not in asked:
            question = Question(**asked)  # The first releases left them out.
        else:
            question = Question.of(**asked, signed=True)
        if question.is_plain and instance.is_graph:
            return None
        owners = self.owners(instance)
        details = {key: self.record.get(key) for key in (*goal.keys, "exists")}
        if goal.donates and owners is None and self.record["status"] == "solved":
            details |= BEYOND_CHARITY.details
        sides = None if owners is None else instance.sides(owners, anyone=question.anyone)
        findings = Findings(self.record.get("lower_bound") or 0, sides, details)
        return Result.of(instance, question, self.record["status"], findings)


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
    """Its first notion stays first, since a ratio is reported for that one."""
    try:
        return Fairness.of(given, keep_first=True).name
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
        yield claim_of({"orientation": rows, **_asked_in(rows[0])})


def _asked_in(row: dict[str, Any]) -> dict[str, Any]:
    """A table has the fixed goods as JSON."""
    if "fairness" not in row:
        return {}
    asked = {key: row.get(key) for key in ("name", "fairness", "goal", "owners", "fixed")}
    if asked["fixed"] and isinstance(asked["fixed"], str):
        asked["fixed"] = fixed_from_json(asked["fixed"])
    return asked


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
