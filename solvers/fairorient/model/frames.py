"""Edges and valuations from the containers of pandas, NumPy and networkx, which hold more than rows."""

import numbers
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

from fairorient.errors import InputError
from fairorient.model import headers

SHAPE = "an edge is [u, v], [u, v, value] or [u, v, value to u, value to v]"

_SELECT = "select the two ends and up to two values, in that order, as in frame[['from', 'to', 'km']]"
_ADJACENCY = "this looks like an adjacency matrix; use Instance.from_networkx(networkx.{}(...)), or for edges .tolist()"


def is_graph(given: object) -> bool:
    return hasattr(given, "adj") and hasattr(given, "is_directed")


def edge_rows(edges: Any) -> list[Any]:
    """Plain rows. Where the cells have names, these say which are the ends and the values."""
    if hasattr(edges, "columns"):
        return _of_frame(edges)
    if hasattr(edges, "dtype") and getattr(edges.dtype, "names", None):
        return _by_names(edges.dtype.names, edges.tolist())
    if getattr(edges, "ndim", 0) == 2 and _is_adjacency(edges):
        raise InputError(_ADJACENCY.format("from_numpy_array"))
    if not isinstance(edges, Iterable):
        raise InputError(f"edges must be a list, not a {type(edges).__name__}; {SHAPE}")
    rows = list(edges)
    _check_view(edges, rows)
    if rows and hasattr(rows[0], "_fields"):
        return _by_names(rows[0]._fields, rows)
    if rows and all(isinstance(row, dict) for row in rows):
        return _by_names(list(rows[0]), [[row.get(name) for name in rows[0]] for row in rows])
    return rows


def _check_view(edges: object, rows: list[Any]) -> None:
    """A mapping gives its keys. Only networkx's views of edges have edges for keys."""
    kind = type(edges)
    if kind.__module__.startswith("networkx") and "Edge" not in kind.__name__:
        raise InputError(f"a {kind.__name__} of networkx gives nodes, not edges; use Instance.from_networkx")
    if isinstance(edges, dict):
        raise InputError(f"edges must be a list, or the values of the dict would be lost; {SHAPE}")
    if isinstance(edges, Mapping) and any(len(row) > 2 for row in rows):
        raise InputError("the edges of a networkx multigraph carry keys, not values; use Instance.from_networkx")


def _is_adjacency(array: Any) -> bool:
    if array.shape[0] != array.shape[1] or array.shape[0] < 3 or not hasattr(array, "tolist"):
        return False
    rows = array.tolist()
    return all(row[i] == 0 for i, row in enumerate(rows)) and rows == array.T.tolist()


def _of_frame(frame: Any) -> list[Any]:
    names = list(frame.columns)
    labels = list(getattr(frame, "index", ()))
    if len(labels) == len(names) > 1 and labels == names:
        is_numbered = labels == list(range(len(labels)))
        if not is_numbered or _is_adjacency(frame.to_numpy()):
            raise InputError(_ADJACENCY.format("from_pandas_adjacency"))
    levels = [str(level) for level in getattr(getattr(frame, "index", None), "names", ())]
    has_ends = bool(headers.usual_ends(_names(frame)) or headers.likely_ends(_names(frame)))
    if not has_ends and (len(levels) > 1 or headers.usual_ends([*levels, *_names(frame)])):
        return _of_frame(frame.reset_index())  # The ends are in the index, as after `groupby`.
    cells = _cells(frame)
    if not has_ends and labels and isinstance(labels[0], str) and all(map(_is_number, cells[0])):
        raise InputError("a frame of numbers with named rows may hold valuations; use Instance.from_valuations")
    return _by_names(_names(frame), cells)


def _names(frame: Any) -> list[str]:
    return [str(name) for name in frame.columns]


def _cells(frame: Any) -> list[Sequence[Any]]:
    """Row by row. Each column keeps its own type, which one array of them all would not."""
    return list(frame.iter_rows() if hasattr(frame, "iter_rows") else frame.itertuples(index=False, name=None))


