"""Algorithms over any ordered field. They never round a number and never expand a weight."""
