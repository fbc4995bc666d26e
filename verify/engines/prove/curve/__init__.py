"""What the prover knows of exp and log. Both are read as points of one curve, the graph of exp."""
