"""Have Coq check an export."""

from __future__ import annotations

import re
import shutil
import subprocess
import time
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from subprocess import PIPE
from tempfile import TemporaryDirectory
from threading import Event

from verify.errors import SoundnessError, UsageError
from verify.export import files
from verify.export.names import LIBRARY
from verify.export.project import Project

# Of Coq's standard library: three for the real numbers, the excluded middle, and Hilbert's choice.
AXIOMS = frozenset(
    {
        "sig_forall_dec",
        "sig_not_dec",
        "functional_extensionality_dep",
        "classic",
        "constructive_indefinite_description",
    }
)
_INSTALL = (
    "Install Coq 8.16 to 8.20, or Rocq 9, with its standard library. On Debian: sudo apt-get install coq"
)


@dataclass(frozen=True)
class Acceptance:
    """What one run of Coq said. Claims go by their IDs."""

    version: str
    accepted: list[str] = field(default_factory=list)
    rejected: dict[str, str] = field(default_factory=dict)  # with Coq's message
    not_exported: dict[str, str] = field(default_factory=dict)
    axioms: list[str] = field(default_factory=list)


def _compiler() -> list[str]:
    """Rocq may be installed without the old name of its compiler."""
    for command in files.COMPILERS:
        if shutil.which(command.split()[0]):
            return command.split()
    raise UsageError(f"--coq needs coqc or rocq on the PATH. {_INSTALL}")


def coq_version() -> str:
    """Raises UsageError if there is no Coq to run."""
    command = _compiler()
    said = subprocess.run([*command, "--version"], capture_output=True, text=True, errors="replace").stdout
    if not (version := re.search(r"version (\d\S*)", said)):
        raise UsageError(f"{command[0]} does not say its version. {_INSTALL}")
    return version[1]


def compiled(folder: Path, file: str, seconds: float, stop: Event | None = None) -> tuple[bool, str]:
    """Whether Coq accepts one file of an export; and its answers or, if not, all that it printed."""
    command, deadline = [*_compiler(), *files.FLAGS.split(), f"{file}.v"], time.monotonic() + seconds
    with subprocess.Popen(command, cwd=folder, stdout=PIPE, stderr=PIPE, text=True, errors="replace") as coq:
        try:
            while time.monotonic() < deadline and not (stop and stop.is_set()):
                with suppress(subprocess.TimeoutExpired):
                    answers, complaints = coq.communicate(timeout=0.1)
                    accepted = coq.returncode == 0 and (folder / f"{file}.vo").exists()
                    return accepted, answers if accepted else answers + complaints
        finally:
            coq.kill()
    return False, f"Coq was stopped after {seconds:g} s; raise --timeout to give it longer"


def axioms_in(printed: str) -> list[str]:
    """From the output of `Print Assumptions`."""
    return sorted(name.rpartition(".")[2] for name in re.findall(r"^(?!Axioms:|Closed )\S+", printed, re.M))


def _faults(folder: Path, needs: dict[str, list[str]], jobs: int, seconds: float) -> dict[str, str]:
    """For each file, why Coq did not accept it, or nothing."""
    started: dict[str, Future[str]] = {}
    stop = Event()

    def fault(file: str) -> str:
        if failed := [before for before in needs[file] if started[before].result()]:
            return f"it needs {failed[0]}.v, which Coq did not accept"
        accepted, printed = compiled(folder, file, seconds, stop)
        return "" if accepted else " ".join(printed.split())[:400] or "Coq failed without a message"

    pool = ThreadPoolExecutor(jobs)
    try:
        for file in needs:  # each after those that it needs, so a thread waits only for work that has begun
            started[file] = pool.submit(fault, file)
        return {file: future.result() for file, future in started.items()}
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)


def checked(project: Project, jobs: int, seconds: float) -> Acceptance:
    """Run Coq on a fresh copy of the export. `seconds` limits each file."""
    version, needs = coq_version(), files.needs(project.by_name)
    del needs[files.SUMMARY]
    with TemporaryDirectory(prefix="macverify-coq-") as name:
        project.write(folder := Path(name))
        faults = _faults(folder, needs, jobs, seconds)
        if broken := next((file for file in LIBRARY if faults[file]), None):
            raise UsageError(f"Coq {version} does not accept {broken}.v: {faults[broken]} {_INSTALL}")
        said = {claim: faults[files.file_of(project.names[claim])] for claim in project.written}
        passed = {
            project.names[claim]: written for claim, written in project.written.items() if not said[claim]
        }
        (folder / f"{files.SUMMARY}.v").write_text(files.summary(passed), "utf-8")
        summed_up, printed = compiled(folder, files.SUMMARY, seconds) if passed else (True, "")
    if not summed_up:  # without the list of axioms, nothing counts
        said, printed = {claim: fault or " ".join(printed.split())[:400] for claim, fault in said.items()}, ""
    if strange := set(axioms_in(printed)) - AXIOMS:
        raise SoundnessError(f"The Coq proofs assume {', '.join(sorted(strange))}.")
    rejected = {claim.id: fault for claim, fault in said.items() if fault}
    return Acceptance(
        version,
        [claim.id for claim in said if claim.id not in rejected],  # a user's claim may share a cited one's ID
        rejected,
        {claim.id: reason for claim, reason in project.left.items()},
        axioms_in(printed),
    )
