"""Valuations from a DataFrame, long or wide."""

from collections.abc import Hashable, Sequence
from typing import Any

from fairorient.errors import InputError
from fairorient.model import headers
from fairorient.model.frames import (
    about_a_matrix,
    cells_of,
    column_names,
    has_mirrored_labels,
    index_names,
    is_missing,
    is_number,
    value_columns,
    whole_name,
)


def valuations_of(frame: Any) -> dict[Hashable, dict[Hashable, Any]]:
    """From a row for each value, as `agent, item, value`, or from agents by goods. An empty cell lists nothing."""
    if len(index_names(frame)) == 2 and len(frame.columns) == 1:
        frame = frame.reset_index()  # The agent and the good are in the index, as after `groupby`.
    if getattr(frame.columns, "nlevels", 1) == 2 and len(frame.columns.unique(0)) == 1:
        frame = frame.droplevel(0, axis=1)  # As after `pivot` without `values`.
    names = column_names(frame)
    if headers.usual_ends(names):
        raise InputError("this frame has a row for each edge; use Instance.from_edges")
    cells = cells_of(frame)
    if ends := _long_ends(names, cells):
        return _of_long(names, cells, ends)
    # Agents and goods may both be numbered from 1.
    if has_mirrored_labels(frame) and not all(map(is_number, frame.columns)):
        raise InputError(about_a_matrix(cells, "from_pandas_adjacency"))
    return _of_wide(frame, cells)


def _long_ends(names: list[str], cells: list[Sequence[Any]]) -> headers.Ends | None:
    """The columns of the agent and the good, if the frame has a row for each value."""
    if named := headers.agent_and_good(names):
        return named
    if len(names) != 3 or not cells or not is_number(cells[0][2]) or headers.is_saved_index(names[0]):
        return None
    if is_number(cells[0][1]) and not (len(names[2]) > 1 and headers.is_value_name(names[2])):
        return None
    if headers.is_good_word(names[0]) or headers.is_person_word(names[1]):
        return 1, 0
    return 0, 1


def _label_width(names: list[str], cells: list[Sequence[Any]]) -> int:
    """How many columns at the left are labels. Of several, all but the last only number the rows."""
    width = headers.index_width(names)
    if not cells or width == len(names):
        return 0
    if names[0] == "X" and is_number(cells[0][0]) and [row[0] for row in cells] != list(range(1, len(cells) + 1)):
        return 0  # A good, and not R's index.
    name = names[width]
    heads_labels = headers.is_person_word(name) or headers.is_good_word(name) or headers.key(name) in ("name", "id")
    return width + (heads_labels or isinstance(cells[0][width], str))


def _of_wide(frame: Any, cells: list[Sequence[Any]]) -> dict[Hashable, dict[Hashable, Any]]:
    top = list(frame.columns)
    side = list(getattr(frame, "index", range(len(cells))))
    corner = index_names(frame)[0]
    if width := _label_width(column_names(frame), cells):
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
    values = value_columns(names, ends, rows)
    if len(values) != 1:
        raise InputError("select three columns: the agent, the good and the value")
    valuations: dict[Hashable, dict[Hashable, Any]] = {}
    for row in rows:
        agent, good = (whole_name(row[end]) for end in ends)
        if good in valuations.setdefault(agent, {}):
            raise InputError(f'agent "{agent}" has two values for good "{good}"')
        valuations[agent][good] = row[values[0]]
    return valuations
