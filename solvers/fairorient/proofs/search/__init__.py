"""The prover's search: clause learning on the checker's formula, which logs the hints that the checker needs."""
