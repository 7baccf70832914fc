"""Tables in JSON, in each of pandas' orients. They are read as the same cells would be from a CSV file."""

from collections.abc import Sequence
from typing import Any

from fairorient.errors import InputError
from fairorient.formats.columns import listed
from fairorient.formats.json import nodelink
from fairorient.formats.json.rows import EDGE_WIDTHS, are_columns
from fairorient.formats.numerals import is_number
from fairorient.formats.source import Source, either
from fairorient.formats.tables import exported, layouts
from fairorient.formats.tables.fit import Items
from fairorient.formats.tables.numbered_ends import is_matching, is_plainly_numbered, whole_ends
from fairorient.formats.tables.sheet import SPACE, Sheet, numbered
from fairorient.model import headers

_NAMES_LOOKED_AT = 100
_BYTES_A_CELL = 8


def of_rows(source: Source, rows: list[Any], name: str, lines: Sequence[int] = ()) -> Items:
    """Each row is an object or a list."""
    if isinstance(rows[0], list) and rows[0][2:] and isinstance(rows[0][-1], dict):
        rows = [_as_link(row) for row in rows]
    for position, row in enumerate(rows, 1):
        if type(row) is not type(rows[0]):
            line = lines[position - 1] if lines else None
            raise InputError("it is not of the kind of the first", line=line).about_edge(position)
    if isinstance(rows[0], list):
        return _of_cells(source, rows, name, lines, has_header=None)
    if _are_links(source, list(rows[0])):
        return [nodelink.instance(source, {"links": rows}, name, lines)]
    names = list(dict.fromkeys(key for row in rows for key in row))
    # Rows with keys of their own make a table that is far larger than the file.
    source.allowance.spend(_BYTES_A_CELL * sum(len(names) - len(row) for row in rows))
    cells = [names, *([row.get(key) for key in names] for row in rows)]
    return _of_cells(source, cells, name, [lines[0], *lines] if lines else (), has_header=True)


def _are_links(source: Source, names: list[str]) -> bool:
    """Whether objects with these keys are the edges of one graph."""
    options = source.options
    if exported.fits(names) or options.split_by is not None:
        return False
    if options.source_column is not None:
        return True
    if options.format in ("valuations", "matrix") or options.agents_in:
        return False
    if (ends := headers.known_ends(names)) is None:
        return False
    labels = [names[end] for end in ends]
    # Beside an agent, `g1` and `g2` or `x` and `y` are goods.
    may_be_goods = headers.name_goods(labels) or (max(map(len, labels)) == 1 and not headers.usual_ends(names))
    return not (may_be_goods and headers.is_agent_word(names[0]))


def _as_link(row: Any) -> Any:
    """As `edges(data=True)` gives it."""
    if isinstance(row, list) and row[2:] and isinstance(row[-1], dict):
        return row[-1] | {"source": row[0], "target": row[1]}
    return row


def of_object(source: Source, record: dict[str, Any], name: str) -> Items | None:
    """None if the object is no table."""
    data = record.get("data")
    if isinstance(data, list) and data and "schema" in record:
        return of_rows(source, data, name) if isinstance(data[0], dict) else None
    if isinstance(data, list) and isinstance(record.get("columns"), list) and all(type(row) is list for row in data):
        rows = [record["columns"], *data]
        if isinstance(record.get("index"), list):
            rows = [[label, *row] for label, row in zip(["", *record["index"]], rows, strict=False)]
        return _of_cells(source, rows, name, (), has_header=True)
    if source.options.format in ("valuations", "matrix", "adjlist") or source.options.agents_in:
        return None
    first = next(iter(record.values()))
    if are_columns(record) and _are_headers(source, record) and not _lists_its_own_keys(source, record):
        return _of_columns(source, {key: dict(enumerate(column)) for key, column in record.items()}, name)
    if not all(isinstance(each, dict) and each.keys() == first.keys() for each in record.values()) or not first:
        return None
    if all(map(str.isdecimal, first)) and _are_headers(source, record):
        return _of_columns(source, record, name)
    if all(map(str.isdecimal, record)) and _are_headers(source, first):
        return of_rows(source, list(record.values()), name)
    _check_unnamed(record, first)
    if all(map(str.isdecimal, first)):
        _check_named(list(record), list(first), [[each[label] for each in record.values()] for label in first])
    elif all(map(str.isdecimal, record)) and (len(record) > 2 or headers.suggest_edges(list(first)[:_NAMES_LOOKED_AT])):
        _check_named(list(first), list(record), [[each[name] for name in first] for each in record.values()])
    return None


