"""Chores on simple graphs in linear time, after Hsu and King (arXiv 2501.13481). Start at `driver`."""

from fairorient.core.engine import Engine

ENGINE = Engine(
    name="chores",
    module=f"{__name__}.driver",
    notions=("ef", "ef1", "efx-plus", "efx-chores"),
    goals=("charity", "exists"),
    chores=True,
)
