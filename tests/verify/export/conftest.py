"""Coq, with the library compiled once."""

import shutil
from itertools import count

import pytest

from verify.export import files
from verify.export.acceptance import compiled
from verify.export.names import LIBRARY, library


class Coq:
    def __init__(self, built, folders):
        self.built, self.folders = built, folders

    def run(self, sources):
        """What Coq says against the first of these files that it does not accept; else nothing."""
        folder = next(self.folders)
        shutil.copytree(self.built, folder)
        for name, text in sources.items():
            (folder / f"{name}.v").write_text(text, "utf-8")
            accepted, printed = compiled(folder, name, 600)
            if not accepted:
                return f"{name}: {printed}"
        return ""

    def objection(self, project, edit=lambda statements: statements):
        contents = project.contents()
        proofs = {files.file_of(name): written.source for name, written in project.by_name.items()}
        return self.run({files.STATEMENTS: edit(contents[f"{files.STATEMENTS}.v"]), **proofs})

    def objection_to_each(self, written):
        return self.run({**_statements(written), **{files.file_of(n): w.source for n, w in written.items()}})

    def objection_to_all(self, written):
        """The same for files that cite no other, joined into one, since starting Coq takes longest."""
        head = next(iter(written.values())).source.partition("ListNotations.")
        bodies = (f"Module Of_{n}.{w.source.partition(head[1])[2]}End Of_{n}.\n" for n, w in written.items())
        return self.run({**_statements(written), "Proofs": "".join([*head[:2], "\n", *bodies])})


def _statements(written):
    definitions = [f"Definition {name} : Prop :=\n{w.proposition}.\n" for name, w in written.items()]
    return {files.STATEMENTS: files.statements(definitions)}


@pytest.fixture(scope="session")
def coq(tmp_path_factory):
    if not (shutil.which("coqc") or shutil.which("rocq")):
        pytest.skip("Coq is not installed")
    root = tmp_path_factory.mktemp("coq")
    (built := root / "library").mkdir()
    for name in LIBRARY:
        (built / f"{name}.v").write_text(library(name), "utf-8")
        assert compiled(built, name, 600) == (True, "")
    return Coq(built, (root / str(k) for k in count()))
