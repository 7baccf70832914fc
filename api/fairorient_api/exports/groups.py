"""The groups of a summary as people see them: their cells in words, and their places in a plot."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from fairorient import InputError
from fairorient_api.goals import question_label
from fairorient_db.results.queries import META

Group = Mapping[str, Any]

MOST_LINES = 24
MOST_CATEGORIES = 60
#: An axis of larger numbers would overflow.
LARGEST_FLOAT = 10**100

_FIELD_LABELS = {"n": "agents", "m": "goods"}


class Point(NamedTuple):
    x: float
    group: Group


class Lines(NamedTuple):
    #: By their question, and their cells in all fields but the first.
    points: dict[tuple[Any, ...], list[Point]]
    #: Each group's place on the axis, or None.
    places: list[float | None]
    #: The names of the places, unless these are numbers.
    categories: list[str]


def own_fields(by: Sequence[str]) -> list[str]:
    """Those that the question does not name already."""
    return [field for field in by if field not in ("fairness", "goal")]


def field_label(field: str) -> str:
    return _FIELD_LABELS.get(field, field.removeprefix(META))


def cell_text(cell: Any) -> str:
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    return "none" if cell is None else str(cell)


def percent(share: float) -> str:
    """Only all is 100%, and only none is 0%."""
    if 0 < share < 0.0005:
        return "<0.1%"
    if 0.9995 <= share < 1:
        return ">99.9%"
    return f"{share:.1%}"


def share_in_words(group: Group) -> str:
    """As `62.0% (52.2% to 70.9%)`."""
    if group["share"] is None:
        return "-"
    return f"{percent(group['share'])} ({percent(group['share_low'])} to {percent(group['share_high'])})"


def key_of(measure: str) -> str:
    return "share" if measure == "share" else f"mean_{measure}"


def lines_of(groups: Sequence[Group], fields: list[str], measure: str) -> Lines:
    """The first field runs along the axis, or if there is none, the questions do. Raises InputError."""
    places, categories = _places(groups, fields)
    points: dict[tuple[Any, ...], list[Point]] = {}
    for x, group in zip(places, groups, strict=True):
        if x is not None and group.get(key_of(measure)) is not None:
            line = (group["question"], *(group[field] for field in fields[1:])) if fields else ()
            points.setdefault(line, []).append(Point(x, group))
    if not points:
        needed = " and ".join([f"a proven {measure}", *fields[:1]])
        raise InputError(f"there is nothing to plot: no result that matches has {needed}")
    if len(points) > MOST_LINES:
        raise InputError(f"that makes {len(points):,} lines, and a plot has {MOST_LINES}; filter, or group by less")
    return Lines(points, places, categories)


def _places(groups: Sequence[Group], fields: list[str]) -> tuple[list[float | None], list[str]]:
    if not fields:
        names = [question_label(group["question"]) for group in groups]
    else:
        cells = [group[fields[0]] for group in groups]
        if all(cell is None or (not isinstance(cell, (bool, str)) and abs(cell) < LARGEST_FLOAT) for cell in cells):
            return [None if cell is None else float(cell) for cell in cells], []
        names = list(map(cell_text, cells))
    categories = list(dict.fromkeys(names))
    if len(categories) > MOST_CATEGORIES:
        raise InputError(f"that makes {len(categories):,} names along the axis, and a plot has {MOST_CATEGORIES}")
    return [categories.index(name) for name in names], categories
