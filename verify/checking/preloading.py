"""What a process that checks again and again loads once, so that the workers which it forks start with it."""

from __future__ import annotations

from importlib import import_module

from verify.engines.smt import solver

MODULES = (
    "flint",
    "numpy.random",
    "verify.engines.numeric.reals",
    "verify.engines.numeric.violations",
    "verify.engines.prove.loop",
    "verify.engines.prove.reals",
    "verify.engines.prove.theories",
)


def preload() -> None:
    """Each of these takes longer than the check of an easy claim."""
    for name in MODULES:
        import_module(name)
    solver.prepare()
