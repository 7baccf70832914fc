"""Linear constraints in OR-Tools' CP-SAT, which need no encoding however large the values are."""
