"""An edge list's rows as instances. One bad row rejects its instance: without that edge the answer would be wrong."""

import unicodedata
from array import array
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from fairorient.errors import InputError
from fairorient.formats.assembly import agent_names, assemble, note_lookalikes, typed_names
from fairorient.formats.numerals import is_number, quoted
from fairorient.formats.tables.edge_columns import Counts, EdgeColumns
from fairorient.formats.tables.sheet import TOTAL, Sheet, TableRow
from fairorient.formats.text import UNDECODED, why_undecoded
from fairorient.model.instance import Instance

_FAULTS_SHOWN = 10


@dataclass(slots=True)
class _Group:
    """One instance's rows, flat: a line, two agents and two values, each but the line as the number of its text."""

    cells: array = field(default_factory=lambda: array("q"))
    faults: list[tuple[int, str]] = field(default_factory=list)

    def size(self) -> int:
        return len(self.cells) // 5 + len(self.faults)

    def fault(self, line: int, cause: str) -> None:
        if len(self.faults) <= _FAULTS_SHOWN:
            self.faults.append((line, cause))


class EdgeTable:
    """Rows of one instance need not be adjacent, and any cell may show the decimal mark, so all are read first."""

    def __init__(self, sheet: Sheet, columns: EdgeColumns) -> None:
        self._sheet = sheet
        self._source = sheet.source
        self._columns = columns
        self._groups: dict[str, _Group] = {}
        self._agents: dict[str, int] = {}
        self._values: dict[str, int] = {}

    def instances(self) -> Iterator[Instance | InputError]:
        for wording, *details in self._columns.skipped:
            self._source.note(str(wording), *details)
        self._source.note(self._columns.description)
        self._collect(self._sheet.rows(self._columns.start))
        self._sheet.check_comments(len(self._columns.names), self._columns.values, self._agents)
        if not self._groups:
            raise self._source.error("the table has no edges below its header")
        if (counts := self._columns.counts) and counts.is_binding:
            self._check_counts(counts)
        agents = self._read_agents()
        values = self._sheet.values(self._values)
        for label, group in self._groups.items():
            try:
                yield self._instance(label, group, agents, values)
            except InputError as error:
                placed = self._source.error(error.cause, error.line)
                yield placed.within(f"instance {quoted(label)}") if label else placed

    def _check_counts(self, counts: Counts) -> None:
        """A sole count may be that of the edges."""
        m = sum(map(_Group.size, self._groups.values()))
        if counts.m not in (None, m):
            cause = f"a value is missing, or the line counts {counts.m} edges where there are {m}"
            raise self._source.error(cause, counts.line)
        if counts.n < len(self._agents) and (counts.m is not None or counts.n != m):
            cause = f"a cell is missing, or the line counts {counts.n} vertices where there are {len(self._agents)}"
            raise self._source.error(cause, counts.line)

    def _counted_agents(self, agents: Collection[Any], m: int) -> range:
        """All the vertices that a line of counts declares, if they are numbered."""
        counts = self._columns.counts
        if counts is None or (counts.m is None and counts.is_binding and counts.n == m):
            return range(0)
        first = 0 if 0 in agents else 1
        declared = range(first, first + counts.n)
        return declared if all(isinstance(agent, int) and agent in declared for agent in agents) else range(0)

    def _collect(self, rows: Iterable[TableRow]) -> None:
        columns, agents, values = self._columns, self._agents, self._values
        (u, v), width = columns.ends, len(columns.names)
        a, b = (columns.values * 2)[:2] or (None, None)
        # Below `0,1,2`, the same is an edge.
        header = None if columns.names[-1].isdecimal() else columns.names
        limit = 5 * self._source.options.max_edges
        for line, cells in rows:
            if cells == header:
                self._source.note("line {} repeats the header and was skipped", line)
                continue
            if len(cells) < width:
                cells = cells + [""] * (width - len(cells))
            if not (cells[u] and cells[v]) and self._is_decoration(line, cells):
                continue
            label = "" if columns.group is None else cells[columns.group]
            if columns.group is not None and (not label or UNDECODED.search(label)):
                cause = why_undecoded(label) if label else "the cell that names the instance is empty"
                raise self._source.error(cause, line)
            group = self._groups.get(label) or self._groups.setdefault(label, _Group())
            if len(cells) > width:
                group.fault(line, f"the row has {len(cells)} cells where the table has {width}; check --delimiter")
            elif not (cells[u] and cells[v]):
                group.fault(line, "an end of the edge is missing")
            else:
                to_u, to_v = ("1", "1") if a is None or b is None else (cells[a], cells[b])
                ends = agents.setdefault(cells[u], len(agents)), agents.setdefault(cells[v], len(agents))
                worth = values.setdefault(to_u, len(values)), values.setdefault(to_v, len(values))
                group.cells.extend((line, *ends, *worth))
                if len(group.cells) > limit:
                    self._source.check_size(group.size(), line)

    def _is_decoration(self, line: int, cells: list[str]) -> bool:
        ends = "".join(cells[end] for end in self._columns.ends)
        if not ends and not self._groups and not any(map(is_number, cells)):
            self._source.note("line {} has no ends and no numbers, and was skipped as a row of units", line)
        elif TOTAL.fullmatch(next(filter(None, cells))) and (not ends or TOTAL.fullmatch(ends)):
            self._source.note("line {} was skipped as a row of totals", line)
        else:
            return False
        return True

    def _read_agents(self) -> list[Any]:
        """For each text its agent, or an InputError. An accent is the same, joined to its letter or not."""
        spellings: dict[str, str] = {}
        agents: list[Any] = []
        for text in self._agents:
            if text.isascii():
                agents.append(text)
            elif UNDECODED.search(text):
                agents.append(InputError(why_undecoded(text)))
            else:
                agents.append(spellings.setdefault(unicodedata.normalize("NFC", text), text))
        return agents

    def _instance(self, label: str, group: _Group, agents: list[Any], values: list[Any]) -> Instance:
        lines, us, vs, to_us, to_vs = (group.cells[column::5] for column in range(5))
        present = {number: agents[number] for number in {*us, *vs}}
        bad = any(isinstance(each, InputError) for each in [*present.values(), *map(values.__getitem__, to_us + to_vs)])
        if bad or group.faults:
            faults = _Group()
            for line, u, v, a, b in zip(lines, us, vs, to_us, to_vs, strict=True):
                if errors := [e for e in (agents[u], agents[v], values[a], values[b]) if isinstance(e, InputError)]:
                    faults.fault(line, errors[0].cause)
            raise _rejection(sorted(faults.faults + group.faults))
        names = dict(zip(present, agent_names(present.values()), strict=True))
        if isinstance(next(iter(names.values())), str):
            note_lookalikes(self._source, names.values())
        rows = [[names[u], names[v], values[a], values[b]] for u, v, a, b in zip(us, vs, to_us, to_vs, strict=True)]
        name, metadata = group_of(self._sheet, label)
        metadata.pop("name", None)
        return assemble(
            self._source,
            rows,
            agents=self._counted_agents(names.values(), len(rows)),
            directed=self._columns.directed,
            name=name,
            metadata=metadata,
        )


def group_of(sheet: Sheet, label: str) -> tuple[str, dict[str, Any]]:
    """The name and the metadata of the instance that has this entry in the column of `--split-by`."""
    split_by = sheet.source.options.split_by
    if not split_by or not label:
        return sheet.name, {}
    return f"{sheet.name}:{label}", {split_by: typed_names([label])[0]}


def _rejection(faults: list[tuple[int, str]]) -> InputError:
    (line, cause), others = faults[0], [str(line) for line, _ in faults[1:]]
    if others:
        more = ", ..." if len(others) >= _FAULTS_SHOWN else ""
        cause += f" (also wrong: line {', '.join(others[: _FAULTS_SHOWN - 1])}{more})"
    return InputError(cause, line=line)
