"""Upper bounds: a construction, a weighted walk, annealing, and donating what is still envied."""

from fairorient.core.engine import Engine

_NOTIONS = ("ef", "ef1", "efx", "efx-plus", "efx-chores", "efx-all")

WALK = Engine(name="walk", module=f"{__name__}.driver", notions=_NOTIONS, goals=("charity", "exists"), chores=True)
ANNEALING = Engine(name="annealing", module=f"{__name__}.annealing", notions=_NOTIONS, goals=("charity",), chores=True)
