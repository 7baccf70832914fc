"""Conflict-driven clause learning (CDCL) with the fairness rules built in, and bounds from cores. Start at `state`."""

from fairorient.core.engine import Engine

# Where no good is worthless to an end, EFX-all is EFX.
_NOTIONS = ("ef", "efx", "efx-all")

ENGINE = Engine(name="learning", module=f"{__name__}.driver", notions=_NOTIONS, goals=("charity", "exists"))
NEIGHBOURHOODS = Engine(
    name="neighbourhoods", module=f"{__name__}.neighbourhoods", notions=_NOTIONS, goals=("charity",)
)
