"""Claims about inner products of several points, decided by one semidefinite programme over their Gram matrix."""
