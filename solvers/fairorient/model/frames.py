"""Edges and valuations from the containers of pandas, NumPy and networkx, which hold more than rows."""

import itertools
import numbers
import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

from fairorient.errors import InputError
from fairorient.model import headers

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
        return _by_names(edges.dtype.names, edges.tolist())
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
    if len(rows) < 2 or any(len(row) != len(rows) or not all(map(_is_number, row)) for row in rows):
        return
    is_hollow = all(row[i] == 0 for i, row in enumerate(rows))
    if len(rows) == 2:
        fits = is_hollow and isinstance(rows[0][0], float)
    else:
        fits = is_hollow or (_is_symmetric(rows) and any(0 in row for row in rows))
    if fits:
        raise InputError(f"{_about_a_matrix(rows, convert)}. If the rows are edges, pass {as_edges}")


def _is_symmetric(rows: Sequence[Sequence[Any]]) -> bool:
    return list(map(tuple, rows)) == list(zip(*rows, strict=True))


def _about_a_matrix(rows: Sequence[Sequence[Any]], convert: str) -> str:
    """networkx would keep only one of two opposite entries."""
    if _is_symmetric(rows):
        return f"this looks like an adjacency matrix; use Instance.from_networkx(networkx.{convert}(...))"
    return "this looks like an adjacency matrix; save it as CSV, and read that with ReadOptions(format='matrix')"


def _has_mirrored_labels(frame: Any) -> bool:
    """Whether its rows and columns have the same names, which are not pandas' default."""
    names = list(frame.columns)
    return len(names) > 1 and list(getattr(frame, "index", ())) == names != list(range(len(names)))


def _of_frame(frame: Any) -> list[Any]:
    if _has_mirrored_labels(frame):
        raise InputError(_about_a_matrix(_cells(frame), "from_pandas_adjacency"))
    labels = list(getattr(frame, "index", ()))
    levels = _levels(frame)
    has_ends = bool(headers.known_ends(_names(frame)))
    if not has_ends and (len(levels) > 1 or headers.usual_ends([*levels, *_names(frame)])):
        return _of_frame(frame.reset_index())  # The ends are in the index, as after `groupby`.
    cells = _cells(frame)
    if not has_ends and labels and isinstance(labels[0], str) and all(map(_is_number, cells[0])):
        raise InputError("a frame of numbers with named rows may hold valuations; use Instance.from_valuations")
    return _by_names(_names(frame), cells)


def _names(frame: Any) -> list[str]:
    return [str(name) for name in frame.columns]


def _levels(frame: Any) -> list[str]:
    """The names of the index, which polars does not have."""
    return [str(level or "") for level in getattr(getattr(frame, "index", None), "names", [""])]


def _cells(frame: Any) -> list[Sequence[Any]]:
    """Row by row. Each column keeps its own type, which one array of them all would not."""
    return list(frame.iter_rows() if hasattr(frame, "iter_rows") else frame.itertuples(index=False, name=None))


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
        return [[_whole(row[used[0]]), _whole(row[used[1]]), *(row[i] for i in used[2:])] for row in rows]
    ends = headers.known_ends(own) or headers.leading_ends(own, used, lambda i: _is_numeric(rows, i))
    if is_bare or ends is None or headers.name_goods(names[-2:]):
        raise InputError(f"none of the columns {names} is known as an end; {_SELECT}")
    for i, name in enumerate(names):
        if i not in ends and headers.is_group_name(name) and len({str(row[i]) for row in rows}) > 1:
            raise InputError(f"the column {name!r} names several instances; use groupby({name!r}), or drop the column")
    values = _value_columns(own, ends, rows)
    return [[_whole(row[ends[0]]), _whole(row[ends[1]]), *(row[i] for i in values)] for row in rows]


def _value_columns(names: list[str], ends: headers.Ends, rows: Sequence[Sequence[Any]]) -> Sequence[int]:
    choice = headers.value_columns(names, ends, lambda i: _is_numeric(rows, i))
    if choice.doubt:
        raise InputError(f"{choice.doubt.format([names[i] for i in choice.columns])}; {_SELECT}")
    return choice.columns


def _is_numeric(rows: Sequence[Sequence[Any]], column: int) -> bool:
    """Numbers as text count too, so that they are refused as values rather than passed over."""
    present = (row[column] for row in rows if not is_missing(row[column]))
    cells = list(itertools.islice(present, _SAMPLE_ROWS))
    amounts = [cell for cell in cells if _is_number(cell) or (isinstance(cell, str) and _AMOUNT.fullmatch(cell[:100]))]
    return 2 * len(amounts) > len(cells)


