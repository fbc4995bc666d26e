"""Run a user's Python file. A claims file is code: only ever load one that the user has named.

Each file gets its own copy of the modules beside it, read from their source. Python would share one `consts`
between two folders, and trusts a compiled file that is less than a second older than an edit.
"""

from __future__ import annotations

import ast
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, redirect_stdout
from contextvars import ContextVar
from hashlib import sha256
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import find_spec
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any
from uuid import uuid4

from verify.errors import UsageError
from verify.runtime.blame import blaming_user, placed_error
from verify.runtime.origins import ROOT, is_ours, is_users

PREFIX = "macverify_file_"
running: ContextVar[Imports | None] = ContextVar("running", default=None)


def _file_of(module: Any) -> str | None:
    """For a package without `__init__.py`, its first folder."""
    names = vars(module) if isinstance(module, ModuleType) else {}
    return names.get("__file__") or next(iter(names.get("__path__", ())), None)


def _imported_names(tree: ast.AST) -> Iterator[tuple[str, int]]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from ((alias.name, node.lineno) for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            yield node.module, node.lineno


def _origin(name: str) -> str | None:
    spec = None if name in sys.modules else find_spec(name)
    return spec.origin if spec else _file_of(sys.modules.get(name))


def refuse_namesakes(*packages: str) -> None:
    """Raise if importing one of macverify's packages would get a file of the user's."""
    for name in packages:
        if is_users(got := _origin(name)):
            raise placed_error(f"{got} hides macverify's package {name}. Rename yours, to my_{name} say.")


def refuse_hidden_neighbours(path: Path, tree: ast.AST) -> None:
    """Raise if an import in the file names a file beside it, but would get another module of that name."""
    for name, line in _imported_names(tree):
        top, target = name.partition(".")[0], path.parent.joinpath(*name.split("."))
        meant = next((p for p in (target / "__init__.py", target.with_suffix(".py")) if p.is_file()), path)
        if meant == path:
            if top in ("lemmas", "mechanisms") and top != name and path.with_name(f"{top}.py").is_file():
                refuse_namesakes(top)
            continue
        got = _origin(top)
        if got is None and top not in sys.builtin_module_names:
            continue
        other, own = Path(got or ""), (path.parent / top / "__init__.py", path.parent / f"{top}.py")
        # A checkout of an installed package is that package.
        copy = not is_users(got) and other.is_file() and own[0].is_file()
        if other.resolve() in (p.resolve() for p in (*own, path.parent / top)):
            continue
        if not (copy and own[0].read_bytes() == other.read_bytes()):
            raise placed_error(
                f"{path}:{line}: this would not import {meant}, because the name {top} is taken by "
                f"{got or 'Python itself'}. Rename yours, to my_{top} say."
            )


def _compiled(source: bytes, path: Path) -> CodeType:
    tree = ast.parse(source, str(path))
    refuse_hidden_neighbours(path, tree)
    return compile(source, str(path), "exec", dont_inherit=True)


class _FromSource(SourceFileLoader):
    def get_code(self, fullname: str) -> CodeType:
        source = self.get_data(self.path)
        if "." in fullname or self.is_package(fullname):  # its imports do not look beside it
            return compile(source, self.path, "exec", dont_inherit=True)
        return _compiled(source, Path(self.path))


class Imports:
    """The search path and the modules of one file. They are in `sys` only while its code runs."""

    def __init__(self, file: Path) -> None:
        self.file, self.reading = file, uuid4().hex  # it tells this run of the file from any other
        self.modules: dict[str, ModuleType] = {}
        self._folder, self._outside = str(file.parent), list(sys.path)
        self._path = [*sys.path, self._folder]
        self._own: set[str] = set()

    def find_spec(self, name: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        """The import system asks this first. Libraries are left to it."""
        if path is None:
            usual = PathFinder.find_spec(name, [*self._outside, str(ROOT)])
            if usual and is_ours(usual.origin or ""):  # an editable install would lose to the file's folder
                return usual
            if name in sys.builtin_module_names or (usual and usual.origin and not is_users(usual.origin)):
                return None
            added = [entry for entry in sys.path if entry not in self._outside]
            spec = PathFinder.find_spec(name, [*added, self._folder])
            if spec and not spec.origin and not self._may_be_a_namespace(name, usual):
                return None
        else:
            spec = PathFinder.find_spec(name, path) if name.partition(".")[0] in self._own else None
        if spec:
            self._own.add(name)
            if isinstance(spec.loader, SourceFileLoader):
                spec.loader = _FromSource(name, spec.loader.path)
            elif spec.submodule_search_locations is not None:
                spec.submodule_search_locations = list(spec.submodule_search_locations)
        return spec

    def _may_be_a_namespace(self, name: str, usual: ModuleSpec | None) -> bool:
        """A bare folder is a package only if nothing else has its name."""
        others = (f.find_spec(name, None) for f in sys.meta_path if f not in (self, PathFinder))
        return not (usual and usual.origin) and not any(others)

    def hide_namesakes(self) -> None:
        """The caller may have imported a module that has the name of one beside the file."""
        tops = {p.stem for p in self.file.parent.iterdir() if p.suffix == ".py" or p.is_dir()} - {"__main__"}
        tops = {top for top in tops & sys.modules.keys() if is_users(_file_of(sys.modules[top]))}
        self._own |= {name for name in sys.modules if name.partition(".")[0] in tops}

    @contextmanager
    def active(self) -> Iterator[None]:
        """Let the file's code run, and then leave `sys` as it was."""
        if (outer := running.get()) is self:
            yield
            return
        theirs = self._own | (outer._own if outer else set())
        hidden = {name: sys.modules.pop(name) for name in theirs if name in sys.modules}
        path, finders, token = list(sys.path), list(sys.meta_path), running.set(self)
        sys.modules.update(self.modules)
        sys.path[:] = self._path
        sys.meta_path[:] = [self, *(f for f in finders if f is not outer)]
        try:
            yield
        finally:
            running.reset(token)
            self.modules = {name: sys.modules.pop(name) for name in self._own if name in sys.modules}
            sys.modules.update(hidden)
            self._path, sys.path[:] = list(sys.path), path
            added = [f for f in sys.meta_path if f is not self and f not in finders]  # by a library
            sys.meta_path[:] = [*finders, *added]

    def run(self, source: bytes, shown: Path) -> ModuleType:
        """Execute the file, under the path by which the user named it."""
        module = ModuleType(PREFIX + sha256(bytes(self.file)).hexdigest()[:16])
        vars(module).update(__file__=str(self.file), __imports__=self)
        self._own.add(module.__name__)
        self.modules[module.__name__] = module
        self.hide_namesakes()
        with self.active(), blaming_user(), redirect_stdout(sys.stderr):
            exec(_compiled(source, shown), vars(module))
        return module


def load(path: Path) -> ModuleType:
    """Run the file anew, as a module. It can import its neighbours, as a script can.

    Code that calls the module's functions later does so inside `module.__imports__.active()`.
    """
    try:
        source = path.read_bytes()
    except OSError as error:
        raise UsageError(f"Cannot read {path}: {error.strerror}. Give the path of a Python file.") from None
    if b"\0" in source:
        raise UsageError(f"{path} has NUL bytes, so it is binary data or UTF-16 text. Save it as UTF-8.")
    PathFinder.invalidate_caches()  # a neighbour may be newer than Python's listing of its folder
    return Imports(path.resolve()).run(source, path)
