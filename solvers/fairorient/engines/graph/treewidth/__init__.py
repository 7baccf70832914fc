"""A DP over a tree decomposition. `layout` defines its tables, and is the file to read first.

From the outside in: `driver` and `subsidies` ask; `debts` splits a question into `cases`; `plan` finds a
`schedule` of steps by `elimination`; `program` drives the `machine` through them, and shares large ones as `chunks`.
A `step` makes its rows by `pairs` or `join`, within `limits`, and thins them by `dominance` or adds up their `counts`.
"""
