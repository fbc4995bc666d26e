"""Concrete instances, and exact arithmetic on them."""
