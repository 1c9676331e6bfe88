"""Rigorous error terms, bounds and maxima."""
