"""Depth-first search over the owners of a few goods, in a full table of agents by goods."""
