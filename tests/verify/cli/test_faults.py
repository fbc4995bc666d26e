"""A fault gives a clear message or an `unknown`, leaves no process behind, and leaves the last report whole."""

import errno
import json
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from tests.support import ROOT, macverify, snapshot
from verify.errors import UsageError
from verify.runtime import files

CLAIM = """
import os, time
from pathlib import Path
import verify as v

os.register_at_fork(after_in_child=lambda: {in_worker})

@v.claim("{id}", space=v.Line)
def false(c):
    c.locations()
    c.show({show})
"""


def claims(folder, id="draft", least=1, in_worker="None", show=None):
    show = show or f"c.n > {least}"
    (folder / f"{id}.py").write_text(CLAIM.format(id=id, show=show, in_worker=in_worker))
    return f"{id}.py"


def start(folder, *arguments, **options):
    command = [sys.executable, "-m", "verify", "check", *arguments]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen(command, cwd=folder, start_new_session=True, **pipes, **options)


def verdicts(folder):
    return {c["id"]: c["verdict"] for c in json.loads((folder / "reports/report.json").read_text())["claims"]}


def eventually(condition):
    for _ in range(1200):
        if condition():
            return True
        time.sleep(0.05)
    return False


def ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.fixture
def reported(tmp_path):
    macverify("check", claims(tmp_path), cwd=tmp_path)
    assert verdicts(tmp_path) == {"draft": "refuted"}
    return tmp_path


def test_ctrl_c_does_not_reach_a_worker_that_is_still_starting(tmp_path):
    heed = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)  # a background shell ignores it
    run = start(tmp_path, claims(tmp_path, in_worker="os.kill(os.getpid(), 2)"), preexec_fn=heed)
    _, said = run.communicate(timeout=60)
    assert "Traceback" not in said
    assert verdicts(tmp_path) == {"draft": "refuted"}


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_signal_leaves_no_worker_and_the_last_report(reported, number):
    before = snapshot(reported / "reports")
    hang = "setattr(v.engines.sampling.search.Search, 'explore', lambda _: (Path('busy').touch(), time.sleep(90)))"
    heed = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)  # a background shell ignores it
    run = start(reported, claims(reported, least=2, in_worker=hang), preexec_fn=heed)
    assert eventually((reported / "busy").exists)
    workers = psutil.Process(run.pid).children(recursive=True)
    (os.killpg if number == signal.SIGINT else os.kill)(run.pid, number)
    _, said = run.communicate(timeout=60)
    assert workers
    assert eventually(lambda: all(map(ended, workers)))
    assert snapshot(reported / "reports") == before
    assert "Traceback" not in said
    if number != signal.SIGKILL:
        assert (run.returncode, "to resume" in said) == (128 + number, True)


def test_the_memory_cap_gives_unknown(tmp_path):
    grow = (
        "setattr(v.engines.sampling.search.Search, 'explore', lambda _: (b'x' * (400 << 20), time.sleep(90)))"
    )
    beyond_proof = claims(tmp_path, in_worker=grow, show="c.n**2 != 2 * c.k**2")
    run = macverify("check", beyond_proof, "--memory", 200, "--json", cwd=tmp_path)
    (result,) = json.loads(run.stdout)["claims"]
    assert (run.returncode, result["verdict"]) == (1, "unknown")
    assert "raise --memory" in result["reason"]


def test_a_full_disk_leaves_the_last_report_and_its_witnesses(reported):
    import resource

    before = snapshot(reported / "reports")
    room = (reported / "reports/report.json").stat().st_size - 100  # enough for the witness alone
    limit = lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}
    run = start(reported, claims(reported, least=2), preexec_fn=limit, env=environment)
    _, said = run.communicate(timeout=120)
    assert (run.returncode, "free space" in said, "Traceback" in said) == (2, True, False)
    assert snapshot(reported / "reports") == before


