"""The goals that range over all valuations of a graph."""
