"""A limit on CPU time ends a worker that ignores it."""

import math
import os
import time

from verify.checking.cache import Cache
from verify.checking.workers import Workers
from verify.runtime import clock
from verify.runtime.clock import cpu_limit, seconds_left


def test_an_inner_limit_cannot_extend_an_outer_one():
    with cpu_limit(100):
        with cpu_limit(1000):
            assert seconds_left() <= 100
        with cpu_limit(0):
            assert seconds_left() <= 0
        assert seconds_left() > 0
    assert seconds_left() == math.inf


def spin(inside, after):
    clock.GRACE = 0.1
    with cpu_limit(0.1):
        while inside:
            pass
    end = time.process_time() + after
    while time.process_time() < end:
        pass
    return 1


def test_a_worker_is_ended_only_while_it_is_past_a_limit():
    with Workers(1, Cache(None)) as workers:
        assert "past its budget" in workers.submit(None, int, 60, spin, True, 0).result().reason
        assert workers.submit(None, int, 60, spin, False, 0.4).result() == 1


def test_a_worker_keeps_its_linear_algebra_to_one_thread(monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "8")
    with Workers(1, Cache(None)) as workers:
        assert workers.submit(None, str, 60, os.getenv, "OPENBLAS_NUM_THREADS").result() == "1"
    assert os.environ["OPENBLAS_NUM_THREADS"] == "8"
