"""A summary as a plot, with a line for each question. The command, the batch page and the client all draw this one."""

import io
import itertools
import warnings
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from fairorient.drawing.pngfile import PAINTING
from fairorient.integers import as_decimal
from fairorient_api.exports.groups import (
    LARGEST_FLOAT,
    Group,
    Point,
    cell_text,
    field_label,
    key_of,
    lines_of,
    own_fields,
)
from fairorient_api.goals import question_label
from fairorient_api.text import printable

_INCHES = (5.5, 3.4)
_DPI = 200
_LONGEST_LABEL = 60
_AXES = {
    "share": "share that exists, with 95% Wilson interval",
    "charity": "mean minimum charity",
    "value": "mean value",
}
# Okabe and Ito's colours, which the colour-blind can tell apart. The markers serve in print.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_MARKERS = "os^DvP"
# Publishers refuse Type 3 fonts. The salt and the missing dates make equal plots equal files.
_SETTINGS: Any = {"pdf.fonttype": 42, "svg.hashsalt": "fairorient"}
_NO_DATE: dict[str, Any] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": {}}
_AS_TEXT: dict[str, Any] = {"parse_math": False, "usetex": False}


class Plot(Figure):
    """A matplotlib figure that a notebook shows without pyplot."""

    def _repr_png_(self) -> bytes:
        return image(self, "png")


def plot(groups: Sequence[Group], by: Sequence[str], measure: str = "share") -> Plot:
    """The first of the fields `by` runs along the axis, and the others part the lines. Raises InputError."""
    fields = own_fields(by)
    key = key_of(measure)
    lines, places, categories = lines_of(groups, fields, measure)
    is_huge = any(abs(group.get(key) or 0) > LARGEST_FLOAT for group in groups)
    with PAINTING:
        figure = Plot(_INCHES, layout="constrained")
        axes = figure.add_subplot()
        looks = zip(itertools.cycle(_COLOURS), itertools.cycle(_MARKERS))
        handles = [_draw(axes, points, key, next(looks), not categories, is_huge) for points in lines.values()]
        if fields:
            _legend(figure, handles, [_line_label(line, fields[1:]) for line in lines])
        _label_axes(axes, fields, categories, places)
        axes.set_ylabel(f"log10(1 + {_AXES[measure]})" if is_huge else _AXES[measure], fontsize="small")
        if measure == "share":
            axes.set_ylim(-0.03, 1.03)
            axes.yaxis.set_major_formatter(PercentFormatter(1))
        axes.set_title(_left_out(groups, places, measure), loc="left", fontsize="small", **_AS_TEXT)
    return figure


def image(figure: Figure, format: str) -> bytes:
    """As `pdf`, `svg` or `png`. A letter that the font lacks is a box."""
    file = io.BytesIO()
    with PAINTING, matplotlib.rc_context(_SETTINGS), warnings.catch_warnings(action="ignore"):
        figure.savefig(file, format=format, dpi=_DPI, facecolor="white", metadata=_NO_DATE[format])
    return file.getvalue()


def _draw(axes: Any, points: list[Point], key: str, look: tuple[str, str], is_joined: bool, is_huge: bool) -> Any:
    colour, marker = look
    points = sorted(points, key=lambda point: point.x)
    xs = [point.x for point in points]
    ys = [_height(point.group[key], is_huge) for point in points]
    style = {"color": colour, "marker": marker, "markersize": 4.5, "linewidth": 1.3}
    (line,) = axes.plot(xs, ys, linestyle="-" if is_joined else "", **style)
    if key == "share":
        lows, highs = ([point.group[end] for point in points] for end in ("share_low", "share_high"))
        axes.vlines(xs, lows, highs, color=colour, linewidth=1, alpha=0.7)
    open_points = [(x, y) for x, y, point in zip(xs, ys, points, strict=True) if _undecided(point.group, key)]
    if open_points:
        axes.plot(*zip(*open_points, strict=True), linestyle="", markerfacecolor="white", zorder=3, **style)
    return line


def _height(amount: Any, is_huge: bool) -> float:
    """A count may be far beyond a float."""
    if not is_huge:
        return float(amount)
    number = as_decimal(amount) if isinstance(amount, int) else Decimal(amount)
    return float((abs(number) + 1).log10().copy_sign(number))


def _undecided(group: Group, measure: str) -> int:
    return int(group["unknown"] if measure == "share" else group["jobs"] - group["solved"])


def _line_label(line: tuple[Any, ...], fields: list[str]) -> str:
    question, *cells = line
    facts = (f"{field_label(field)} = {_short(cell_text(cell))}" for field, cell in zip(fields, cells, strict=True))
    return printable(", ".join([question_label(question), *facts]))


def _legend(figure: Figure, handles: list[Any], labels: list[str]) -> None:
    """Below the axes, which keep their height."""
    columns = max(1, min(3, _LONGEST_LABEL // (max(map(len, labels)) + 4)))
    figure.set_figheight(_INCHES[1] + 0.2 * len(labels) / columns)
    legend = figure.legend(handles, labels, loc="outside lower center", ncols=columns, frameon=False, fontsize="small")
    for text in legend.get_texts():
        text.set(**_AS_TEXT)


def _label_axes(axes: Any, fields: list[str], categories: list[str], places: list[float | None]) -> None:
    if fields:
        axes.set_xlabel(_short(field_label(fields[0])), **_AS_TEXT)
    if categories:
        slant = {"rotation": 30, "ha": "right"} if sum(map(len, categories)) > _LONGEST_LABEL / 2 else {}
        axes.set_xticks(range(len(categories)), map(_short, categories), **slant, **_AS_TEXT)
        axes.set_xlim(-0.5, len(categories) - 0.5)
    elif all(x is None or x.is_integer() for x in places):
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1, steps=[1, 2, 5, 10]))
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(axis="y", color="0.9")
    axes.set_axisbelow(True)


def _left_out(groups: Sequence[Group], places: list[float | None], measure: str) -> str:
    notes = []
    if undecided := sum(_undecided(group, measure) for group in groups):
        total = sum(group["jobs"] for group in groups)
        notes.append(f"{undecided:,} of {total:,} results are undecided and left out (hollow marks)")
    if unplaced := sum(group["jobs"] for group, x in zip(groups, places, strict=True) if x is None):
        notes.append(f"{unplaced:,} results have no place on the axis")
    return "\n".join(notes)


def _short(text: str) -> str:
    text = printable(text)
    return text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 1] + "…"
