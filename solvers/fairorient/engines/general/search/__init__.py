"""The general search: clause learning on integer variables, led by a draft. It knows nothing of fairness.

`state` says what a program is. `cores` and `relaxation.branching` are the two ways in which it minimises.
"""
