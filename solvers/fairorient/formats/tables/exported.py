"""Our own export by edge, which holds many results: each is read as an instance with its orientation."""

import re
from collections.abc import Iterator

from fairorient.errors import InputError
from fairorient.formats.assembly import agent_names, note_unapplied_flags
from fairorient.formats.tables.sheet import Sheet
from fairorient.model.instance import Instance
from fairorient.model.owners import owners_of

_COLUMNS = {"name", "fairness", "goal", "edge", "u", "v", "value_u", "value_v", "owner"}
# The quotation mark by which a CSV export keeps a name from starting a formula.
_GUARD = re.compile(r"""(?:^|(?<=[;\t\r\n]))'(?=[\s"]*[-=+@\uff0b\uff0d\uff1d\uff20])""")


def unguarded(cell: str) -> str:
    return _GUARD.sub("", cell) if "'" in cell else cell


def fits(names: list[str]) -> bool:
    return _COLUMNS.issubset(names)


def read(sheet: Sheet) -> Iterator[Instance | InputError]:
    names = sheet.cells[0]
    results: dict[tuple[str | None, ...], tuple[int, list[dict[str, str]]]] = {}
    for line, cells in sheet.rows(1):
        row = dict.fromkeys(names, "") | dict(zip(names, map(unguarded, cells), strict=False))
        if cells != names:
            results.setdefault(tuple(map(row.get, ("id", "name", "fairness", "goal"))), (line, []))[1].append(row)
    sheet.source.note("read as an export by edge: an instance for each result, without any isolated agents")
    note_unapplied_flags(sheet.source, "an export by edge")
    for line, rows in results.values():
        try:
            yield _instance(sheet, rows)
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
    texts = dict.fromkeys(row[end] for row in rows for end in "uv")
    agents = dict(zip(texts, agent_names(texts), strict=True))
    edges = [[agents[row["u"]], agents[row["v"]], *map(source.value, _values(row))] for row in rows]
    if source.options.unweighted:
        edges = [edge[:2] for edge in edges]
    instance = Instance.from_edges(edges, name=rows[0]["name"] or sheet.name, signed=True)
    instance.metadata = {key: rows[0][key] for key in ("fairness", "goal")} | {"orientation": owners_of(instance, rows)}
    return instance


def _values(row: dict[str, str]) -> list[str]:
    """Parquet has each value as a double, and beside it as exact text."""
    return [row.get(f"{name}_exact") or row[name] for name in ("value_u", "value_v")]
