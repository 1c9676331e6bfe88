"""Linear, quadratic and cubic splines."""
