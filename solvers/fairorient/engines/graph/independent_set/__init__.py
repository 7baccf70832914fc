"""Dense conflicts between precious goods, by branch and bound on a compact form. Start at `options`."""

from fairorient.core.engine import Engine

ENGINE = Engine(name="independent-set", module=f"{__name__}.driver", notions=("ef", "efx"), goals=("charity", "exists"))
CLUSTERS = Engine(name="clusters", module=f"{__name__}.clusters", notions=ENGINE.notions, goals=ENGINE.goals)
