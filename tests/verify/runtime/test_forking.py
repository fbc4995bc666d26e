"""A check works whatever its caller has been doing, and wherever it runs."""

import subprocess
import sys

import pytest

from tests.support import ROOT

CHECK = """
import multiprocessing, sys, threading, time, warnings
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing.pool import Pool
import verify as v
from verify.checking.settings import Settings

def verdict(bound):
    @v.claim("square")
    def square(c):
        t = c.real("t")
        c.show(t * t + 1 >= bound * t)
    return v.check(square, jobs=1, fresh=True)["square"].verdict, multiprocessing.current_process().daemon

def in_worker(function):
    with Settings(fresh=True, jobs=1).workers() as workers:
        return workers.submit(None, int, 20, function).result()
"""
AFTER_HIGHS = """
from scipy.optimize import milp
def solve():
    warnings.simplefilter("ignore")
    rows = [[3, 5, 7, 4], [5, 2, 6, 9]], 0, [23, 31]
    return round(milp([-4, -5, -9, -7], integrality=[1] * 4, constraints=rows, options={"threads": 4}).fun)
print(solve() == in_worker(solve))
"""
DURING_AN_IMPORT = """
began = threading.Event()
threading.Thread(target=__import__, args=["slow"]).start()
began.wait()
def read():
    return __import__("slow").VALUE
print(in_worker(read))
"""
WHILE_A_CLAIM_IS_BUILT = """
from verify.language.claims import Claim
began, end = threading.Event(), threading.Event()
waiting = Claim("waiting", v.Line, lambda c: (began.set(), end.wait(), c.show(c.n > 0)))
builder = threading.Thread(target=lambda: waiting.statement)
builder.start()
began.wait()
def build():
    return len(Claim("other", v.Line, lambda c: c.show(c.n > 0)).statement.conclusions)
built = in_worker(build)
end.set()
builder.join()
print(built)
"""


def printed(folder, script):
    (folder / "script.py").write_text(f"import sys; sys.path.append({str(ROOT)!r})\n{CHECK}{script}")
    run = subprocess.run(
        [sys.executable, "script.py"], cwd=folder, capture_output=True, text=True, timeout=300
    )
    assert run.returncode == 0, run.stderr
    return run.stdout.strip()


def test_a_worker_can_use_highs_after_its_caller(tmp_path):
    assert printed(tmp_path, AFTER_HIGHS) == "True"


def test_a_worker_is_not_left_with_half_of_another_threads_import(tmp_path):
    (tmp_path / "slow.py").write_text("import __main__, time\n__main__.began.set()\ntime.sleep(2)\nVALUE = 7")
    assert printed(tmp_path, DURING_AN_IMPORT) == "7"


def test_a_worker_is_not_left_with_another_threads_lock(tmp_path):
    assert printed(tmp_path, WHILE_A_CLAIM_IS_BUILT) == "1"


@pytest.mark.long
@pytest.mark.parametrize(
    ("pool", "daemonic"),
    [
        ("Pool(1)", True),
        ("multiprocessing.get_context('spawn').Pool(1)", True),
        ("ProcessPoolExecutor(1)", False),
        ("ThreadPoolExecutor(2)", False),
    ],
)
def test_a_check_runs_in_a_pools_worker(tmp_path, pool, daemonic):
    script = f"if __name__ == '__main__':\n  with {pool} as pool: print(list(pool.map(verdict, [2, 3])))"
    assert printed(tmp_path, script) == str([("proved", daemonic), ("refuted", daemonic)])
