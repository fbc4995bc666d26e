"""Reading and writing the tool's own files."""

from __future__ import annotations

import errno
import json
import os
import re
import shutil
import sys
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from verify.errors import UsageError

_MANY_SITES = 200
FORMAT = 1
STAGING, STAGED = ".macverify-staging", ".macverify-staged"


def dumps(document: Any) -> str:
    """Indented JSON. A witness with very many sites gives each of them one line."""
    text = json.dumps(document, indent=1, ensure_ascii=False) + "\n"
    if isinstance(document, dict) and len(document.get("agents", ())) > _MANY_SITES:
        return re.sub(r"\n {3,}|\n  (?=\})", " ", text)  # JSON escapes every line break inside a string
    return text


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise UsageError(
            f"Cannot write {path}: {error.strerror}. Choose a writable folder with free space."
        ) from None


def holds(path: Path, data: bytes) -> bool:
    """Whether a file with just these bytes is there."""
    return path.is_file() and path.read_bytes() == data


def write(path: Path, content: str | bytes) -> None:
    """Replace a file in one step, so that a reader or a crash never sees half of it.

    It replaces whatever is there. A path that the user chose goes through `ownership`.
    """
    data = content.encode() if isinstance(content, str) else content
    draft = path.with_name(f".macverify-{os.urandom(8).hex()}.tmp")
    with _writing(path):
        if holds(path, data):
            return
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_bytes(data)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)


def delete(path: Path) -> None:
    """Remove a file, if it is there."""
    with _writing(path):
        path.unlink(missing_ok=True)


def check_writable(path: Path) -> None:
    """Raise if it is plain, without writing anything, that a file cannot be put there."""
    with _writing(path):
        if path.is_dir():
            raise OSError(errno.EISDIR, "a folder has its name")
        _require_folder(path.absolute().parent)


def check_writable_folder(folder: Path) -> None:
    """The same for new files in a folder, which need not exist yet."""
    with _writing(folder):
        _require_folder(folder.absolute())


def _require_folder(folder: Path) -> None:
    above = next(path for path in (folder, *folder.parents) if os.path.lexists(path))
    if ".." in folder.relative_to(above).parts:  # nothing could be known of what it leads to
        raise OSError(errno.ENOENT, "its path leaves a folder that does not exist")
    if not above.is_dir():
        raise OSError(errno.ENOTDIR, f"{above} is a file, not a folder")
    if not os.access(above, os.W_OK | os.X_OK):
        raise OSError(errno.EACCES, f"{above} is read-only")


def _swap(folder: Path) -> None:
    """Move staged files into place, those in subfolders first. It can be repeated after an interruption."""
    staged = folder / STAGED
    drafts = [path for path in staged.rglob("*") if path.is_file()]
    for draft in sorted(drafts, key=lambda path: (-len(path.parts), path)):
        target = folder / draft.relative_to(staged)
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.move(draft, target)
    shutil.rmtree(staged, ignore_errors=True)


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Wait for sole use of a folder. The lock dies with this process."""
    import filelock

    with ExitStack() as stack:
        with _writing(folder):
            folder.mkdir(parents=True, exist_ok=True)
            if sys.platform == "win32":  # which cannot open a folder
                stack.enter_context(filelock.FileLock(folder / ".macverify-lock"))
            else:  # a lock on the folder itself leaves no file behind
                descriptor = os.open(folder, os.O_RDONLY)
                stack.callback(os.close, descriptor)
                filelock.lock_descriptor(descriptor)
            for hidden in (folder / STAGING, folder / STAGED):
                if hidden.is_symlink():
                    raise UsageError(f"{hidden} is a link, where macverify keeps its drafts. Move it away.")
            shutil.rmtree(folder / STAGING, ignore_errors=True)
            _swap(folder)  # what a killed run had staged in full
        yield


def write_together(folder: Path, contents: Mapping[str, str | bytes]) -> None:
    """Replace all of these files in a `locked` folder, or none of them."""
    staging = folder / STAGING
    try:
        for name, content in contents.items():
            data = content.encode() if isinstance(content, str) else content
            with _writing(folder / name):
                if not holds(folder / name, data):
                    check_writable(folder / name)
                    (staging / name).parent.mkdir(parents=True, exist_ok=True)
                    (staging / name).write_bytes(data)
        with _writing(folder):
            if staging.exists():
                staging.rename(folder / STAGED)
            _swap(folder)
    except KeyboardInterrupt:
        _swap(folder)
        raise
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def _no_duplicates(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result = dict(pairs)
    if len(result) < len(pairs):
        keys = [key for key, _ in pairs]
        raise ValueError(f"the key {next(k for k in keys if keys.count(k) > 1)!r} occurs twice")
    return result


def read_document(path: Path, what: str, max_bytes: int = 50_000_000) -> dict[str, Any]:
    """A JSON object of the current format, in UTF-8, UTF-16 or UTF-32."""
    try:
        with path.open("rb") as file:
            data = file.read(max_bytes + 1)
    except OSError as error:
        raise UsageError(f"Cannot read {path}: {error.strerror}. Give the path of a {what}.") from None
    if len(data) > max_bytes:
        raise UsageError(f"{path} is larger than a {what} may be ({max_bytes:,} bytes).")
    try:
        document = json.loads(data, object_pairs_hook=_no_duplicates)
    except UnicodeDecodeError:
        raise UsageError(f"{path} is not Unicode text. Save the {what} as UTF-8.") from None
    except (ValueError, RecursionError) as error:
        raise UsageError(f"{path} is not valid JSON: {error}. Mend it, or write the {what} again.") from None
    if not isinstance(document, dict) or "format" not in document:
        raise UsageError(f'{path} is not a {what}: expected a JSON object with "format": {FORMAT}.')
    if document["format"] != FORMAT or isinstance(document["format"], bool):
        raise UsageError(
            f"{path} has format {document['format']!r}, not {FORMAT}. A newer macverify may read it."
        )
    return document
