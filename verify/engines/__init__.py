"""Engines propose proofs and instances. The kernel and the evaluator have the last word."""
