"""Engines that rest on an encoding of the notion, and not on the shape of a graph."""
