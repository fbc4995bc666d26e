"""Floating-point geometry in R^d, on validated NumPy arrays of shape (n, d)."""
