"""Report a mistake in a claims file at the user's own line."""

from __future__ import annotations

import difflib
import sys
import sysconfig
import traceback
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, redirect_stdout
from functools import wraps
from pathlib import Path
from typing import Any

from verify.errors import LanguageError, ProofError, SoundnessError, UsageError
from verify.exact.ordered import Undecided

_ENGINE = str(Path(__file__).parent)
_LIBRARIES = (*(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib")), "<frozen", "<string")
_BUNDLED = tuple(str(Path(_ENGINE).with_name(name)) for name in ("lemmas", "mechanisms"))


def _innermost(frames: Iterable[traceback.FrameSummary], bundled: bool) -> traceback.FrameSummary | None:
    for frame in reversed(list(frames)):
        ours = frame.filename.startswith(_BUNDLED)
        if ours == bundled and (ours or not frame.filename.startswith((_ENGINE, *_LIBRARIES))):
            return frame
    return None


def place(frames: Iterable[traceback.FrameSummary]) -> str:
    """The innermost line of a claim, as `file.py:line`. A user's own line comes before a bundled one."""
    listed = list(frames)
    scripted = listed[max((i for i, f in enumerate(listed) if f.name == "written_proof"), default=0) :]
    frame = _innermost(scripted, False) or _innermost(scripted, True)
    return f"{Path(frame.filename).name}:{frame.lineno}" if frame else ""


def defined_at(function: Callable[..., Any]) -> str:
    code = getattr(function, "__code__", None)
    return f"{code.co_filename}:{code.co_firstlineno}" if code else repr(function)


def _remedy(error: BaseException) -> str:
    public = sys.modules["verify"].__all__  # the package imports this file, so this file cannot import it
    if isinstance(error, ModuleNotFoundError):
        return "Install it, or put it beside this file."
    if isinstance(error, SyntaxError) and "decode" in error.msg:
        return "Save the file as UTF-8."
    name = getattr(error, "name", None) or ""
    if isinstance(error, NameError) and name in public:
        return f"Add `from verify import {name}`."
    known = dir(error.obj) if isinstance(error, AttributeError) else public
    close = difflib.get_close_matches(name, [k for k in known if not k.startswith("_")], 1)
    return f"Did you mean {close[0]}?" if close else "Mend that line and run again."


@contextmanager
def blaming_user() -> Iterator[None]:
    """An error that passes through the user's code becomes a `LanguageError` that names the line."""
    try:
        yield
    except (ProofError, SoundnessError, Undecided):
        raise
    except (Exception, SystemExit) as error:
        frame = _innermost(traceback.extract_tb(error.__traceback__), False)
        if isinstance(error, SyntaxError) and error.filename:
            frame = traceback.FrameSummary(error.filename, error.lineno, "", line=error.text)
        if frame is None or getattr(error, "placed", False):
            raise
        detail = error.msg if isinstance(error, SyntaxError) else error
        cause = (
            str(error)
            if isinstance(error, UsageError)
            else f"{type(error).__name__}: {detail}. {_remedy(error)}"
        )
        placed = LanguageError(f"{frame.filename}:{frame.lineno}: {cause}\n    {frame.line or ''}".rstrip())
        placed.placed = True
        raise placed from None


def guarded(oracle: Callable[..., Any], width: int | None = None) -> Callable[..., Any]:
    """A user's oracle, which prints to standard error and answers for its own errors.

    With a `width`, it must offer tuples of that many values.
    """
    if not callable(oracle):
        raise LanguageError("An oracle is a function: write lambda instance, *inputs: ...")
    if defined_at(oracle).startswith((_ENGINE, *_BUNDLED)):
        return oracle

    @wraps(oracle)
    def ask(*arguments: Any) -> Any:
        with blaming_user(), redirect_stdout(sys.stderr):
            answer = oracle(*arguments)
            if width is None:
                return answer
            rows = list(answer) if isinstance(answer, Iterable) else [None]
        if not all(isinstance(row, tuple | list) and len(row) == width for row in rows):
            error = LanguageError(
                f"{defined_at(oracle)}: this function must return a list of tuples, each of length {width}."
            )
            error.placed = True
            raise error
        return rows

    return ask
