"""Compiled code. Modules here import only NumPy, numba and each other."""
