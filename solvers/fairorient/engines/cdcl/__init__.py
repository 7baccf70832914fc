"""Conflict-driven clause learning (CDCL) with the fairness rules built in, and bounds from cores. Start at `state`."""

from fairorient.engines.engine import Engine

ENGINE = Engine(name="learning", module=f"{__name__}.driver", notions=("ef", "efx"), goals=("charity", "exists"))
