"""Goal `sweep`: the minimum charity under each valuation from a finite set. `driver` shares out the work."""
