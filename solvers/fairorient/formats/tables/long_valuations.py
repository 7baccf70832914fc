"""Valuations with a row for each value: an agent, a good, and what it is worth."""

import unicodedata
from collections import Counter
from collections.abc import Iterator
from typing import Any

from fairorient.errors import InputError
from fairorient.formats import columns
from fairorient.formats.assembly import ALL_ONES, agent_names, note_lookalikes
from fairorient.formats.numerals import is_number, quoted
from fairorient.formats.source import either
from fairorient.formats.tables.edge_rows import group_of
from fairorient.formats.tables.fit import Fit, Items, Reading
from fairorient.formats.tables.sheet import MOST_TITLES, NO_DATA, SPACE, TOTAL, Sheet, is_numeric
from fairorient.formats.text import UNDECODED, why_undecoded
from fairorient.formats.valuations import of_valuations
from fairorient.model import headers

_Entry = tuple[int, str, str, str]


def readings(sheet: Sheet) -> Iterator[Reading]:
    name = "valuations, as agent, good and value"
    if _known_header(sheet) is not None:
        yield Reading(Fit.SURELY, name, "--format valuations", lambda: read(sheet))
    elif _second_names_are_goods(sheet):
        yield Reading(Fit.FAIRLY, name, "--format valuations", why="the two columns share no name")


def has_its_columns(sheet: Sheet) -> bool:
    """Whether a table that is said to hold valuations is long, and not wide."""
    first, last = sheet.cells[0], sheet.cells[-1]
    if _known_header(sheet) is not None:
        return True
    return len(first) == len(last) == 3 and (not is_number(last[1]) or headers.is_value_name(first[2]))


def _known_header(sheet: Sheet) -> int | None:
    """The row that names a column of agents and one of goods."""
    if sheet.has_header is False:
        return None
    rows = sheet.cells
    for position, row in enumerate(rows[:MOST_TITLES]):
        if not any(map(is_number, row)) and headers.agent_and_good(row):
            return position
        if len(row) >= len(rows[-1]):
            break
    return None


def _second_names_are_goods(sheet: Sheet) -> bool:
    """Whether they are none of the first names, and are called as goods are, or come twice as those of a graph do."""
    body = [row for row in sheet.cells if len(row) == 3]
    if len(sheet.cells[-1]) != 3:
        return False
    names = sheet.heading or ["", ""]
    if sheet.has_header or not is_number(body[0][2]) or headers.default_prefix(body[0]) is not None:
        names = body.pop(0)
    if not body or headers.known_ends(names) or not is_numeric(body, 2):
        return False
    good = int(not headers.is_good_word(names[0]))
    goods = Counter(row[good] for row in body)
    if any(row[1 - good] in goods for row in body):
        return False
    if headers.is_agent_word(names[0]) or any(map(headers.is_good_word, names[:2])) or headers.name_goods(list(goods)):
        return max(goods.values()) <= 2 or not all(map(is_number, goods))
    is_paired = len(goods) > 1 and set(goods.values()) == {2} and not all(map(is_number, goods))
    return is_paired and sheet.delimiter != SPACE


def read(sheet: Sheet) -> Items:
    """Without a known header, the columns are the agent, the good and the value."""
    source = sheet.source
    groups = _entries(sheet, _known_header(sheet))
    if not groups:
        raise source.error("the table has no values below its header")
    texts = list({entry[3] for entries in groups.values() for entry in entries})
    values = dict(zip(texts, sheet.values(texts), strict=True))
    for label, entries in groups.items():
        name, metadata = group_of(sheet, label)
        try:
            yield of_valuations(source, _valuations(sheet, entries, values), name, metadata)
        except InputError as error:
            yield source.error(error.cause, error.line)


def _has_other_header(sheet: Sheet) -> bool:
    """Whether the first of the rows `agent, good, value` is a header, though not of known words."""
    if sheet.has_header is not None:
        return sheet.has_header
    first, *below = sheet.cells
    line = sheet.sample[0][0]
    recurs = any(row != first and (row[0] == first[0] or row[1:2] == first[1:2]) for row in below)
    if headers.default_prefix(first) == "":
        if any(is_number(cell) for row in below for cell in row[1:2]):
            readings = {"a header": "--header", "an agent, a good and a value": "--no-header"}
            why = "the first row is 0,1,2, as pandas calls columns that have no names"
            raise sheet.source.error(either(readings, why), line)
    elif is_number(first[-1]) or NO_DATA.fullmatch(first[-1]) or recurs:
        return False
    sheet.source.note("line {} was taken as a header (--no-header changes that)", line)
    return True


def _entries(sheet: Sheet, header: int | None) -> dict[str, list[_Entry]]:
    names = sheet.cells[header or 0]
    has_header = header is not None or _has_other_header(sheet)
    start = (header or 0) + has_header
    is_good_first = has_header and headers.is_good_word(names[0])
    agent, good = headers.agent_and_good(names) or (int(is_good_first), int(not is_good_first))
    worth: tuple[int, ...] = (2,)
    if has_header and headers.default_prefix(names) is None:
        worth = columns.value_columns(sheet.source, names, (agent, good), lambda i: is_numeric(sheet.cells[start:], i))
    if len(worth) > 1:
        raise sheet.source.error("valuations have one value a row; choose it with --value-column")
    if not worth and not sheet.source.options.unweighted:
        sheet.source.note(ALL_ONES)
    group = columns.group_column(sheet.source, names)
    groups: dict[str, list[_Entry]] = {}
    for line, cells in sheet.rows(start):
        if len(cells) > len(names):
            raise sheet.source.error(f"the row has {len(cells)} cells where the table has {len(names)}", line)
        cells = cells + [""] * (len(names) - len(cells))
        if not (cells[agent] and cells[good]) and TOTAL.fullmatch(cells[agent] + cells[good]):
            sheet.source.note("line {} was skipped as a row of totals", line)
        elif has_header and cells == names and not is_number(names[-1]):
            sheet.source.note("line {} repeats the header and was skipped", line)
        else:
            entry = line, cells[agent], cells[good], cells[worth[0]] if worth else "1"
            groups.setdefault("" if group is None else cells[group], []).append(entry)
    sheet.check_comments(len(names), worth, {entry[1] for entries in groups.values() for entry in entries})
    return groups


def _valuations(sheet: Sheet, entries: list[_Entry], values: dict[str, Any]) -> dict[Any, dict[Any, Any]]:
    agents, goods = (_typed([entry[column] for entry in entries]) for column in (1, 2))
    note_lookalikes(sheet.source, agents.values())
    valuations: dict[Any, dict[Any, Any]] = {}
    for line, agent, good, text in entries:
        own = valuations.setdefault(agents[agent], {})
        if not (agent and good):
            raise InputError("the agent or the good is missing", line=line)
        if UNDECODED.search(agent + good):
            raise InputError(why_undecoded(agent + good), line=line)
        if isinstance(values[text], InputError):
            raise InputError(values[text].cause, line=line)
        if goods[good] in own:
            raise InputError(f"{quoted(agent)} has a second value for {quoted(good)}; see --split-by", line=line)
        own[goods[good]] = values[text]
    return valuations


def _typed(cells: list[Any]) -> dict[str, Any]:
    """An accent is the same, joined to its letter or not."""
    texts = dict.fromkeys(cells)
    return dict(zip(texts, agent_names([unicodedata.normalize("NFC", text) for text in texts]), strict=True))
