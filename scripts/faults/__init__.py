"""The faults that scripts/chaos.py inflicts."""
