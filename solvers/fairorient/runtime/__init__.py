"""What every engine runs on: numba's plumbing, budgets, and the seam to the workers. It knows nothing of fairness."""
