"""Ctrl-C ends a command, and its workers, while the solver is at work."""

import os
import signal
import subprocess
import sys
import time

import psutil
import pytest

from tests.support import macverify

CLAIM = """
import time
from pathlib import Path
import z3
import verify as v

def stall(*_):
    Path("busy").touch()
    time.sleep(600)

if Path("stall").exists():
    z3.Solver.check = stall

@v.claim("square")
def square(c):
    t = c.real("t")
    c.show(t <= c.constant(1) * abs(t))
"""


@pytest.mark.long
@pytest.mark.parametrize(
    "command",
    [
        "check draft.py --fresh",
        "bounds draft.py --fresh",
        "falsify draft.py --out found",
        "audit draft.py",
        "export draft.py --to coq --out coq",
        "show draft.py --script",
        "replay reports/certificates/square.json draft.py",
    ],
    ids=lambda command: command.split()[0],
)
def test_ctrl_c_ends_the_command(tmp_path, monkeypatch, command):
    (tmp_path / "draft.py").write_text(CLAIM)
    if command.startswith("replay"):
        macverify("check", "draft.py", cwd=tmp_path)
    monkeypatch.setenv("MACVERIFY_CACHE", str(tmp_path / "cache"))
    (tmp_path / "stall").touch()
    run = subprocess.Popen(
        [sys.executable, "-m", "verify", *command.split()],
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background shell ignores it
    )
    while not (tmp_path / "busy").exists():
        assert run.poll() is None, run.stderr.read()
        time.sleep(0.02)
    workers = psutil.Process(run.pid).children()
    os.killpg(run.pid, signal.SIGINT)
    said = run.communicate(timeout=50)[1]
    assert (run.returncode, "Traceback" in said) == (130, False)
    assert workers
    assert not any(worker.is_running() for worker in workers)
