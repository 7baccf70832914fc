"""A SAT solver whose variables are the signs of linear forms, with an exact simplex that knows which can coexist.

`solver` is its interface. It knows nothing of fairness.
"""
