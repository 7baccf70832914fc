"""JSON. `files.py` finds the values in a file, and `records.py` says what each stands for."""
