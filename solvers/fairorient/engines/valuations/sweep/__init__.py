"""Goal `sweep`: the minimum charity under each valuation from a finite set. `portfolio.sweep` shares out the work."""

from fairorient.core.engine import Engine

ENGINE = Engine(
    name="sweep",
    module="fairorient.engines.valuations.sweep.driver",
    notions=("ef", "ef1", "efx", "efx-plus", "efx-chores", "efx-all"),
    goals=("sweep",),
    chores=True,
)
