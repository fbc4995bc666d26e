"""Theorem 12: Algorithm 6 is strategyproof, with ratio 3.6 + O(δ)."""
