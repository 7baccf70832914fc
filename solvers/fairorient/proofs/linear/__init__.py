"""Proofs by cutting planes, for the checker's `Proof`: the general search keeps a log, which is trimmed and written."""
