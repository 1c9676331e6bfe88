"""Hermite interpolation: a polynomial with given values and derivatives."""
