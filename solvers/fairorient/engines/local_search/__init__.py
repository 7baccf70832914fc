"""Upper bounds: a construction, a weighted walk, annealing, and donating what is still envied."""

from fairorient.engines.engine import Engine

ENGINE = Engine(name="walk", module=f"{__name__}.driver", notions=("ef", "efx"), goals=("charity", "exists"))
