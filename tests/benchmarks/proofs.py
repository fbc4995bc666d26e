"""How long checking takes. Run `python -m tests.benchmarks.proofs` on an idle machine."""

import resource
import tempfile
import time

import z3

from lemmas.mac.theorem_03 import median_is_distance_robust
from tests.support import certified, macverify
from verify import Proof
from verify.checking.proving import written_proof

NAMED = ["theorem-3", "lemma-2", "theorem-5", *(f"claim-{i}" for i in range(16, 22)), "lemma-27"]


def timed(function):
    start = time.perf_counter()
    result = function()
    return time.perf_counter() - start, result


def command(*arguments):
    with tempfile.TemporaryDirectory() as folder:
        seconds, run = timed(lambda: macverify(*arguments, cwd=folder))
    assert run.returncode == 0, run.stderr
    return seconds


def plain_z3(n, seconds):
    """Theorem 3 on the line for n agents, written directly in Z3, with δ = w/n for each w to keep it linear."""
    x, y = z3.RealVector("x", n), z3.RealVector("y", n)
    m, h = z3.Reals("m h")
    cost = lambda points, f: z3.Sum([z3.Abs(p - f) for p in points])
    wrong = z3.Sum([z3.If(a != b, 1, 0) for a, b in zip(x, y, strict=True)])
    solver = z3.Solver()
    solver.set(timeout=int(seconds * 1000))
    solver.add([cost(x, m) <= cost(x, p) for p in x] + [cost(y, h) <= cost(y, p) for p in y])
    solver.add(
        z3.Or([z3.And(wrong <= w, z3.Abs(m - h) * (n - 2 * w) > 2 * cost(x, m)) for w in range((n + 1) // 2)])
    )
    return solver.check()


def main():
    print(f"the ten named results with their parts, --fresh: {command('check', *NAMED, '--fresh'):.1f} s")
    largest = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
    print(f"largest of its three processes: {largest:.0f} MB")
    kernel, _ = timed(lambda: certified(written_proof(Proof(median_is_distance_robust.statement))))
    unrolled, status = timed(lambda: plain_z3(6, 60))
    print(f"Theorem 3 for every n: {kernel:.3f} s; plain Z3 at n = 6: {unrolled:.1f} s ({status})")
    print(f"ratio: {unrolled / kernel:.0f}")


if __name__ == "__main__":
    main()
