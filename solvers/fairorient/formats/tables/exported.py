"""Our own exports as tables: with a row for each result, or for each edge of each result."""

import re
from collections.abc import Iterator
from typing import Any

import msgspec

from fairorient import jsontext
from fairorient.errors import InputError
from fairorient.formats import results
from fairorient.formats.assembly import agent_names, note_unapplied_flags
from fairorient.formats.tables.fit import Fit, Items, Reading
from fairorient.formats.tables.sheet import Sheet
from fairorient.model.fixed_goods import fixed_from_json
from fairorient.model.instance import Instance
from fairorient.model.owners import owners_of

_AS_JSON = (
    *("edges", "hyperedges", "isolated", "metadata", "values", "fixed"),
    *("orientation", "counterexample", "payments", "possible", "stats"),
)
_COLUMNS = {"name", "fairness", "goal", "edge", "u", "v", "value_u", "value_v", "owner"}
# The quotation mark by which a CSV export keeps a name from starting a formula.
_GUARD = re.compile(r"""(?:^|(?<=[;\t\r\n]))'(?=[\s"]*[-=+@\uff0b\uff0d\uff1d\uff20])""")


def unguarded(cell: str) -> str:
    return _GUARD.sub("", cell) if "'" in cell else cell


def fits(names: list[str]) -> bool:
    return _COLUMNS.issubset(names)


def readings(sheet: Sheet) -> Iterator[Reading]:
    names = sheet.cells[0]
    if fits(names) and sheet.source.options.split_by is None:
        yield Reading(Fit.SURELY, "an export by edge", "no flag", lambda: _by_edge(sheet))
    elif results.KEYS.issubset(names):
        yield Reading(Fit.SURELY, "an export of results", "no flag", lambda: _by_result(sheet))


def _rows(sheet: Sheet) -> Iterator[tuple[int, dict[str, str]]]:
    names = sheet.cells[0]
    for line, cells in sheet.rows(1):
        if cells != names:
            yield line, dict.fromkeys(names, "") | dict(zip(names, map(unguarded, cells), strict=False))


def _by_result(sheet: Sheet) -> Items:
    """Each row is read as the same result in JSON Lines would be."""
    if {"edges", "hyperedges", "counterexample"}.isdisjoint(sheet.cells[0]):
        raise sheet.source.error(results.WITHOUT_EDGES)
    if sheet.source.options.unweighted:
        raise sheet.source.error("--unweighted does not apply to a table of results; export them as JSON Lines")
    note_unapplied_flags(sheet.source, "a table of results")
    for line, row in _rows(sheet):
        result: dict[str, Any] = {key: row.get(key) or None for key in ("name", "owners", *results.KEYS)}
        result["symmetric"] = row.get("symmetric", "").lower() == "true"
        try:
            result |= {key: jsontext.loads(row[key]) for key in _AS_JSON if row.get(key)}
            if "counterexample" in row:
                result.setdefault("counterexample", None)
            result["lower_bound"] = jsontext.loads(row["lower_bound"] or "0")
            if (record := results.native(sheet.source, result)) is not None:
                instance = Instance.from_dict(record, signed=True)
                instance.name = instance.name or f"{sheet.name}:{line}"
                sheet.source.check_size(instance.m)
                yield instance
        except InputError as error:
            yield sheet.source.error(error.cause, line)
        except (msgspec.DecodeError, ValueError, ArithmeticError, RecursionError):
            yield sheet.source.error("a cell of this result is not valid JSON; it may be cut short", line)


def _by_edge(sheet: Sheet) -> Items:
    by_result: dict[tuple[str | None, ...], tuple[int, list[dict[str, str]]]] = {}
    for line, row in _rows(sheet):
        by_result.setdefault(tuple(map(row.get, ("id", "name", "fairness", "goal"))), (line, []))[1].append(row)
    sheet.source.note("read as an export by edge, which has neither isolated agents nor metadata")
    note_unapplied_flags(sheet.source, "an export by edge")
    for line, rows in by_result.values():
        try:
            instance = _instance(sheet, rows)
            if sheet.source.options.keeps_results or results.is_new(sheet.source, instance.record()):
                yield instance
        except InputError as error:
            yield sheet.source.error(error.cause, line)


def _instance(sheet: Sheet, rows: list[dict[str, str]]) -> Instance:
    source = sheet.source
    source.check_size(len(rows))
    by_position = {row["edge"]: row for row in rows}
    try:
        rows = [by_position[str(position)] for position in range(len(rows))]
    except KeyError as missing:
        raise InputError(f"edge {missing} of this result is missing, or another is there twice") from None
    is_allocation = rows[0].get("owners") == "anyone"
    if rows[0].get("ends"):
        record = {"hyperedges": _hyperedges(rows, source.options.unweighted)}
    else:
        texts = dict.fromkeys(row[end] for row in rows for end in "uv")
        agents = dict(zip(texts, agent_names(texts), strict=True))
        edges = [[agents[row["u"]], agents[row["v"]], *map(source.value, _values(row))] for row in rows]
        record = {"edges": [edge[:2] for edge in edges] if source.options.unweighted else edges}
    instance = Instance.from_dict(record, signed=True)
    if is_allocation:  # A third party may be an end of nothing.
        owners = [owner for owner in owners_of(instance, rows) or () if owner is not None]
        instance = Instance.from_dict(record | {"isolated": owners}, signed=True)
    instance.name = rows[0]["name"] or sheet.name
    if source.options.keeps_results:
        instance.metadata = {key: rows[0][key] for key in ("fairness", "goal", "owners") if rows[0].get(key)}
        if rows[0].get("fixed"):
            instance.metadata["fixed"] = fixed_from_json(rows[0]["fixed"])
        instance.metadata["orientation"] = owners_of(instance, rows)
    return instance


def _hyperedges(rows: list[dict[str, str]], unweighted: bool) -> list[Any]:
    try:
        goods = [jsontext.loads(row["ends"]) for row in rows]
        return [[[agent, 1] for agent, _ in ends] for ends in goods] if unweighted else goods
    except (msgspec.DecodeError, ValueError, TypeError, ArithmeticError, RecursionError):
        raise InputError('a cell of the column "ends" is no list of [agent, value]; it may be cut short') from None


def _values(row: dict[str, str]) -> list[str]:
    """Parquet has each value as a double, and beside it as exact text."""
    return [row.get(f"{name}_exact") or row[name] for name in ("value_u", "value_v")]
