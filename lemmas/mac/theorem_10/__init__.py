"""Theorem 10: Algorithm 5 is robust on unbalanced instances."""
