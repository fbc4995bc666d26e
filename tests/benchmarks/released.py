"""This checkout beside a release. Run `python -m tests.benchmarks.released [COMMIT [ROUNDS]]` on an idle machine."""

import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.support import ROOT

FALSE_DRAFT = re.search(r"```python\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.S)[1]
TRUE_DRAFT = re.sub(r"<= minimum\((.*)\)\)", r"<= mean([\1]))", FALSE_DRAFT)
COMMANDS = {
    "the README's false claim": ["check", "false.py", "--fresh"],
    "the README's true claim": ["check", "true.py", "--fresh"],
    "check theorem-3 --fresh": ["check", "theorem-3", "--fresh"],
    "--help": ["--help"],
    "the catalogue, with an empty cache": ["check"],
    "the catalogue, cached": ["check"],
}


def seconds(source, cache, arguments):
    environment = {**os.environ, "PYTHONPATH": str(source), "MACVERIFY_CACHE": str(cache)}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "false.py").write_text(FALSE_DRAFT)
        Path(folder, "true.py").write_text(TRUE_DRAFT)
        start = time.perf_counter()
        command = [sys.executable, "-m", "verify", *arguments]
        ended = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
        assert ended.returncode == ("false.py" in arguments), ended.stderr
        return time.perf_counter() - start


def compare(scratch, commit="3e7da14", rounds="5"):
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, check=True, capture_output=True).stdout
    subprocess.run(["tar", "x"], cwd=scratch, input=archive, check=True)
    sides = [(ROOT, scratch / "new cache"), (scratch, scratch / "old cache")]
    for name, arguments in COMMANDS.items():
        times = [
            [seconds(*side, arguments) for side in sides]
            for _ in range(1 if "empty" in name else int(rounds))
        ]
        new, old = map(min, zip(*times, strict=True))
        print(f"{name}: {new:.2f} s against {old:.2f} s, {new / old:.2f}×", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        compare(Path(folder), *sys.argv[1:])
