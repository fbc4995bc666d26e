"""Medians that have to be searched for: exactly on small inputs, locally in R^d."""
