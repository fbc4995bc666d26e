"""The automatic prover. `loop` has its table of methods; the kernel checks all that it finds."""