def _by_names(names: Sequence[Any], rows: Sequence[Sequence[Any]]) -> list[Any]:
    names = [str(name) for name in names]
    if any(len(row) != len(names) for row in rows):
        return list(rows)
    if headers.agent_and_good(names):
        raise InputError("rows of an agent, a good and a value are valuations; use Instance.from_valuations")
    ends = headers.usual_ends(names) or headers.likely_ends(names)
    if headers.name_goods(names[-2:]) and ends:
        ends = None
    free = [i for i, name in enumerate(names) if i not in (ends or ()) and not headers.is_index_name(name)]
    if ends is None:
        if not 2 <= len(free) <= 4 or headers.is_value_name(names[free[0]]) or headers.name_goods(names[-2:]):
            raise InputError(f"none of the columns {names} is known as an end; {_SELECT}")
        ends = free.pop(0), free.pop(0)
    values = _value_columns(names, ends, [i for i in free if rows and _is_number(rows[0][i])], free)
    return [[_whole(row[ends[0]]), _whole(row[ends[1]]), *(row[i] for i in values)] for row in rows]


def _value_columns(names: list[str], ends: headers.Ends, numeric: list[int], free: list[int]) -> Sequence[int]:
    keys = [headers.key(name) if i in free else "" for i, name in enumerate(names)]
    if named := headers.named_values(keys, (headers.key(names[ends[0]]), headers.key(names[ends[1]]))):
        return named
    if len(numeric) <= 1 or numeric == free == [ends[1] + 1, ends[1] + 2]:
        return numeric
    raise InputError(f"the values could be in any of {[names[i] for i in numeric]}; {_SELECT}")


def _is_number(cell: Any) -> bool:
    return isinstance(cell, numbers.Number) and not isinstance(cell, bool)


def _whole(name: Any) -> Any:
    """A column with a gap, or an array that holds values too, has its ids as floats."""
    return int(name) if isinstance(name, float) and name.is_integer() and abs(name) < 2**53 else name


def valuations_of(frame: Any) -> dict[Hashable, dict[Hashable, Any]]:
    """From a row for each value, as `agent, item, value`, or from agents by goods. An empty cell lists nothing."""
    names = _names(frame)
    if headers.usual_ends(names):
        raise InputError("this frame has a row for each edge; use Instance.from_edges")
    cells = _cells(frame)
    named = headers.agent_and_good(names)
    if named or (len(names) == 3 and cells and not _is_number(cells[0][1]) and _is_number(cells[0][2])):
        return _of_long(names, cells, named or (0, 1))
    top = list(frame.columns)
    side = list(getattr(frame, "index", range(len(cells))))
    corner = str(getattr(getattr(frame, "index", None), "name", None) or "")
    if cells and (isinstance(cells[0][0], str) or headers.is_person_word(names[0]) or headers.is_good_word(names[0])):
        corner = str(top.pop(0))
        side = [row[0] for row in cells]
        cells = [row[1:] for row in cells]
    if len(set(side)) < len(side) or len(set(top)) < len(top):
        raise InputError("two rows, or two columns, of the frame have the same label")
    if headers.agents_are_rows(corner, list(map(str, top)), list(map(str, side))) is False:
        side, top, cells = top, side, list(zip(*cells, strict=True))
    return {
        agent: {good: cell for good, cell in zip(top, row, strict=True) if not is_missing(cell)}
        for agent, row in zip(side, cells, strict=True)
    }


def _of_long(names: list[str], rows: list[Sequence[Any]], ends: headers.Ends) -> dict[Hashable, dict[Hashable, Any]]:
    free = [i for i, name in enumerate(names) if i not in ends and not headers.is_index_name(name)]
    values = _value_columns(names, ends, [i for i in free if rows and _is_number(rows[0][i])], free)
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
