"""Read arithmetic written as text. It is parsed and never run as Python."""

from __future__ import annotations

import ast
import operator
import re
import warnings
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

from verify.errors import Undecided, UsageError
from verify.exact.algebraic import Algebraic, any_square_root, real_root
from verify.exact.balls import Enclosed
from verify.exact.closed_forms import ClosedForm, exp, log, power
from verify.exact.ordered import simplest
from verify.exact.rational_functions import RationalFunction, T
from verify.exact.surds import Surd

MAX_DIGITS, MAX_DEGREE_IN_T, MAX_ROOTS, MAX_TERMS = 1000, 16, 8, 64
MAX_LENGTH, MAX_DEPTH, MAX_DEGREE = 4 * MAX_DIGITS, 40, 64
_TOO_LONG = 10**MAX_DIGITS
_DECIMAL = re.compile(r"(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,3})?")
_PLAIN = re.compile(r"(-?(?:0|[1-9][0-9]{0,30}))(?:/([1-9][0-9]{0,30}))?")
_OPERATORS: Mapping[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}


def _root(polynomial: Any, position: Any) -> Any:
    if not isinstance(polynomial, RationalFunction) or polynomial.below != (1,) or position != int(position):
        raise TypeError
    if any(isinstance(c, Enclosed) for c in polynomial.above):
        raise TypeError
    return real_root(polynomial.above[::-1], int(position))


# root(x**3 - 2, 1) is the first real root of that polynomial, from the left.
ROOTS: Mapping[str, Any] = {"sqrt": any_square_root, "root": _root, "exp": exp, "log": log, "**": power}


def _excess(value: Any) -> str:
    """The limit that a value passes, if any."""
    numbers = [value] if isinstance(value, int | Fraction) else []
    if isinstance(value, RationalFunction):
        if max(len(value.above), len(value.below)) - 1 > MAX_DEGREE_IN_T:
            return f"its degree in t exceeds {MAX_DEGREE_IN_T}"
        numbers = [*value.above, *value.below]
    elif isinstance(value, Surd):
        if len(value.terms) > MAX_ROOTS:
            return f"it has more than {MAX_ROOTS} square roots"
        numbers = [number for term in value.terms for number in term]
    elif isinstance(value, Algebraic):
        numbers = list(value.minimal)
    elif isinstance(value, ClosedForm):
        if len(value.terms) > MAX_TERMS:
            return f"it has more than {MAX_TERMS} terms"
        numbers = [n for monomial, c in value.terms.items() for n in (c, *(k for _, k in monomial))]
    if cause := next(filter(None, (_excess(n) for n in numbers if isinstance(n, Enclosed))), ""):
        return cause
    numbers = [n for n in numbers if not isinstance(n, Enclosed)]
    too_long = any(max(abs(n.numerator), n.denominator) >= _TOO_LONG for n in numbers)
    return f"it makes a number of more than {MAX_DIGITS} digits" if too_long else ""


def parse(text: str, names: Mapping[str, Any] | None = None) -> Any:
    """The value of an expression in numbers, `names`, + - * / and whole powers. Callable names are functions.

    If "**" is one of them, an exponent may be any expression.
    """
    if plain := _PLAIN.fullmatch(text):  # nearly every number of a witness
        return simplest(Fraction(int(plain[1]), int(plain[2] or 1)))
    known = names or {}
    source = text.strip().replace("^", "**").replace("−", "-")
    shown = repr(text if len(text) <= 40 else text[:40] + "…")

    def refuse(cause: str) -> UsageError:
        allowed = "".join(f"{name}, " for name in known if name != "**")
        return UsageError(f"Cannot read {shown}: {cause}. Use numbers such as 19/7, {allowed}+ - * / and **.")

    def checked(result: Any) -> Any:
        if cause := _excess(result):
            raise refuse(cause)
        return result

    def raised(base: Any, exponent: Any, otherwise: str) -> Any:
        if "**" not in known or isinstance(base, RationalFunction):
            raise refuse(otherwise)
        return checked(known["**"](base, exponent))

    def value(node: ast.expr, depth: int, degree: int) -> Any:
        """`degree` is the product of the exponents above this node, which bounds the size of the result."""
        if depth > MAX_DEPTH:
            raise refuse(f"it is nested more than {MAX_DEPTH} deep")
        match node:
            case ast.Constant() if _DECIMAL.fullmatch(digits := ast.get_source_segment(source, node) or ""):
                return checked(Fraction(digits))
            case ast.Name(id=name) if name in known and not callable(known[name]):
                return known[name]
            case ast.Name(id=name):
                raise refuse(f"{name} has no value here")
            case ast.Call(func=ast.Name(id=name), args=[inner, last], keywords=[]) if (
                known.get(name) is _root
            ):
                return _root(
                    parse(ast.get_source_segment(source, inner) or "", {"x": T}), value(last, depth + 1, 1)
                )
            case ast.Call(func=ast.Name(id=name), args=[_, *_], keywords=[]) if callable(known.get(name)):
                return checked(known[name](*(value(argument, depth + 1, degree) for argument in node.args)))
            case ast.UnaryOp(op=ast.USub() | ast.UAdd() as sign, operand=operand):
                signed = value(operand, depth + 1, degree)
                return -signed if isinstance(sign, ast.USub) else signed
            case ast.BinOp(op=ast.Pow(), left=ast.Constant() as base, right=right):
                number, exponent = Fraction(value(base, depth + 1, 1)), value(right, depth + 1, 1)
                if not isinstance(exponent, int | Fraction) or exponent.denominator != 1:
                    return raised(number, exponent, "an exponent must be a whole number")
                if (max(number.as_integer_ratio()).bit_length() - 1) * abs(
                    int(exponent)
                ) > _TOO_LONG.bit_length():
                    raise refuse(_excess(_TOO_LONG))
                return checked(number ** int(exponent))
            case ast.BinOp(op=ast.Pow(), left=base, right=ast.Constant(value=int() as times)):
                if degree * times > MAX_DEGREE:
                    raise refuse(f"its exponents exceed {MAX_DEGREE}")
                factor, result = value(base, depth + 1, degree * max(times, 1)), Fraction(1)
                for done in range(times):
                    result = checked(result * factor) if done else factor
                return result
            case ast.BinOp(op=ast.Pow(), left=base, right=right):
                cause = f"an exponent must be written as a whole number from 0 to {MAX_DEGREE}"
                return raised(value(base, depth + 1, degree), value(right, depth + 1, 1), cause)
            case ast.BinOp(op=op, left=left, right=right) if type(op) in _OPERATORS:
                a, b = value(left, depth + 1, degree), value(right, depth + 1, degree)
                return checked(_OPERATORS[type(op)](Fraction(a) if isinstance(a, int) else a, b))
        raise refuse("it is not plain arithmetic")

    if len(source) > MAX_LENGTH:
        raise refuse(f"it is longer than {MAX_LENGTH} characters")
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(source, mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise refuse("it is not a well-formed expression") from None
    try:
        return simplest(value(tree, 0, 1))
    except ZeroDivisionError:
        raise refuse("it divides by zero, or takes a root or a logarithm that has no value") from None
    except Undecided as error:
        raise refuse(str(error)) from None
    except (TypeError, ArithmeticError):
        raise refuse("a function has the wrong arguments") from None
