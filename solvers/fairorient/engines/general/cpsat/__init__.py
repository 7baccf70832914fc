"""Linear constraints in OR-Tools' CP-SAT, which need no encoding however large the values are."""

from fairorient.core.engine import Engine

ENGINE = Engine(
    name="cpsat",
    module=f"{__name__}.driver",
    notions=("ef", "ef1", "efx", "efx-plus", "efx-chores", "efx-all"),
    goals=("charity", "exists"),
    chores=True,
)
