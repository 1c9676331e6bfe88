"""Exact interpolation and data fitting that shows its work."""

__version__ = "1.0.0"
