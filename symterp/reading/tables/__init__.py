"""Data files: split into rows, laid out as named columns, and read as exact values."""

from symterp.reading.tables.table import Table, read_table

__all__ = ["Table", "read_table"]
