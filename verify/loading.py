"""Run a user's Python file. A claims file is code: only ever load one that the user has named."""

from __future__ import annotations

import sys
from contextlib import redirect_stdout
from hashlib import sha256
from pathlib import Path
from types import ModuleType

from verify.blame import blaming_user
from verify.errors import UsageError

PREFIX = "macverify_file_"


def load(path: Path) -> ModuleType:
    """The file as a module, run once for each content. It can import its neighbours, as a script can."""
    try:
        source = path.read_bytes()
    except OSError as error:
        raise UsageError(f"Cannot read {path}: {error.strerror}. Give the path of a Python file.") from None
    name = PREFIX + sha256(bytes(path.resolve()) + source).hexdigest()[:16]
    if name not in sys.modules:
        if source.startswith((b"\xff\xfe", b"\xfe\xff")):
            source = source.decode("utf-16", "replace").encode()
        if b"\0" in source:
            raise UsageError(f"{path} is not Python text. Save it as UTF-8.")
        module = sys.modules[name] = ModuleType(name)
        module.__file__ = str(path.resolve())
        if str(path.resolve().parent) not in sys.path:
            sys.path.append(str(path.resolve().parent))
        try:
            with blaming_user(), redirect_stdout(sys.stderr):
                exec(compile(source, str(path), "exec", dont_inherit=True), vars(module))
        except BaseException:
            del sys.modules[name]
            raise
    return sys.modules[name]
