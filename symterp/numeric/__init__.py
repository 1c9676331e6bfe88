"""Floating-point callables and source code."""
