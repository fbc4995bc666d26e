"""Theorem 13: the bounding-box mechanism."""
