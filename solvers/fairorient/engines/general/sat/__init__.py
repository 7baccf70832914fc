"""A direct encoding in clauses, solved by PySAT."""

from fairorient.core.engine import Engine

ENGINE = Engine(
    name="sat",
    module=f"{__name__}.driver",
    notions=("ef", "ef1", "efx", "efx-plus", "efx-chores", "efx-all"),
    goals=("charity", "exists"),
    chores=True,
)
