"""Depth-first search through the orientations: `tiny` in one compiled call, and `backtracking` in turns."""
