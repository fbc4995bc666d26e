"""This checkout beside the released commit. Run `python -m tests.benchmarks.released` on an idle machine."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.support import ROOT

RELEASED = "f4929e6"
CATALOGUE = "the released claims"
COMMANDS = {
    f"{CATALOGUE}, --fresh": ["check", "--fresh"],
    f"{CATALOGUE}, cached": ["check"],
    "check theorem-3 --fresh": ["check", "theorem-3", "--fresh"],
    "--help": ["--help"],
}


def seconds(source, cache, arguments):
    environment = {**os.environ, "PYTHONPATH": str(source), "MACVERIFY_CACHE": str(cache)}
    with tempfile.TemporaryDirectory() as empty:
        start = time.perf_counter()
        command = [sys.executable, "-m", "verify", *arguments]
        subprocess.run(command, cwd=empty, env=environment, check=True, capture_output=True)
        return time.perf_counter() - start


def released_ids(source):
    command = [sys.executable, "-m", "verify", "list", "--json"]
    environment = {**os.environ, "PYTHONPATH": str(source)}
    listed = subprocess.run(command, cwd=source, env=environment, check=True, capture_output=True).stdout
    return [claim["id"] for claim in json.loads(listed)["claims"]]


def compare(scratch):
    archive = subprocess.run(["git", "archive", RELEASED], cwd=ROOT, check=True, capture_output=True).stdout
    subprocess.run(["tar", "x"], cwd=scratch, input=archive, check=True)
    sides = [(ROOT, scratch / "new cache"), (scratch, scratch / "old cache")]
    ids = released_ids(scratch)
    for side in sides:
        seconds(*side, ["check", *ids])  # fills the cache, and compiles the source
    for name, flags in COMMANDS.items():
        arguments = [*flags, *ids] if name.startswith(CATALOGUE) else flags
        rounds = [[seconds(*side, arguments) for side in sides] for _ in range(2 if "--fresh" in name else 5)]
        new, old = map(min, zip(*rounds, strict=True))
        print(f"{name}: {new:.2f} s against {old:.2f} s, {new / old:.2f}×", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        compare(Path(folder))
