"""Rows of cells, from text, a workbook, Parquet or JSON. `shapes.py` says what a table is, and who reads it."""
