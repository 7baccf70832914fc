"""Edges from the containers of pandas, NumPy and networkx, which hold more than rows."""

import itertools
import numbers
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from fairorient.errors import InputError
from fairorient.model import headers
from fairorient.model.values import as_list, widened

SHAPE = "an edge is [u, v], [u, v, value] or [u, v, value to u, value to v]"

_SELECT = (
    "select the two ends and up to two values, in that order, "
    "as in frame[['from', 'to', 'km']].itertuples(index=False, name=None)"
)
_NUMBERED_FIELD = re.compile(r"[_f]?[0-9]+")
# `itertuples` calls a column so if its name is no identifier, as `from` and `Unnamed: 0` are not.
_LOST_NAME = re.compile(r"_[0-9]+")
_AMOUNT = re.compile(r"\s*[-+$\u20ac]?\.?[0-9][0-9.,/ ]*([eE][-+]?[0-9]+)?\s*[a-zA-Z]{0,5}")
_SAMPLE_ROWS = 100


def is_graph(given: object) -> bool:
    return hasattr(given, "adj") and hasattr(given, "is_directed")


def edge_rows(edges: Any) -> list[Any]:
    """Plain rows. Where the cells have names, these say which are the ends and the values."""
    if hasattr(edges, "columns"):
        return _of_frame(edges)
    if hasattr(edges, "dtype") and getattr(edges.dtype, "names", None):
        return _by_names(edges.dtype.names, as_list(edges))
    if getattr(edges, "ndim", 0) == 2 and hasattr(edges, "tolist") and edges.shape[0] == edges.shape[1]:
        _check_square(edges.tolist(), "from_numpy_array", "array.tolist()")
    if not isinstance(edges, Iterable):
        raise InputError(f"edges must be a list, not a {type(edges).__name__}; {SHAPE}")
    rows = list(edges)
    _check_view(edges, rows)
    if rows and hasattr(rows[0], "_fields"):
        return _of_named_tuples(rows)
    if rows and all(isinstance(row, dict) for row in rows):
        names = list(dict.fromkeys(name for row in rows for name in row))
        return _by_names(names, [[row.get(name) for name in names] for row in rows])
    return rows


def _check_view(edges: object, rows: list[Any]) -> None:
    """A mapping gives its keys. Only networkx's views of edges have edges for keys."""
    kind = type(edges)
    if kind.__module__.startswith("networkx") and "Edge" not in kind.__name__:
        raise InputError(f"a {kind.__name__} of networkx gives nodes, not edges; use Instance.from_networkx")
    if isinstance(edges, dict):
        raise InputError(f"edges must be a list, or the values of the dict would be lost; {SHAPE}")
    if getattr(edges, "keys", None) is True or (isinstance(edges, Mapping) and any(len(row) > 2 for row in rows)):
        raise InputError("the edges of a networkx multigraph carry keys, not values; use Instance.from_networkx")


def _check_square(rows: Sequence[Sequence[Any]], convert: str, as_edges: str) -> None:
    """Refuse numbers that look as much like an adjacency matrix as like edges."""
    if len(rows) < 2 or any(len(row) != len(rows) or not all(map(is_number, row)) for row in rows):
        return
    is_hollow = all(row[i] == 0 for i, row in enumerate(rows))
    if len(rows) == 2:
        fits = is_hollow and isinstance(rows[0][0], float)
    else:
        fits = is_hollow or (_is_symmetric(rows) and any(0 in row for row in rows))
    if fits:
        raise InputError(f"{about_a_matrix(rows, convert)}. If the rows are edges, pass {as_edges}")


def _is_symmetric(rows: Sequence[Sequence[Any]]) -> bool:
    return list(map(tuple, rows)) == list(zip(*rows, strict=True))


def about_a_matrix(rows: Sequence[Sequence[Any]], convert: str) -> str:
    """networkx would keep only one of two opposite entries."""
    if _is_symmetric(rows):
        return f"this looks like an adjacency matrix; use Instance.from_networkx(networkx.{convert}(...))"
    return "this looks like an adjacency matrix; save it as CSV, and read that with ReadOptions(format='matrix')"


def has_mirrored_labels(frame: Any) -> bool:
    """Whether its rows and columns have the same names, which are not pandas' default."""
    names = list(frame.columns)
    return len(names) > 1 and list(getattr(frame, "index", ())) == names != list(range(len(names)))


def _of_frame(frame: Any) -> list[Any]:
    if has_mirrored_labels(frame):
        raise InputError(about_a_matrix(cells_of(frame), "from_pandas_adjacency"))
    labels = list(getattr(frame, "index", ()))
    levels = index_names(frame)
    has_ends = bool(headers.known_ends(column_names(frame)))
    if not has_ends and (len(levels) > 1 or headers.usual_ends([*levels, *column_names(frame)])):
        return _of_frame(frame.reset_index())  # The ends are in the index, as after `groupby`.
    cells = cells_of(frame)
    if not has_ends and labels and isinstance(labels[0], str) and all(map(is_number, cells[0])):
        raise InputError("a frame of numbers with named rows may hold valuations; use Instance.from_valuations")
    return _by_names(column_names(frame), cells)


def column_names(frame: Any) -> list[str]:
    return [str(name) for name in frame.columns]


def index_names(frame: Any) -> list[str]:
    """The names of the index, which polars does not have."""
    return [str(level or "") for level in getattr(getattr(frame, "index", None), "names", [""])]