def _is_number(cell: Any) -> bool:
    return isinstance(cell, numbers.Number) and not isinstance(cell, bool)


def _whole(name: Any) -> Any:
    """A column with a gap, or an array that holds values too, has its ids as floats."""
    return int(name) if isinstance(name, float) and name.is_integer() and abs(name) < 2**53 else name


def valuations_of(frame: Any) -> dict[Hashable, dict[Hashable, Any]]:
    """From a row for each value, as `agent, item, value`, or from agents by goods. An empty cell lists nothing."""
    if len(_levels(frame)) == 2 and len(frame.columns) == 1:
        frame = frame.reset_index()  # The agent and the good are in the index, as after `groupby`.
    if getattr(frame.columns, "nlevels", 1) == 2 and len(frame.columns.unique(0)) == 1:
        frame = frame.droplevel(0, axis=1)  # As after `pivot` without `values`.
    names = _names(frame)
    if headers.usual_ends(names):
        raise InputError("this frame has a row for each edge; use Instance.from_edges")
    cells = _cells(frame)
    if ends := _long_ends(names, cells):
        return _of_long(names, cells, ends)
    # Agents and goods may both be numbered from 1.
    if _has_mirrored_labels(frame) and not all(map(_is_number, frame.columns)):
        raise InputError(_about_a_matrix(cells, "from_pandas_adjacency"))
    return _of_wide(frame, cells)


def _long_ends(names: list[str], cells: list[Sequence[Any]]) -> headers.Ends | None:
    """The columns of the agent and the good, if the frame has a row for each value."""
    if named := headers.agent_and_good(names):
        return named
    if len(names) != 3 or not cells or not _is_number(cells[0][2]) or headers.is_saved_index(names[0]):
        return None
    if _is_number(cells[0][1]) and not (len(names[2]) > 1 and headers.is_value_name(names[2])):
        return None
    if headers.is_good_word(names[0]) or headers.is_person_word(names[1]):
        return 1, 0
    return 0, 1


def _label_width(names: list[str], cells: list[Sequence[Any]]) -> int:
    """How many columns at the left are labels. Of several, all but the last only number the rows."""
    width = headers.index_width(names)
    if not cells or width == len(names):
        return 0
    if names[0] == "X" and _is_number(cells[0][0]) and [row[0] for row in cells] != list(range(1, len(cells) + 1)):
        return 0  # A good, and not R's index.
    name = names[width]
    heads_labels = headers.is_person_word(name) or headers.is_good_word(name) or headers.key(name) in ("name", "id")
    return width + (heads_labels or isinstance(cells[0][width], str))


def _of_wide(frame: Any, cells: list[Sequence[Any]]) -> dict[Hashable, dict[Hashable, Any]]:
    top = list(frame.columns)
    side = list(getattr(frame, "index", range(len(cells))))
    corner = _levels(frame)[0]
    if width := _label_width(_names(frame), cells):
        corner = str(top[width - 1])
        top = top[width:]
        side = [row[width - 1] for row in cells]
        cells = [row[width:] for row in cells]
    if len(set(side)) < len(side) or len(set(top)) < len(top):
        raise InputError("two rows, or two columns, of the frame have the same label")
    top_name = str(getattr(frame.columns, "name", None) or "")
    are_rows = headers.agents_are_rows(corner, list(map(str, top)), list(map(str, side)))
    if headers.is_person_word(top_name) or (are_rows is False and not headers.is_good_word(top_name)):
        side, top, cells = top, side, list(zip(*cells, strict=True))
    return {
        agent: {good: cell for good, cell in zip(top, row, strict=True) if not is_missing(cell)}
        for agent, row in zip(side, cells, strict=True)
    }


def _of_long(names: list[str], rows: list[Sequence[Any]], ends: headers.Ends) -> dict[Hashable, dict[Hashable, Any]]:
    values = _value_columns(names, ends, rows)
    if len(values) != 1:
        raise InputError("select three columns: the agent, the good and the value")
    valuations: dict[Hashable, dict[Hashable, Any]] = {}
    for row in rows:
        agent, good = (_whole(row[end]) for end in ends)
        if good in valuations.setdefault(agent, {}):
            raise InputError(f'agent "{agent}" has two values for good "{good}"')
        valuations[agent][good] = row[values[0]]
    return valuations


def is_missing(cell: Any) -> bool:
    """pandas marks an empty cell by NaN, or by its own NA."""
    return cell is None or type(cell).__name__ == "NAType" or (isinstance(cell, float) and cell != cell)
