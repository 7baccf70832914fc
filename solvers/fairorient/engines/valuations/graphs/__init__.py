"""Shortcuts of goal `always` for orientations of a graph under one notion of envy.

`shortcuts` says in which order they run. Several rest on one lemma. Without chores, and under every such notion,
*an orientation stays fair when a good that is worth 0 to all is taken out of it*: no envy changes, and a drop that
relieved nothing is gone. So a failing valuation of a subgraph, with zeros elsewhere, fails on the graph.
"""
