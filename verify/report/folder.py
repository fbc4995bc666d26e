"""The report folder: `report.json`, the pages made from it, and the witnesses."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path

import msgspec

from verify.checking.cache import Cache, digest, tool_digest
from verify.checking.checker import Run
from verify.checking.evidence import CERTIFICATES, FOLDER
from verify.checking.results import Result
from verify.checking.workers import Workers
from verify.errors import UsageError
from verify.exact.witness import Document
from verify.report.pages import FIGURES, pages, possible_files
from verify.report.standing import with_standing
from verify.runtime import files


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
    """All that a report on these results may have written below its folder."""
    stored = {name for r in results for name in (*r.witnesses, r.certificate) if name}
    return stored | possible_files(results)


def _pages(report: Sequence[Result], cache: Cache, workers: Workers | None) -> dict[str, str]:
    text = files.dumps(document(report))
    key = digest("pages", tool_digest(), text)
    made = cache.get(key, dict[str, str])
    if made is None:
        made = pages(report, workers)
        cache.put(key, made)
    return {**made, "report.json": text}


def update(
    folder: Path,
    finished: Run,
    order: Sequence[str],
    complete: bool,
    cache: Cache,
    workers: Workers | None = None,
) -> list[Result]:
    """Put new results in place of the old ones. Only a `complete` run drops bundled claims that are gone.

    Returns the new results as the report now has them.
    """
    new = {r.id: r for r in finished.results}
    position = {id: i for i, id in enumerate(order)}
    with files.locked(folder):
        check_room(folder, {id: r.source for id, r in new.items()})  # another run may have written since
        old = read(folder)
        merged = {r.id: r for r in old if r.source or not complete} | new
        report = with_standing(sorted(merged.values(), key=lambda r: position.get(r.id, len(position))))
        witnesses = {
            found.path: files.dumps(found.witness) for r in new.values() for found in r.counterexamples
        }
        contents = witnesses | finished.certificates | _pages(report, cache, workers)
        files.write_together(folder, contents)
        kept = {name for r in report for name in (*r.witnesses, r.certificate)} | contents.keys()
        for path in ((folder / name).resolve() for name in _files(old) - kept):
            ours = any(
                path.is_relative_to((folder / own).resolve()) for own in (FOLDER, CERTIFICATES, FIGURES)
            )
            if path.is_file() and (
                ours or (path.parent == folder.resolve() and path.name.startswith("errata-"))
            ):
                path.unlink()
    return [r for r in report if r.id in new]