def test_a_file_in_the_folders_place_is_refused(tmp_path):
    (tmp_path / "reports").write_text("mine")
    run = macverify("check", claims(tmp_path), cwd=tmp_path)
    assert (run.returncode, (tmp_path / "reports").read_text()) == (2, "mine")
    assert "is a file, not a folder" in run.stderr


def test_a_read_only_subfolder_changes_no_file(tmp_path, monkeypatch):
    files.write_together(tmp_path, {"a": "old", "sub/b": "old"})
    before = snapshot(tmp_path)
    monkeypatch.setattr(os, "access", lambda path, mode: Path(path).name != "sub")
    with pytest.raises(UsageError, match="read-only"):
        files.write_together(tmp_path, {"a": "new", "sub/b": "new"})
    assert snapshot(tmp_path) == before


@pytest.mark.parametrize("fault", [KeyboardInterrupt(), OSError(errno.EIO, "lost")])
def test_an_interrupted_swap_is_completed(tmp_path, monkeypatch, fault):
    move, faults = shutil.move, [None, fault]

    def faulty(*paths):
        if faults and (error := faults.pop(0)):
            raise error
        move(*paths)

    monkeypatch.setattr(shutil, "move", faulty)
    with pytest.raises((KeyboardInterrupt, UsageError)):
        files.write_together(tmp_path, {"a": "new", "b": "new"})
    assert (tmp_path / "b").exists() == isinstance(fault, KeyboardInterrupt)
    with files.locked(tmp_path):
        assert snapshot(tmp_path) == {tmp_path / "a": b"new", tmp_path / "b": b"new"}


def has_open(run, path):
    return str(path) in map(os.path.realpath, Path(f"/proc/{run.pid}/fd").iterdir())


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_two_runs_on_one_folder_both_survive(tmp_path):
    with files.locked(tmp_path / "reports"):
        runs = [start(tmp_path, claims(tmp_path, id)) for id in ("one", "two")]
        waiting = lambda: all(has_open(run, tmp_path / "reports") for run in runs)
        assert eventually(waiting)
        assert not snapshot(tmp_path / "reports")
    assert not any("Traceback" in run.communicate(timeout=60)[1] for run in runs)
    assert verdicts(tmp_path) == {"one": "refuted", "two": "refuted"}
    assert not list((tmp_path / "reports").rglob(".*"))


def test_a_damaged_cache_changes_nothing(tmp_path, monkeypatch):
    monkeypatch.setenv("MACVERIFY_CACHE", str(tmp_path / "cache"))
    check = lambda: macverify("check", claims(tmp_path, least=0), "--json", cwd=tmp_path)
    first = check()
    entries = sorted((tmp_path / "cache").glob("*/*"))
    assert len(entries) > 2
    for position, entry in enumerate(entries):
        entry.write_bytes([b"\xff\x00", entry.read_bytes()[:-9], b'["", {}]'][position % 3])
    second = check()
    assert (second.returncode, second.stdout) == (0, first.stdout)


@pytest.mark.long
@pytest.mark.parametrize(
    ("changed", "edit"),
    [
        ("mechanisms/exact/line.py", "EDITED = True"),
        ("lemmas/definitions.py", "wrong = lambda x, y: count(lambda i: y[i] != x[i])"),
    ],
)
def test_a_changed_mechanism_or_definition_is_not_answered_from_the_cache(
    tmp_path, monkeypatch, changed, edit
):
    for package in ("verify", "mechanisms", "lemmas"):
        shutil.copytree(ROOT / package, tmp_path / package)
    monkeypatch.setenv("MACVERIFY_CACHE", str(tmp_path / "cache"))

    def entries():
        assert macverify("check", "claim-17/size-of-t", cwd=tmp_path).returncode == 0
        return len(list((tmp_path / "cache").glob("*/*")))

    first = entries()
    assert entries() == first
    with (tmp_path / changed).open("a") as file:
        file.write(f"\n{edit}\n")
    assert entries() >= first + 2  # the run, and its search
