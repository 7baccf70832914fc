"""Goal `always`: whether a graph has a complete fair orientation under every valuation.

`driver` says in which order the searches here run. Several rest on one lemma. Without chores, and under
every notion, *an orientation stays fair when a good that is worth 0 to all is taken out of it*: no envy changes, and
a drop that relieved nothing is gone. So a failing valuation of a subgraph, with zeros elsewhere, fails on the graph.
"""
