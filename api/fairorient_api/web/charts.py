"""The numbers behind the charts of the pages."""

import math
from collections import Counter
from collections.abc import Callable, Mapping
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

from fairorient.model.goals.goal import Goal
from fairorient.model.values import Value
from fairorient_api.goals import question_label
from fairorient_db.records import Bounds
from fairorient_db.results.summaries import TIME_CLASSES, Cell

_MOST_BARS = 12
#: There are so many colours, and more bars would be too thin to see.
MOST_SERIES = 12
_TIME_LABELS = ("0.1 ms", "1 ms", "10 ms", "0.1 s", "1 s", "10 s", "100 s", "1000 s")


class Chart(NamedTuple):
    """`series` has, under each of its names, a height for each label."""

    labels: list[str]
    series: dict[str, list[int]]

    @property
    def top(self) -> int:
        return max((height for heights in self.series.values() for height in heights), default=0)


def tallied(cells: list[Cell], of: Callable[[Cell], Any]) -> dict[str, Counter[Any]]:
    """For each question by its label, how many results have each value. Those that have none are left out."""
    series: dict[str, Counter[Any]] = {}
    for cell in sorted(cells, key=lambda cell: cell.question):
        if (value := of(cell)) is not None:
            series.setdefault(question_label(cell.question), Counter())[value] += cell.jobs
    return series


def histogram(series: Mapping[str, Counter[int]]) -> Chart:
    """Zero has a bar of its own. The others hold one value each, or, if those are too many, grow by a factor."""
    most = max((value for counts in series.values() for value in counts), default=0)
    starts = list(range(max(most, 3) + 2))
    if most > _MOST_BARS:
        factor = 2 if most < 2**7 else 10 if most >= 4**6 else 4
        starts = [0, *(factor**power for power in range(math.floor(math.log(most + 0.5, factor)) + 2))]
    bars = [range(start, end) for start, end in pairwise(starts)]
    heights = {
        name: [sum(count for value, count in counts.items() if value in bar) for bar in bars]
        for name, counts in series.items()
    }
    return Chart(list(map(_label, bars)), heights)


def _label(bar: range) -> str:
    if len(bar) == 1:
        return str(bar.start)
    return f"{bar.start}\N{EN DASH}{bar[-1]}" if bar.stop <= 1024 else f"<{short(bar.stop)}"


def times(cells: list[Cell]) -> Chart:
    series = tallied(cells, lambda cell: cell.time_class)
    shown = range(max([3, *(cell.time_class for cell in cells)]) + 1)
    labels = [f"<{_TIME_LABELS[place]}" if place < len(TIME_CLASSES) else "more" for place in shown]
    return Chart(labels, {name: [counts[place] for place in shown] for name, counts in series.items()})


def methods(cells: list[Cell]) -> Chart:
    series = tallied(cells, lambda cell: cell.method)
    labels = [method for method, _ in sum(series.values(), Counter()).most_common()]
    return Chart(labels, {name: [counts[method] for method in labels] for name, counts in series.items()})


class Plot(NamedTuple):
    """Each line is a list of corners in a square of side 100, with time running right and amounts up."""

    lines: dict[str, list[tuple[float, float]]]
    seconds: float
    least: Value
    most: Value


def bounds_plot(history: list[Bounds], goal: Goal) -> Plot | None:
    """None for a job that has not run long enough to have a history."""
    names = {"charity": "best found", "lower_bound": "proven bound"}
    if goal.keys:
        names = {"value": "best found", "bound": "proven bound"}
    points: list[Any] = history
    series = {name: [(p["seconds"], p[key]) for p in points if p[key] is not None] for key, name in names.items()}
    amounts = [amount for steps in series.values() for _, amount in steps]
    if len(history) < 2 or not amounts or not history[-1]["seconds"]:
        return None
    plot = Plot(lines={}, seconds=history[-1]["seconds"], least=min(amounts), most=max(amounts))
    return plot._replace(lines={name: _corners(steps, plot) for name, steps in series.items() if steps})


def _corners(steps: list[tuple[float, Value]], plot: Plot) -> list[tuple[float, float]]:
    """A bound holds until the next one is found."""
    span = Fraction(plot.most) - Fraction(plot.least) or 1
    corners: list[tuple[float, float]] = []
    for seconds, amount in steps:
        x = round(100 * seconds / plot.seconds, 2)
        if corners:
            corners.append((x, corners[-1][1]))
        corners.append((x, round(float(100 - 100 * (Fraction(amount) - Fraction(plot.least)) / span), 2)))
    return corners


def short(number: int) -> str:
    return str(number) if number < 10**4 else f"{number / 1000:.0f}k" if number < 999_500 else f"{number / 10**6:.3g}M"
