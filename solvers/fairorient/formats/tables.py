"""The rows of a table as instances. One bad row rejects its instance: without that edge the answer would be wrong."""

import re
import unicodedata
from array import array
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from fairorient.errors import InputError
from fairorient.formats.assembling import assemble, note_lookalikes, typed_names
from fairorient.formats.decoding import UNDECODED, why_undecoded
from fairorient.formats.layout import Layout, TableRow
from fairorient.formats.numerals import Numerals, is_number, quoted
from fairorient.formats.source import Source
from fairorient.model.instance import Instance

_TOTAL = re.compile(r"(grand )?totals?:?|sum:?", re.IGNORECASE)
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


class Table:
    """Rows of one instance need not be adjacent, and any cell may show the decimal mark, so all are read first."""

    def __init__(self, source: Source, layout: Layout, name: str, semicolons: bool = False) -> None:
        self._source, self._layout, self._name, self._semicolons = source, layout, name, semicolons
        self._groups: dict[str, _Group] = {}
        self._agents: dict[str, int] = {}
        self._values: dict[str, int] = {}

    def instances(self, rows: Iterable[TableRow]) -> Iterator[Instance | InputError]:
        self._collect(rows)
        if not self._groups:
            raise self._source.error("the table has no edges below its header")
        if (counted := self._layout.counted) and (found := sum(map(_Group.size, self._groups.values()))) != counted[1]:
            cause = f"a value is missing, or the line counts {counted[1]} edges where there are {found}"
            raise self._source.error(cause, counted[0])
        agents, values = self._read_agents(), self._read_values()
        for label, group in self._groups.items():
            try:
                yield self._instance(label, group, agents, values)
            except InputError as error:
                placed = self._source.error(error.cause, error.line)
                yield placed.within(f"instance {quoted(label)}") if label else placed

    def _collect(self, rows: Iterable[TableRow]) -> None:
        layout, agents, values = self._layout, self._agents, self._values
        (u, v), width = layout.ends, len(layout.names)
        a, b = (layout.values * 2)[:2] or (None, None)
        limit = 5 * self._source.options.max_edges
        for line, cells in rows:
            if cells == layout.names:
                self._source.note(f"line {line} repeats the header and was skipped")
                continue
            if len(cells) < width:
                cells = cells + [""] * (width - len(cells))
            if not (cells[u] and cells[v]) and self._is_decoration(line, cells):
                continue
            label = "" if layout.group is None else cells[layout.group]
            if layout.group is not None and (not label or UNDECODED.search(label)):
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
        ends = "".join(cells[end] for end in self._layout.ends)
        if not ends and not self._groups and not any(map(is_number, cells)):
            self._source.note(f"line {line} has no ends and no numbers, and was skipped as a row of units")
        elif _TOTAL.fullmatch(next(filter(None, cells))) and (not ends or _TOTAL.fullmatch(ends)):
            self._source.note(f"line {line} was skipped as a row of totals")
        else:
            return False
        return True

    def _read_agents(self) -> list[Any]:
        """For each text its agent, or an InputError. An accent is the same, joined to its letter or not."""
        spellings: dict[str, str] = {}
        return [
            text
            if text.isascii()
            else InputError(why_undecoded(text))
            if UNDECODED.search(text)
            else spellings.setdefault(unicodedata.normalize("NFC", text), text)
            for text in self._agents
        ]

    def _read_values(self) -> list[Any]:
        """For each text its value, or an InputError."""
        options = self._source.options
        numerals = Numerals(self._values, options.decimal, self._semicolons, options.signed)
        values: list[Any] = []
        for text in self._values:
            try:
                values.append(numerals.value(text))
            except InputError as error:
                values.append(error.with_traceback(None))
        if numerals.used_comma:
            self._source.note("the comma is read as the decimal mark (--decimal changes that)")
        if numerals.used_groups:
            self._source.note("thousands separators in values were dropped (--decimal changes that)")
        return values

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
        names = dict(zip(present, typed_names(present.values()), strict=True))
        if isinstance(next(iter(names.values())), str):
            note_lookalikes(self._source, names.values())
        rows = [[names[u], names[v], values[a], values[b]] for u, v, a, b in zip(us, vs, to_us, to_vs, strict=True)]
        if not any(self._layout.names) and rows[0][1] == len(rows) - 1 > 1 and rows[0][0] == len(names):
            self._source.note(f"line {lines[0]} may count the vertices and edges; if so, skip it with --header")
        split_by = self._source.options.split_by
        metadata = {split_by: typed_names([label])[0]} if split_by and split_by != "name" else None
        return assemble(self._source, rows, name=f"{self._name}:{label}" if label else self._name, metadata=metadata)


def _rejection(faults: list[tuple[int, str]]) -> InputError:
    (line, cause), others = faults[0], [str(line) for line, _ in faults[1:]]
    if others:
        more = ", ..." if len(others) >= _FAULTS_SHOWN else ""
        cause += f" (also wrong: line {', '.join(others[: _FAULTS_SHOWN - 1])}{more})"
    return InputError(cause, line=line)
