"""Find claims in packages and files, and select them by ID."""

from __future__ import annotations

import difflib
import pkgutil
import re
from collections.abc import Iterable, Sequence
from importlib import import_module
from types import ModuleType

from verify.claims import Claim
from verify.errors import UsageError


def claims_in(module: ModuleType) -> list[Claim]:
    """The claims that a module defines, in the order of its text."""
    found = (value for value in vars(module).values() if isinstance(value, Claim))
    return list(dict.fromkeys(c for c in found if c.function.__module__ == module.__name__))


def collect(package: ModuleType) -> list[Claim]:
    """The claims of a package and all below it. Its `ORDER`, if any, lists the results as the paper does."""
    claims = claims_in(package)
    for info in pkgutil.iter_modules(getattr(package, "__path__", ())):
        claims += collect(import_module(f"{package.__name__}.{info.name}"))
    order = {id: position for position, id in enumerate(getattr(package, "ORDER", ()))}
    if order:
        claims.sort(key=lambda c: (order.get(c.id.split("/")[0], len(order)), "/" in c.id))
    return distinct(claims)


def distinct(claims: Iterable[Claim]) -> list[Claim]:
    known: dict[str, Claim] = {}
    for claim in claims:
        if known.setdefault(claim.id, claim) is not claim:
            raise UsageError(f"Two claims have the ID {claim.id}. Give one of them another.")
    return list(known.values())


def normalised(id: str) -> str:
    """`Theorem 3` is `theorem-3`."""
    return re.sub(r"[\s_]+", "-", id.strip().lower()).rstrip("/")


def find(claims: Sequence[Claim], id: str) -> Claim:
    wanted = normalised(id)
    for claim in claims:
        if claim.id == wanted:
            return claim
    ids = [claim.id for claim in claims]
    close = [i for i in ids if i.startswith(wanted + "/")][:3] or difflib.get_close_matches(
        wanted, ids, 3, 0.6
    )
    guess = f" Did you mean {' or '.join(close)}?" if close else ""
    raise UsageError(f"There is no claim {id[:100]!r}.{guess} `macverify list` shows them all.")


def select(claims: Sequence[Claim], ids: Iterable[str]) -> list[Claim]:
    """Each ID selects its claim and that claim's parts."""
    chosen: set[Claim] = set()
    for id in ids:
        matches = [c for c in claims if (c.id + "/").startswith(normalised(id) + "/")]
        chosen.update(matches or [find(claims, id)])
    return [claim for claim in claims if claim in chosen]
