"""The built wheel works away from the checkout."""

import json
import os
import shutil
import site
import subprocess
import sys
import venv
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PACKAGES = ["verify", "mechanisms", "lemmas"]


def run(*command, cwd):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def files_of_packages(root):
    files = (path for package in PACKAGES for path in (root / package).rglob("*") if path.is_file())
    return {path.relative_to(root) for path in files if "__pycache__" not in path.parts}


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """A new environment that holds the wheel and borrows its dependencies from the current one."""
    source, environment = tmp_path_factory.mktemp("source"), tmp_path_factory.mktemp("environment")
    # Building from a copy keeps old build products out of the wheel, and new ones out of the checkout.
    for package in PACKAGES:
        shutil.copytree(ROOT / package, source / package, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ["pyproject.toml", "README.md"]:
        shutil.copy(ROOT / name, source)
    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", cwd=source)

    venv.create(environment, symlinks=True)
    (wheel,) = source.glob("dist/*.whl")
    pip = [sys.executable, "-m", "pip", "--python", environment / "bin" / "python"]
    run(*pip, "install", "--no-index", "--no-deps", wheel, cwd=environment)
    # Python does not read the .pth files of a folder added this way, so an editable install stays hidden.
    (site_packages(environment) / "dependencies.pth").write_text("\n".join(site.getsitepackages()))
    return environment


def site_packages(environment):
    return next(environment.glob("lib/python*/site-packages"))


def test_the_wheel_holds_every_file_of_the_packages(installed):
    assert files_of_packages(site_packages(installed)) == files_of_packages(ROOT)


def test_check_works_in_an_empty_folder(installed, tmp_path):
    run(installed / "bin" / "macverify", "check", "theorem-3", cwd=tmp_path)
    assert "<math" in (tmp_path / "reports" / "index.html").read_text(encoding="utf-8")
    report = json.loads((tmp_path / "reports" / "report.json").read_text(encoding="utf-8"))
    assert {claim["id"]: claim["verdict"] for claim in report["claims"]}["theorem-3"] == "proved"
