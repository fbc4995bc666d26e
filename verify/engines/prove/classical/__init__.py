"""Sums over n by the classical inequalities: Cauchy–Schwarz, Hölder, Chebyshev and tangents."""
