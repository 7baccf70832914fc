"""EF1 and EFX-plus orientations of goods, which always exist, in near-linear time."""

from fairorient.core.engine import Engine

ENGINE = Engine(
    name="cut-and-choose",
    module=f"{__name__}.driver",
    notions=("ef1", "efx-plus", "efx-chores"),
    goals=("charity", "exists"),
)
