"""Goal `always`: whether a graph has a complete fair orientation under every valuation.

`portfolio.always` says in which order the searches here run. Several rest on one lemma. Without chores, and under
every notion, *an orientation stays fair when a good that is worth 0 to all is taken out of it*: no envy changes, and
a drop that relieved nothing is gone. So a failing valuation of a subgraph, with zeros elsewhere, fails on the graph.
"""

from fairorient.core.engine import Engine

ENGINE = Engine(
    name="always",
    module="fairorient.engines.valuations.always.driver",
    notions=("ef", "ef1", "efx", "efx-plus", "efx-chores", "efx-all"),
    goals=("always",),
    chores=True,
)
