"""Theorem 6: Algorithm 1, for one facility in R^d."""