def _are_headers(source: Source, record: dict[str, Any]) -> bool:
    if source.options.format == "edgelist" or source.options.source_column is not None:
        return True
    names = list(record)[:_NAMES_LOOKED_AT]
    if headers.usual_ends(names) or headers.agent_and_good(names):
        return True
    return len(names) > 2 and any(len(name) > 1 and headers.is_value_name(name) for name in names)


def _lists_its_own_keys(source: Source, record: dict[str, list[Any]]) -> bool:
    """Then they are adjacency lists, of agents that are called as columns are."""
    if source.options.format == "edgelist" or source.options.source_column is not None:
        return False
    if not all(isinstance(cell, str) and cell in record for each in record.values() for cell in each):
        return False
    return len(record) > 2


def _check_unnamed(record: dict[str, Any], first: dict[str, Any]) -> None:
    """Rows and columns that are both just numbered could be anything."""
    is_numbered = headers.default_prefix(list(record)) == "" and all(map(is_number, first))
    if is_numbered and len(record) in EDGE_WIDTHS and not any(isinstance(cell, dict) for cell in first.values()):
        readings = {
            "valuations by agent": "--format valuations",
            "an edge list by column, as pandas writes one": "--format edgelist",
            "an adjacency matrix by row": "--format matrix",
        }
        raise InputError(either(readings, "its keys are all numbers"))


def _check_named(names: list[str], index: list[str], rows: list[list[Any]]) -> None:
    """Names beside numbers are agents and their goods, or a frame's columns and its index."""
    if len(names) not in EDGE_WIDTHS or headers.name_goods(names) or any(map(headers.is_given_name, names)):
        return
    is_frame = index[0] == "0" or not headers.counts_up(index)
    if not is_frame or any(isinstance(cell, (dict, list)) for cell in rows[0]):
        return
    ends = headers.known_ends(names) or (0, 1)
    pairs = [[str(row[end]) for end in ends] for row in rows]
    if edges := whole_ends(pairs):
        is_simple = len({frozenset(edge) for edge in edges if edge[0] != edge[1]}) == len(edges)
        is_graph = is_simple and (is_plainly_numbered(edges) or not is_matching(edges))
        may_be_edges = headers.suggest_edges(names) or (is_graph and headers.counts_up(index))
    else:
        may_be_edges = not any(is_number(end) or end == "None" for end in pairs[0])
    if may_be_edges:
        readings = {"valuations": "--format valuations", "an edge list, as pandas writes one": "--format edgelist"}
        raise InputError(either(readings, f"{listed(names)} may be the columns of a table"))


def _of_columns(source: Source, record: dict[str, Any], name: str) -> Items:
    index = dict.fromkeys(label for column in record.values() for label in column)
    rows = [list(record), *([column.get(label) for column in record.values()] for label in index)]
    return _of_cells(source, rows, name, (), has_header=True)


def _of_cells(source: Source, rows: list[Any], name: str, lines: Sequence[int], has_header: bool | None) -> Items:
    """Without `lines`, errors name a row. Lists have no default header and no index, like cells parted by spaces."""
    sheet = Sheet(source, name, numbered(rows, lines), delimiter=None if has_header else SPACE)
    if has_header:
        sheet.has_header = True
    if not sheet.sample:
        raise InputError("the table is empty")
    try:
        items = list(layouts.instances(sheet))
    except InputError as error:
        items = [error]
    return [_by_row(item) if isinstance(item, InputError) and not lines else item for item in items]


def _by_row(error: InputError) -> InputError:
    return InputError(error.cause).within(f"row {error.line}") if error.line else error
