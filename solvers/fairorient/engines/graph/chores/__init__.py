"""Chores on simple graphs in linear time, after Hsu and King (arXiv 2501.13481). Start at `driver`."""
