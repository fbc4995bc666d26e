"""Linear and semidefinite programmes in floating point. This is where HiGHS and Clarabel are called.

Their limits are counts of pivots, nodes and iterations, so an answer does not depend on the machine's load.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from verify.runtime.overruns import note_overrun

MAX_PIVOTS, MAX_NODES, MAX_ITERATIONS = 20_000, 200, 40
STALLED_SECONDS = 10  # a guard: in numerical trouble, HiGHS can go round without counting a pivot
Entries = Sequence[tuple[float, int, int]]  # of a sparse matrix: value, row and column


class Optimum(NamedTuple):
    """`x` is None if the programme has no solution, or none was found."""

    x: Any
    value: float
    pivots: int


def sparse(entries: Entries, rows: int, columns: int) -> Any:
    """The matrix with these entries."""
    from scipy.sparse import csc_matrix

    values, *places = zip(*entries, strict=True)
    return csc_matrix((values, tuple(places)), shape=(rows, columns))


def minimise(
    costs: Any,
    *,
    at_most: tuple[Any, Any] = (None, None),
    equal: tuple[Any, Any] = (None, None),
    bounds: Any = (0, None),
    whole: bool = False,
    pivots: int = MAX_PIVOTS,
) -> Optimum:
    """The least costs·x. Each constraint is a matrix and the values that its product with x is held to."""
    from scipy.optimize import linprog

    options: dict[str, Any] = (
        {"presolve": False, "mip_max_nodes": MAX_NODES} if whole else {"maxiter": pivots}
    )
    options["time_limit"] = STALLED_SECONDS
    method = "highs" if whole else "highs-ds"
    solved = linprog(
        costs, *at_most, *equal, bounds, method, options=options, integrality=1 if whole else None
    )
    if "Time limit" in solved.message:
        note_overrun()
        return Optimum(None, 0, pivots)
    return Optimum(solved.x if solved.status == 0 or whole else None, solved.fun, max(solved.nit, 0))


def inside_cones(
    matrix: Any, target: Any, zeros: int, signs: int, blocks: Sequence[int], tolerance: float = 1e-8
) -> Any:
    """An x for which target − matrix·x is so many zeros, numbers that are not negative, and semidefinite blocks."""
    import clarabel
    import numpy as np
    from scipy.sparse import csc_matrix

    cones = [clarabel.ZeroConeT(zeros), clarabel.NonnegativeConeT(signs)]
    cones += map(clarabel.PSDTriangleConeT, blocks)
    settings, size = clarabel.DefaultSettings(), matrix.shape[1]
    settings.verbose, settings.max_threads, settings.max_iter = False, 1, MAX_ITERATIONS
    settings.tol_feas = settings.tol_gap_abs = settings.tol_gap_rel = tolerance
    solver = clarabel.DefaultSolver(csc_matrix((size, size)), np.zeros(size), matrix, target, cones, settings)
    return np.array(solver.solve().x)
