"""Branch and cut on the general search: its linear relaxation, solved in floating point and used in integers.

Floating point only proposes multipliers for rows. `combination` and `rounding` add those rows up exactly, so an error
in the simplex method can cost time and never an answer.
"""
