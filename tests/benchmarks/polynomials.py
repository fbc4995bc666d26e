"""Our rational functions beside SymPy's and FLINT's, on the sums and products that replaying the families takes.

Run `python -m tests.benchmarks.polynomials`.
"""

import json
import operator
import os
import subprocess
import sys
import time
from functools import partial
from unittest.mock import patch

from tests.support import ROOT
from verify.cli.bundled import selection
from verify.exact.rational_functions import RationalFunction
from verify.exact.replay import replay

os.environ["SYMPY_GROUND_TYPES"] = "python"  # or SymPy would itself use FLINT


def seconds(work):
    start = time.process_time()
    work()
    return time.process_time() - start


def import_seconds(module):
    script = f"import time, verify; t = time.process_time(); import {module}; print(time.process_time() - t)"
    return min(float(subprocess.check_output([sys.executable, "-c", script])) for _ in range(3))


def recorded(work):
    """Each sum and product that the work takes, with its operands."""
    log = []

    def spy(name):
        method = getattr(RationalFunction, name)

        def call(a, b):
            log.append((getattr(operator, name), a, b))
            return method(a, b)

        return patch.object(RationalFunction, name, call)

    with spy("__add__"), spy("__mul__"):
        work()
    return log


def parts(value):
    return (value.above, value.below) if isinstance(value, RationalFunction) else ((value,), (1,))


def with_sympy(log):
    from sympy import QQ, field

    functions, t = field("t", QQ)

    def lifted(value):
        above, below = (sum((QQ(c) * t**i for i, c in enumerate(p)), functions.zero) for p in parts(value))
        return above / below

    return [(op, lifted(a), lifted(b)) for op, a, b in log]


def with_flint(log):
    """FLINT's Python package has polynomials, but no quotients of them."""
    from flint import fmpq, fmpq_poly

    def lifted(value):
        return [fmpq_poly([fmpq(c.numerator, c.denominator) for c in p]) for p in parts(value)]

    def combined(op, a, b):
        above = a[0] * b[0] if op is operator.mul else a[0] * b[1] + b[0] * a[1]
        below = a[1] * b[1]
        divisor = above.gcd(below)
        return above // divisor, below // divisor

    return [(partial(combined, op), lifted(a), lifted(b)) for op, a, b in log]


def main():
    claims = {claim.id: claim for claim in selection(None).known}
    stored = (json.loads(path.read_text()) for path in (ROOT / "reports/counterexamples").rglob("*.json"))
    families = [(claims[w["claim"]].statement, w) for w in stored if "family" in w]
    replays = lambda: [replay(*family) for family in families]
    log = recorded(replays)
    whole = min(seconds(replays) for _ in range(3))
    print(f"{len(families)} families replay in {1000 * whole:.0f} ms, with {len(log):,} sums and products")
    for name, steps in (("verify", log), ("sympy", with_sympy(log)), ("flint", with_flint(log))):
        best = min(seconds(lambda steps=steps: [op(a, b) for op, a, b in steps]) for _ in range(3))
        print(f"{name}: {1000 * best:.0f} ms, and {1000 * import_seconds(name):.0f} ms to import")


if __name__ == "__main__":
    main()
