"""Theorem 9: the expected cost of Algorithm 4."""
