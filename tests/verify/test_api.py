import re
import subprocess
import sys

import pytest

import verify
from tests.support import ROOT, stated


def test_the_documented_examples_run(tmp_path):
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs/api.md").read_text("utf-8"), re.S)
    (tmp_path / "page.py").write_text("\n".join([*blocks, "test_predictions_are_mostly_correct()"]))
    run = subprocess.run(
        [sys.executable, "page.py"], cwd=tmp_path, capture_output=True, text=True, timeout=300
    )
    assert run.returncode == 0, run.stderr


def test_a_false_claim_has_a_counterexample_and_displays():
    results = verify.check(stated(lambda c: c.show(c.real("x") <= 1)))
    assert results["draft"] is results[0]
    assert not results[0].counterexamples[0].sides[0].holds
    assert "draft: refuted" in results._repr_latex_()


def test_a_mistake_raises_with_its_line():
    with pytest.raises(verify.UsageError, match=r"test_api.py:\d+: .*float"):
        verify.check(stated(lambda c: c.show(c.n >= 0.5)))
