"""Make instances: by the paper's reductions, at random, or by sweeping the valuations of a graph.

The paper is Kanellopoulos, Nemery, Pergaminelis, Sotiriou and Vasilakis, "EF(X) Orientations: A Parameterized
Complexity Perspective", arXiv 2512.25033. An instance's metadata has its `generator` and parameters, and
`ef_exists` or `efx_exists` where the construction fixes that answer.
"""

from fairorient.generators.efx import ef_to_efx
from fairorient.generators.families import random_instances
from fairorient.generators.graphs import small_graphs
from fairorient.generators.minimal import MinimalGraphs
from fairorient.generators.outdegree import from_target_outdegree
from fairorient.generators.partition import from_partition
from fairorient.generators.sat import from_2p2n_sat, from_sat
from fairorient.generators.solutions import decode
from fairorient.generators.sweeps import sweep
from fairorient.generators.values import Values

__all__ = [
    "MinimalGraphs",
    "Values",
    "decode",
    "ef_to_efx",
    "from_2p2n_sat",
    "from_partition",
    "from_sat",
    "from_target_outdegree",
    "random_instances",
    "small_graphs",
    "sweep",
]
