"""`check --deep` looks further and resumes, here or on a cluster."""

import json
import os
import socket
import sys
import time

import pytest

import verify as v
from tests.support import checked, macverify, stated
from verify.checking import long_search as deep
from verify.checking.cache import Cache
from verify.checking.checker import run
from verify.checking.engines import Engines
from verify.checking.executors import ClusterExecutor
from verify.checking.settings import Settings
from verify.checking.tasks import completed
from verify.checking.workers import Workers
from verify.engines.smt.small import Scope
from verify.errors import UsageError
from verify.runtime.processes import LocalExecutor


@v.claim("triangle", space=v.Line)
def triangle(c):
    x = c.locations()
    c.show(v.total(lambda i: x[i]) <= v.total(lambda i: abs(x[i])))


@pytest.fixture(autouse=True)
def few_seeds(monkeypatch):
    monkeypatch.setattr(deep, "SEEDS", 3)


def test_the_report_states_the_scope_reached():
    reach = checked(triangle, deep=True).cross_checks
    assert "n ≤ 8, or any n on up to" in reach["Z3"]
    assert reach["deep search"].startswith("3 of 3 more seeds")


def test_a_sweep_finds_what_lies_past_the_first_scope():
    def function(c):
        c.locations()
        c.show(c.n < 7)

    claim = stated(function)
    with Workers(2, Cache(None)) as workers:
        wide = completed(deep.widened(Engines(workers, 60), claim, Scope(4)))
    assert wide.failure


@pytest.mark.long
def test_an_interrupted_fresh_sweep_resumes(tmp_path, monkeypatch):
    monkeypatch.setenv("MACVERIFY_CACHE", str(tmp_path))
    submit, started = LocalExecutor.submit, []
    monkeypatch.setattr(LocalExecutor, "submit", lambda *args: started.append(1) or submit(*args))

    def interrupt(done, total):
        if done >= 5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run([triangle], Settings(fresh=True, deep=True), interrupt)
    started.clear()
    resumed, left = run([triangle], Settings(deep=True)), len(started)
    started.clear()
    assert run([triangle], Settings(fresh=True, deep=True)) == resumed
    assert 0 < left <= len(started) - 5


@pytest.fixture(scope="module")
def scheduler():
    from distributed import LocalCluster

    # Dask serves its health pages even with no dashboard, so those are kept on the loopback too.
    loopback = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(
        host="127.0.0.1",
        n_workers=1,
        threads_per_worker=2,
        dashboard_address=None,
        scheduler_kwargs=loopback,
    ) as cluster:
        yield cluster.scheduler_address


@pytest.mark.long
def test_a_cluster_gives_the_same_result(scheduler, monkeypatch):
    monkeypatch.setattr(deep, "LIMITS", {"agents": 5, "sites": 0})
    submit, sent = ClusterExecutor.submit, []
    monkeypatch.setattr(ClusterExecutor, "submit", lambda *args: sent.append(1) or submit(*args))

    def claim(c):
        c.locations()
        c.show(c.n > 0)

    assert checked(claim, deep=True, scheduler=scheduler) == checked(claim, deep=True)
    assert len(sent) > deep.SEEDS


@pytest.mark.long
def test_the_command_takes_a_scheduler(scheduler, tmp_path):
    ended = macverify(
        "check", "claim-17/size-of-t", "--fresh", "--scheduler", scheduler, "--json", cwd=tmp_path
    )
    assert (ended.returncode, json.loads(ended.stdout)["claims"][0]["verdict"]) == (0, "refuted")


def test_a_hang_or_a_crash_on_a_cluster_fails_one_job(scheduler):
    with Workers(1, Cache(None), scheduler=scheduler) as workers:
        hung = workers.submit(None, int, 0.5, time.sleep, 600, spread=True)
        crashed = workers.submit(None, int, 60, os._exit, 9, spread=True)
        assert "stopped after 0.5 s" in hung.result().reason
        assert "exit code 9" in crashed.result().reason
        assert workers.submit(None, int, 60, abs, -3, spread=True).result() == 3


def test_a_cluster_with_other_code_is_refused(scheduler, monkeypatch):
    monkeypatch.setattr("verify.checking.executors.installation_digest", lambda: "other")
    with (
        Workers(1, Cache(None), scheduler=scheduler) as workers,
        pytest.raises(UsageError, match="other code"),
    ):
        workers.submit(None, int, 60, abs, -3, spread=True).result()


def test_a_silent_scheduler_is_a_clear_error(monkeypatch):
    monkeypatch.setattr("verify.checking.executors.CONNECT_SECONDS", 0.3)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))  # ours, and not listening
        with pytest.raises(UsageError, match="No dask scheduler answers"):
            checked(triangle, scheduler=f"tcp://127.0.0.1:{closed.getsockname()[1]}")


def test_missing_dask_is_a_clear_error(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(UsageError, match=r"pip install .*\[dask\]"):
        checked(triangle, scheduler="unused")
