"""An obligation in linear arithmetic: each product of two unknown terms becomes an unknown of its own.

Every solution of the obligation gives one of this, so `unsat` carries over. `sat` does not.
"""

from __future__ import annotations

import re
from functools import reduce

_TOKEN, _NUMERAL = re.compile(r"[()]|[^\s()]+"), re.compile(r"[-/(). \d]+")


def with_opaque_products(script: str) -> str:
    """Products of the same two factors, in either order, share their unknown."""
    unknowns: dict[tuple[str, ...], str] = {}
    names: dict[str, str] = {}  # of the definitions that are just an unknown or a numeral

    def product(a: str, b: str) -> str:
        if _NUMERAL.fullmatch(a) or _NUMERAL.fullmatch(b):
            return f"(* {a} {b})"
        return unknowns.setdefault(tuple(sorted((a, b))), f"product{len(unknowns)}")

    lists: list[list[str]] = [[]]
    for token in _TOKEN.findall(script):
        if token == "(":
            lists.append([])
        elif token != ")":
            lists[-1].append(names.get(token, token))
        else:
            match items := lists.pop():
                case ["*", *factors]:
                    lists[-1].append(reduce(product, factors))
                case ["define-fun", name, _, _, body] if body[0] != "(" or _NUMERAL.fullmatch(body):
                    names[name] = body
                case _ if items[:1] != ["set-logic"]:
                    lists[-1].append(f"({' '.join(items)})")
    return "\n".join([*(f"(declare-const {name} Real)" for name in unknowns.values()), *lists[0]])
