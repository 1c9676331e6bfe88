"""Exact numbers: conversions, fields, the zero test and enclosures."""
