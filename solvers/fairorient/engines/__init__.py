"""The algorithms, a folder each, and what they share. `engine.py` says what a folder holds."""
