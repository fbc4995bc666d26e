"""The geometric median beside hdmedians: time, peak memory and scaling.

hdmedians needs NumPy 1.26, so it gets an environment of its own:

    python -m venv /tmp/hdmedians
    /tmp/hdmedians/bin/pip install numpy==1.26.4 'cython<3' 'setuptools<70' wheel
    /tmp/hdmedians/bin/pip install --no-build-isolation hdmedians
    python -m tests.benchmarks.geometric_median /tmp/hdmedians/bin/python

Times are processor time, the best of interleaved runs on the same data. hdmedians runs with its defaults.
"""

import argparse
import json
import math
import shutil
import subprocess
import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np

from mechanisms.euclid.median import geometric_median
from mechanisms.euclid.norms import distances

ROUNDS = 3
PEER = """
import json, sys, time
import hdmedians, numpy
x = numpy.load(sys.argv[1])
hdmedians.geomedian(x[:100], axis=0)
start = time.process_time()
point = hdmedians.geomedian(x, axis=0)
print(json.dumps([time.process_time() - start, list(point)]))
"""


def with_outliers(n, d):
    """A normal cloud, with 5% of the points moved 1000 along every axis."""
    random = np.random.default_rng(0)
    x = random.normal(size=(n, d))
    x[random.choice(n, n // 20, replace=False)] += 1000
    return x


def has_peer(python):
    if not python or not shutil.which(python):
        return False
    return subprocess.run([python, "-c", "import hdmedians"], capture_output=True).returncode == 0


def measure(n, d, python):
    x = with_outliers(n, d)
    tracemalloc.start()
    point, gap = geometric_median(x, None)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    ours = theirs = math.inf
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "points.npy")
        np.save(file, x)
        for _ in range(ROUNDS):
            start = time.process_time()
            geometric_median(x, None)
            ours = min(ours, time.process_time() - start)
            if python:
                seconds, other = json.loads(subprocess.check_output([python, "-c", PEER, file]))
                theirs = min(theirs, seconds)
    print(
        f"n={n} d={d}: {ours * 1000:.1f} ms, relative gap {gap / distances(x, point).sum():.1e} (target 1e-12)"
    )
    print(f"  peak memory {peak / x.nbytes:.1f}× the input (target 20×)")
    if python:
        print(
            f"  {ours / theirs:.2f}× the {theirs * 1000:.1f} ms of hdmedians (target {0.33 if d == 2 else 1}×), "
            f"whose point is {math.dist(point, other):.0e} away"
        )
    return ours


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("python", nargs="?", help="an interpreter that has hdmedians")
    python = parser.parse_args().python
    if not has_peer(python):
        print("Skipping hdmedians: name an interpreter that has it (see --help).")
        python = None
    small, large = measure(10**5, 2, python), measure(10**6, 2, python)
    print(f"ten times the points: {large / small:.1f}× the time (target 15×)")
    measure(10**5, 50, python)


if __name__ == "__main__":
    main()
