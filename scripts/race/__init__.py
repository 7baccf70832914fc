"""The tasks and the peer that the solver benchmarks use."""
