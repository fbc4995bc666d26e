"""Theorem 5: balanced k-medians are robust."""
