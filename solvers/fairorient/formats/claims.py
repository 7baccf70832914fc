"""Orientations as people hand them in: results, lists of owners, allocations, or a column of owners."""

import csv
from collections.abc import Hashable, Iterator
from typing import Any, NamedTuple

from fairorient.errors import InputError
from fairorient.formats import columns
from fairorient.formats.jsonfiles import records
from fairorient.formats.numerals import quoted
from fairorient.formats.source import COMMENT_MARKS, Source
from fairorient.model.fairness import NOTIONS
from fairorient.model.instance import Instance
from fairorient.model.valuations import good_names

_CHARITY = ("", "-", "null", "none", "charity")
_FORMS = 'an orientation is a list of owners, {agent: [goods]}, or a result that has the key "orientation"'


class Claim(NamedTuple):
    """Somebody's orientation, not yet held against an instance. `given` is None in a result that has none."""

    given: Any
    name: str | None = None
    fairness: str | None = None
    goal: str | None = None

    def owners(self, instance: Instance) -> list[Hashable | None]:
        """An owner for each edge. The text "7" may stand for agent 7, and 7 for agent "7"."""
        agents: dict[Any, Hashable | None] = dict.fromkeys(_CHARITY)
        agents |= {str(agent): agent for agent in instance.agents}
        agents |= {agent: agent for agent in instance.agents}

        def agent(name: Any) -> Hashable | None:
            if name is not None and type(name) not in (int, str):
                raise InputError(f"{quoted(name)} cannot own a good; an owner is an agent's name, or null for charity")
            return None if name is None else agents.get(name, agents.get(str(name), name))

        if isinstance(self.given, list):
            return list(map(agent, self.given))
        if not isinstance(self.given, dict) or not all(isinstance(goods, list) for goods in self.given.values()):
            raise InputError(_FORMS)
        places = {str(good): place for place, good in enumerate(good_names(instance.metadata, instance.m))}
        holders: dict[int, Hashable | None] = {}
        for name, good in ((name, str(good)) for name, goods in self.given.items() for good in goods):
            if good not in places:
                raise InputError(f"there is no good {quoted(good)}; unnamed goods are positions of edges, from 0")
            if places[good] in holders:
                raise InputError(f"good {quoted(good)} is given out twice")
            holders[places[good]] = agent(name)
        return [holders.get(place) for place in range(instance.m)]


def claim_of(record: Any) -> Claim:
    if not isinstance(record, dict) or not record.keys() & {"orientation", "allocation"}:
        return Claim(record)
    name, fairness = record.get("name"), str(record.get("fairness")).lower()
    return Claim(
        record.get("orientation", record.get("allocation")),
        None if name is None else str(name),
        fairness if fairness in tuple(NOTIONS) else None,
        str(record.get("goal")),
    )


def parse(source: Source) -> Iterator[Claim]:
    lines = [line for line in source.head if not line.startswith(COMMENT_MARKS)]
    if lines and lines[0].startswith(("{", "[")):
        return (claim_of(record) for _, record, _ in records(source, source.text()))
    return _column(source) if lines else iter(())


def _column(source: Source) -> Iterator[Claim]:
    """A table with a column `owner` and a row for each edge, perhaps of several results; or just an owner a line."""
    lines = [line for _, line in source.lines() if not line.startswith(COMMENT_MARKS)]
    delimiter = max(",;\t", key=lines[0].count)
    try:
        header, *rows = ([cell.strip() for cell in row] for row in csv.reader(lines, delimiter=delimiter))
    except csv.Error as error:
        raise source.error(f"it is not a table: {error}") from None
    keys = list(map(columns.key, header))
    if "owner" not in keys:
        if any(len(row) > 1 for row in [header, *rows]) and rows:
            raise source.error('a table of owners has a column "owner" and a row for each edge, in input order')
        yield Claim([cell for row in [header, *rows] for cell in row])
        return
    claims: dict[tuple[str | None, ...], list[str]] = {}
    for row in rows:
        cells = dict(zip(keys, row, strict=False))
        question = cells.get("name") if "fairness" in cells else None, cells.get("fairness"), cells.get("goal")
        claims.setdefault(question, []).append(cells.get("owner", ""))
    yield from (Claim(owners, *question) for question, owners in claims.items())
