"""Floats on the line, in NumPy. `mechanisms.exact` is the reference for everything here."""
