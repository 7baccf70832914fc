"""The exact search of the goals `always` and `worst`: it covers all valuations with assignments that are fair there.

A valuation that no assignment so far covers is sought by `signs`. Either it has a fair assignment, which then joins
the others, or it is a counterexample. `formula` says when an assignment is unfair, `search` is that loop, and `cubes`
cuts it into parts for many processes.
"""
