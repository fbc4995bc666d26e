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
# An ID also selects its parts, and some of those are newer than the release. This program leaves them out,
# but for the exact constants, which the baseline demands.
WITHOUT_PARTS = """
from verify.cli import main
from verify.language import catalogue
catalogue.select = lambda known, ids: [claim for claim in known if claim.id.removesuffix("/exact") in ids]
main()
"""


def seconds(source, cache, arguments, program=("-m", "verify")):
    environment = {**os.environ, "PYTHONPATH": str(source), "MACVERIFY_CACHE": str(cache)}
    with tempfile.TemporaryDirectory() as empty:
        start = time.perf_counter()
        command = [sys.executable, *program, *arguments]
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
        runs = [(*side, arguments) for side in sides]
        if name == f"{CATALOGUE}, --fresh":
            runs.append((*runs[0], ("-c", WITHOUT_PARTS)))
        rounds = [[seconds(*run) for run in runs] for _ in range(3 if "--fresh" in name else 5)]
        new, old, *alone = map(min, zip(*rounds, strict=True))
        print(f"{name}: {new:.2f} s against {old:.2f} s, {new / old:.2f}×", flush=True)
        for taken in alone:
            print(f"  without their newer parts: {taken:.2f} s, {taken / old:.2f}×", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        compare(Path(folder))
