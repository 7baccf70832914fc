"""What every solve is made of, whichever engines take part. It imports no engine.

An `attempt` holds the findings. `presolve` makes `subproblem`s of it, each with bounds on one of the `costs`, and the
`scheduler` gives turns on them to the `contender`s: in this process, or with a `team` on many.
"""
