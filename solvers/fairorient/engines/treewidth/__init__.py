"""A DP over a tree decomposition. `rows` defines its tables."""

from fairorient.engines.engine import Engine

ENGINE = Engine(name="treewidth", module=f"{__name__}.driver", notions=("ef", "efx"), goals=("charity", "exists"))
