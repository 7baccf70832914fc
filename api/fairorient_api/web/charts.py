"""The numbers behind the bar charts of the pages."""

import math
from collections import Counter
from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import Any, NamedTuple

from fairorient_db.results.grouping import TIME_CLASSES, Cell

_MOST_BARS = 12
_TIME_LABELS = ("0.1 ms", "1 ms", "10 ms", "0.1 s", "1 s", "10 s", "100 s", "1000 s")


class Chart(NamedTuple):
    """`series` has, under each of its names, a height for each label."""

    labels: list[str]
    series: dict[str, list[int]]

    @property
    def top(self) -> int:
        return max((height for heights in self.series.values() for height in heights), default=0)


def tallied(cells: list[Cell], of: Callable[[Cell], Any]) -> dict[str, Counter[Any]]:
    """For each fairness, how many results have each value. Those that have none are left out."""
    series: dict[str, Counter[Any]] = {}
    for cell in sorted(cells, key=lambda cell: cell.fairness):
        if (value := of(cell)) is not None:
            series.setdefault(cell.fairness, Counter())[value] += cell.jobs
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


def short(number: int) -> str:
    return str(number) if number < 10**4 else f"{number / 1000:.0f}k" if number < 999_500 else f"{number / 10**6:.3g}M"
