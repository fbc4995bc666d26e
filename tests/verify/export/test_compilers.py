"""An export is built by whichever of Coq and Rocq is installed."""

import shutil
import subprocess
from fractions import Fraction

import pytest

from tests.support import stated
from tests.verify.export.support import exported
from verify.export import files
from verify.export.acceptance import axioms_in, compiled, coq_version

COMPILER = """#!/bin/sh
case "$*" in
  *--version) echo "The Prover, version 9.2";;
  *) echo "${0##*/} $1" > called; : > A.vo; echo "Warning: a notation is deprecated" >&2;;
esac
"""


@pytest.mark.skipif(not shutil.which("make"), reason="make is not installed")
@pytest.mark.parametrize(("name", "call"), [("coqc", "coqc -q\n"), ("rocq", "rocq compile\n")])
def test_either_compiler_alone_will_do(tmp_path, monkeypatch, name, call):
    make = shutil.which("make")
    (tmp_path / name).write_text(COMPILER)
    (tmp_path / name).chmod(0o755)
    (tmp_path / "A.v").touch()
    (tmp_path / "Makefile").write_text(files.fixed({})["Makefile"])
    monkeypatch.setenv("PATH", str(tmp_path))
    subprocess.run([make, "A.vo"], cwd=tmp_path, check=True)
    assert (tmp_path / "called").read_text() == call
    (tmp_path / "called").unlink()
    accepted, printed = compiled(tmp_path, "A", 60)
    assert (accepted, axioms_in(printed), coq_version()) == (True, [], "9.2")
    assert (tmp_path / "called").read_text() == call


@pytest.mark.long
def test_a_witness_may_have_long_numbers(coq):
    def apart(c):
        a = c.real("a")
        c.assume(a > 0)
        c.show(a >= Fraction(1, 2**1100))

    project = exported(stated(apart))
    assert (len(project.written), coq.objection(project)) == (1, "")
