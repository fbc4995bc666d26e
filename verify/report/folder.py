"""The report folder: `report.json`, the pages made from it, and the witnesses."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path

import msgspec

from verify import files
from verify.checking.checker import Run
from verify.checking.evidence import CERTIFICATES, FOLDER
from verify.checking.results import Result
from verify.errors import UsageError
from verify.exact.witness import Document
from verify.report.markdown import markdown_pages
from verify.report.standing import with_standing


def document(results: Sequence[Result]) -> Document:
    return {"format": files.FORMAT, "claims": msgspec.to_builtins(list(results))}


def read(folder: Path) -> list[Result]:
    """The results in a folder; none if it holds no report."""
    path = folder / "report.json"
    if not path.exists():
        return []
    try:
        return msgspec.convert(files.read_document(path, "report").get("claims"), list[Result])
    except (UsageError, msgspec.ValidationError) as error:
        raise UsageError(
            f"The report in {folder} cannot be read, so it is left as it is. Move {path.name} away, or "
            f"choose another --out. The cause: {error}"
        ) from None


def check_room(folder: Path, sources: Mapping[str, str]) -> None:
    """A claim from one file must not replace another's claim of the same ID, or a bundled one."""
    files.check_writable(folder / "report.json")
    for old in read(folder):
        if Path(sources.get(old.id, old.source)).name != Path(old.source).name:
            raise UsageError(
                f"The report in {folder} already has a claim {old.id}, from {old.source or 'the bundled catalogue'}. "
                "Choose another folder with --out."
            )


def _files(results: Sequence[Result]) -> set[str]:
    return {name for r in results for name in (*r.witnesses, r.certificate) if name}


def update(folder: Path, finished: Run, order: Sequence[str], complete: bool) -> list[Result]:
    """Put new results in place of the old ones. Only a `complete` run drops bundled claims that are gone.

    Returns the new results as the report now has them.
    """
    with files.locked(folder):
        check_room(folder, {r.id: r.source for r in finished.results})  # another run may have written since
        return _merge(folder, finished, order, complete)


def _merge(folder: Path, finished: Run, order: Sequence[str], complete: bool) -> list[Result]:
    old, results = read(folder), finished.results
    merged = {r.id: r for r in old if r.source or not complete} | {r.id: r for r in results}
    position = {id: i for i, id in enumerate(order)}
    report = with_standing(sorted(merged.values(), key=lambda r: position.get(r.id, len(position))))
    pages = {**markdown_pages(report), "report.json": files.dumps(document(report))}
    witnesses = {found.path: files.dumps(found.witness) for r in results for found in r.counterexamples}
    files.write_together(folder, witnesses | finished.certificates | pages)
    for name in _files(old) - _files(report):
        path = (folder / name).resolve()
        if (
            any(path.is_relative_to((folder / own).resolve()) for own in (FOLDER, CERTIFICATES))
            and path.is_file()
        ):
            path.unlink()
    new = {r.id for r in results}
    return [r for r in report if r.id in new]