def cells_of(frame: Any) -> list[Sequence[Any]]:
    """Row by row. Each column keeps its own type, which one array of them all would not."""
    rows = frame.iter_rows() if hasattr(frame, "iter_rows") else frame.itertuples(index=False, name=None)
    columns = [widened(list(column), kind) for column, kind in zip(zip(*rows, strict=True), frame.dtypes, strict=False)]
    return list(zip(*columns, strict=True))


def _of_named_tuples(rows: list[Any]) -> list[Any]:
    names = list(rows[0]._fields)
    if any(len(row) != len(names) for row in rows):
        return rows
    if names[0] == "Index":
        names = names[1:]
        rows = [row[1:] for row in rows]
    elif type(rows[0]).__name__ != "Pandas" and _are_in_order(names):
        return rows
    if "to" in names[1:] and _LOST_NAME.fullmatch(names[names.index("to") - 1]):
        names[names.index("to") - 1] = "from"
    if len(names) > 2 and _LOST_NAME.fullmatch(names[0]) and _is_lost_index(names, rows):
        names[0] = "index"
    return _by_names(names, rows)


def _are_in_order(names: list[str]) -> bool:
    """Whether a caller's own tuple is `(u, v, value to u, value to v)`, for all that its fields' names say."""
    if len(names) > 4 or headers.known_ends(names) not in (None, (0, 1)) or headers.agent_and_good(names):
        return False
    if any(headers.is_index_name(name) or headers.is_group_name(name) for name in names[2:]):
        return False
    return not any(map(headers.is_quantity, names[:2] if len(names) == 3 else names))


def _is_lost_index(names: list[str], rows: Sequence[Sequence[Any]]) -> bool:
    """Whether the first column is an index that was saved and read back. Raises InputError if it only may be."""
    first = [row[0] for row in rows]
    if not all(isinstance(cell, numbers.Integral) for cell in first) or len(set(first)) < len(first):
        return False
    ends = headers.known_ends(names)
    if ends is None and not _is_numeric(rows, 1) and not _is_numeric(rows, 2):
        return True
    if all(map(_LOST_NAME.fullmatch, names)):
        return False
    if ends and (headers.counts_up(list(map(str, first))) or any(map(headers.is_value_name, names))):
        return True
    raise InputError(f"the field {names[0]} may be an index or data; pass the frame itself, or {_SELECT}")


def _by_names(names: Sequence[Any], rows: Sequence[Sequence[Any]]) -> list[Any]:
    names = [str(name) for name in names]
    if not rows or any(len(row) != len(names) for row in rows):
        return list(rows)
    if headers.agent_and_good(names):
        raise InputError("rows of an agent, a good and a value are valuations; use Instance.from_valuations")
    used = range(headers.index_width(names), len(names))
    own = headers.own_names(names)
    if len(rows) == len(used) and not headers.usual_ends(own) and not any(map(headers.is_quantity, own)):
        _check_square([row[used.start :] for row in rows], "from_pandas_adjacency", "frame.values.tolist()")
    is_bare = not any(own) or all(_NUMBERED_FIELD.fullmatch(names[i]) for i in used)
    if is_bare and 2 <= len(used) <= 4:
        return [[whole_name(row[used[0]]), whole_name(row[used[1]]), *(row[i] for i in used[2:])] for row in rows]
    ends = headers.known_ends(own) or headers.leading_ends(own, used, lambda i: _is_numeric(rows, i))
    if is_bare or ends is None or headers.name_goods(names[-2:]):
        raise InputError(f"none of the columns {names} is known as an end; {_SELECT}")
    for i, name in enumerate(names):
        if i not in ends and headers.is_group_name(name) and len({str(row[i]) for row in rows}) > 1:
            raise InputError(f"the column {name!r} names several instances; use groupby({name!r}), or drop the column")
    values = value_columns(own, ends, rows)
    return [[whole_name(row[ends[0]]), whole_name(row[ends[1]]), *(row[i] for i in values)] for row in rows]


def value_columns(names: list[str], ends: headers.Ends, rows: Sequence[Sequence[Any]]) -> Sequence[int]:
    choice = headers.value_columns(names, ends, lambda i: _is_numeric(rows, i))
    if choice.ambiguity:
        raise InputError(f"{choice.ambiguity.format([names[i] for i in choice.columns])}; {_SELECT}")
    return choice.columns


def _is_numeric(rows: Sequence[Sequence[Any]], column: int) -> bool:
    """Numbers as text count too, so that they are refused as values rather than passed over."""
    present = (row[column] for row in rows if not is_missing(row[column]))
    cells = list(itertools.islice(present, _SAMPLE_ROWS))
    amounts = [cell for cell in cells if is_number(cell) or (isinstance(cell, str) and _AMOUNT.fullmatch(cell[:100]))]
    return 2 * len(amounts) > len(cells)


def is_number(cell: Any) -> bool:
    return isinstance(cell, numbers.Number) and not isinstance(cell, bool)


def whole_name(name: Any) -> Any:
    """A column with a gap, or an array that holds values too, has its ids as floats."""
    return int(name) if isinstance(name, float) and name.is_integer() and abs(name) < 2**53 else name


def is_missing(cell: Any) -> bool:
    """pandas marks an empty cell by NaN, or by its own NA."""
    return cell is None or type(cell).__name__ == "NAType" or (isinstance(cell, float) and cell != cell)
