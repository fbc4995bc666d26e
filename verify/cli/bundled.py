"""The claims and the baseline that ship with macverify."""

from __future__ import annotations

from pathlib import Path

import lemmas
from verify.catalogue import collect
from verify.claims import Claim

BASELINE = Path(lemmas.__file__).with_name("baseline.json")


def bundled() -> list[Claim]:
    return collect(lemmas)
