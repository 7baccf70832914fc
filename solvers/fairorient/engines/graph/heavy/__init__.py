"""Whether a simple graph has an EF orientation, in 2^k steps for k goods worth more than 1."""
