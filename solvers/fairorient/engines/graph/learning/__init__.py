"""Conflict-driven clause learning (CDCL) with the fairness rules built in, and bounds from cores. Start at `state`."""
