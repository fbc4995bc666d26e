"""`report.md` and `errata.md`."""

from __future__ import annotations

import re
from collections.abc import Sequence

from verify.checking.results import Result
from verify.report import tables


def escaped(text: object) -> str:
    """Text that stays text, also in a table cell."""
    return re.sub(r"([\\`*_\[\]<>|$&#~!])", r"\\\1", " ".join(str(text).split()))


def math(latex: str) -> str:
    """GitHub's form of inline mathematics, in which Markdown's own escapes do not apply."""
    return f"$`{latex}`$"


def code(text: str) -> str:
    fence = "`" * (max(map(len, re.findall("`+", text)), default=0) + 1)
    return (
        f"{fence}{' '.join(text.split())}{fence}"
        if len(fence) == 1
        else f"{fence} {' '.join(text.split())} {fence}"
    )


def markdown_pages(results: Sequence[Result]) -> dict[str, str]:
    from jinja2 import Environment, PackageLoader, StrictUndefined

    templates = Environment(
        loader=PackageLoader("verify.report"), undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    templates.filters.update(
        text=escaped, math=math, code=code, anchor=lambda id: re.sub(r"[^a-z0-9-]", "", id)
    )
    by_id = {result.id: result for result in results}
    pages = [
        ("report", "report", results),
        *((name, "errata", own) for name, own in tables.errata_files(results).items()),
    ]
    return {
        f"{name}.md": templates.get_template(f"{kind}.md.j2").render(results=own, by_id=by_id, tables=tables)
        for name, kind, own in pages
    }
