"""Formats that are made for graphs, a module each."""
