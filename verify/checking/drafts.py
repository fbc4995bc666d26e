"""Which claims file a stored result belongs to. Reports and baselines name it by its path from their own folder."""

from __future__ import annotations

import os
from collections.abc import Collection, Mapping
from pathlib import Path

from verify.language.catalogue import Selection

Drafts = Mapping[Path, Collection[str]]  # the IDs that each file defines, by its resolved path


def loaded(chosen: Selection) -> dict[Path, list[str]]:
    """The files that a command names, each with all its IDs, selected or not."""
    drafts: dict[Path, list[str]] = {}
    for claim, file in chosen.source.items():
        drafts.setdefault(Path(file).resolve(), []).append(claim.id)
    return drafts


def path_from(folder: Path, file: Path) -> str:
    """It stays right when a whole project is moved or cloned."""
    folder = folder.resolve()
    return Path(os.path.relpath(file, folder) if folder.drive == file.drive else file).as_posix()


def now_at(file: Path, ids: Collection[str], drafts: Drafts) -> Path:
    """Where the file that had these IDs is now. One that is gone was renamed to the draft with most of them."""
    if file.exists():
        return next((draft for draft in drafts if draft.exists() and draft.samefile(file)), file.resolve())
    shared = {draft: len(set(ids).intersection(own)) for draft, own in drafts.items()}
    return max(shared, key=shared.__getitem__) if any(shared.values()) else file.resolve()
