"""A clause-learning search that knows the fairness rules, with lower bounds from cores. Start at `state`."""
