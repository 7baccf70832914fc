"""Depth-first search through the complete orientations: to count or list the fair ones, or for a best one."""

from fairorient.core.engine import Engine

ENGINE = Engine(
    name="backtracking",
    module=f"{__name__}.driver",
    notions=("ef", "ef1", "efx", "efx-plus", "efx-chores", "efx-all"),
    goals=("count", "welfare", "subsidy"),
    chores=True,
)
