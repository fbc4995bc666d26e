"""A timeout or a crash fails one job and no other."""

import os
import time

import verify as v
from tests.support import checked
from verify.checking import proving
from verify.checking.cache import Cache
from verify.checking.workers import Failure, Workers
from verify.engines.solver import decide


def test_a_hang_and_a_crash_leave_the_other_jobs_alone():
    with Workers(2, Cache(None)) as workers:
        hung = workers.submit(None, int, 0.3, time.sleep, 600)
        crashed = workers.submit(None, int, 60, os._exit, 9)
        fine = workers.submit(None, int, 60, abs, -3)
        assert "stopped after 0.3 s" in hung.result().reason
        assert isinstance(crashed.result(), Failure)
        assert fine.result() == 3


def crash_on_777(script):
    return os._exit(9) if "777" in script else decide(script)


def test_a_crash_leaves_one_obligation_unknown(monkeypatch):
    def function(c):
        x = c.locations()
        c.show(v.total(lambda i: x[i]) <= v.total(lambda i: abs(x[i])))

        @c.proof
        def proof(p):
            p.have(c.n > -777)
            p.sum_up(lambda i: x[i] <= abs(x[i]), p.nothing)
            p.have(p.goal(), p.last, p.have(c.n + 1 > 0, p.nothing))

    def rests_on_it(c):
        c.show(c.n > 0)
        c.proof(lambda p: p.have(c.n > 0, p.have(c.n * 777 > 0, p.nothing)))

    monkeypatch.setattr(proving.solver, "decide", crash_on_777)
    assert checked(function).verdict == "proved"
    result = checked(rests_on_it)
    assert result.verdict != "proved"
    assert {step.status for step in result.open_steps} == {"unknown"}
    assert len(result.open_steps) < result.obligations
