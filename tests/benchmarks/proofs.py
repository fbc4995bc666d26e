"""How long checking takes. Run `python -m tests.benchmarks.proofs` on an idle machine."""

import multiprocessing
import resource
import sys
import tempfile
import time

import z3

from lemmas.mac.theorem_03 import median_is_distance_robust
from tests.support import certified, macverify
from verify.engines.prove.search import find_proof
from verify.engines.smt import small
from verify.exact.certificates import rederived

NAMED = ["theorem-3", "lemma-2", "theorem-5", *(f"claim-{i}" for i in range(16, 22)), "lemma-27"]


def timed(function):
    start = time.perf_counter()
    result = function()
    return time.perf_counter() - start, result


def command(*arguments):
    with tempfile.TemporaryDirectory() as scratch:
        seconds, run = timed(lambda: macverify(*arguments, cwd=scratch))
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


def reach(settles, seconds=20):
    """The largest n such that all sizes up to it are settled in the time."""
    reached = multiprocessing.Value("i", 0)

    def climb():
        while settles(reached.value + 1):
            reached.value += 1

    worker = multiprocessing.get_context("fork").Process(target=climb)
    worker.start()
    worker.join(seconds)
    worker.kill()
    return reached.value


def solvers():
    statement = median_is_distance_robust.statement
    plain_z3(1, 60)  # so that neither side pays for loading its libraries
    find_proof(statement)
    kernel, _ = timed(lambda: certified(rederived(find_proof(statement).derivation)))
    unrolled, status = timed(lambda: plain_z3(6, 60))
    print(
        f"Theorem 3 for every n: {kernel:.3f} s; plain Z3 at n = 6: {unrolled:.1f} s ({status}); "
        f"ratio {unrolled / kernel:.0f}"
    )
    tight = small.tight_parameters(statement, small.QUICK)
    ours = reach(lambda n: small.settle_size(statement, n, False, (("smt", 10**9),), tight) is True)
    plain = reach(lambda n: plain_z3(n, 20) == z3.unsat)
    print(f"n reached in 20 s: {ours} by the small-instance engine, {plain} by plain Z3")


def commands():
    print(f"the ten named results with their parts, --fresh: {command('check', *NAMED, '--fresh'):.1f} s")
    print(
        f"largest of its three processes: {resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024:.0f} MB"
    )
    for _ in range(3):  # a shared machine's speed drifts, so one pair of runs says little
        two, one = (command("check", "--fresh", "--jobs", jobs) for jobs in (2, 1))
        print(
            f"the whole catalogue, --fresh: {two:.0f} s on two workers, {one:.0f} s on one; {one / two:.2f}×"
        )


if __name__ == "__main__":
    for part in sys.argv[1:] or ("commands", "solvers"):
        {"commands": commands, "solvers": solvers}[part]()
