"""Goal `sweep`: the minimum charity under each valuation from a finite set. `portfolio.sweep` shares out the work."""
