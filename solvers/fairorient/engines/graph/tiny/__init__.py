"""Branch and bound for instances of a few goods, in one compiled call."""

import dataclasses

from fairorient.core.engine import Engine

ENGINE = Engine(
    name="tiny",
    module=f"{__name__}.driver",
    notions=("ef", "ef1", "efx", "efx-plus", "efx-chores", "efx-all"),
    goals=("charity", "exists"),
    chores=True,
)
COMPONENTS = dataclasses.replace(ENGINE, module=f"{__name__}.components")
