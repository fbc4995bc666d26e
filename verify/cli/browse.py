"""`macverify list` and `macverify show`. Neither runs an engine."""

from __future__ import annotations

from contextlib import suppress

import msgspec

from verify.catalogue import find, select
from verify.checking import baseline
from verify.checking.describe import described
from verify.checking.proving import written_proof
from verify.cli.bundled import BASELINE, bundled
from verify.cli.output import print_json, print_table
from verify.errors import ProofError
from verify.tactics import Proof
from verify.typeset import outline


def run_list(targets: list[str], as_json: bool) -> None:
    claims = select(bundled(), targets) if targets else bundled()
    recorded = {id: entry.verdict for id, entry in baseline.read(BASELINE).items()}
    if as_json:
        print_json(
            {
                "claims": [
                    {"id": c.id, "title": c.title, "scope": c.space.name, "baseline": recorded.get(c.id)}
                    for c in claims
                ]
            }
        )
    else:
        print_table(
            ("claim", "baseline", "space", "about"),
            ((c.id, recorded.get(c.id, ""), c.space.name, c.title) for c in claims),
        )


def run_show(id: str, as_json: bool) -> None:
    catalogue = bundled()
    claim = find(catalogue, id)
    result, proof = described(claim), Proof(claim.statement)
    if claim.statement.script:
        with suppress(ProofError):  # the outline then ends at the refused step, which `check` explains
            written_proof(proof)
    lines, stated = outline(proof.outline), result.statement
    parts = [c.id for c in select(catalogue, [claim.id]) if c is not claim]
    if as_json:
        about = {key: getattr(result, key) for key in ("id", "title", "remark", "scope", "readings")}
        print_json(
            {**about, **msgspec.to_builtins(stated), "outline": msgspec.to_builtins(lines), "parts": parts}
        )
        return
    print(f"{claim.id} ({result.scope}): {claim.title} {claim.remark}".rstrip())
    sections = {
        "Assume": [f"{f.name}: {f.text}" for f in stated.hypotheses],
        stated.then: [f"{f.name}: {f.text}" for f in stated.conclusions],
        "Where": [f.text for f in stated.definitions],
        "Readings": result.readings,
        "Proof outline": [f"{'  ' * line.depth}{line.action} {line.text}".rstrip() for line in lines],
        "Parts": parts,
    }
    for heading, entries in sections.items():
        if entries:
            print(f"\n{heading}", *entries, sep="\n  ")
