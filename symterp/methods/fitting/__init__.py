"""Least squares: exact where the model is linear in its parameters, certified where it is not."""
