"""Numbers that are made with exp, log and roots, such as 1 − 1/e, log 2 or the cube root of 2.

Each is a rational combination of products of rational powers, so the laws of exp and log make most ties cancel.
Any other comparison is read from balls. A tie that neither settles is `Undecided`.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache
from typing import Any

from verify.errors import Undecided
from verify.exact.algebraic import pending_radical, pending_reciprocal, worked_out
from verify.exact.balls import Enclosed, ball, refined, sign_in
from verify.exact.ordered import Ordered, sign, simplest
from verify.exact.surds import Surd, square_root

_MAX_BITS, _FEW_BITS = 3000, 80  # of a power that is worked out, and of one that is printed under a log
_MAX_TEXT = 50_000  # of a base
_FEW_PRODUCTS, _MAX_PRODUCTS = 64, 2000  # in multiplying out: at once, and to settle a tie
_FIRST, _FURTHER = (64, 256), (1024, 8192)  # bits, before and after the test for a tie
_TIE = "a value of exp or log is too large, or too near a tie, to decide"


@dataclass(frozen=True, order=True)
class _Base:
    """A number that is not 0: exp or log of its part, or else the part itself, a positive "factor" or "sum"."""

    kind: str
    text: str
    part: Any = field(compare=False)

    def ball(self, power: Fraction) -> Any:
        inner = ball(self.part)
        if self.kind == "exp":
            return (inner * ball(power)).exp()
        inner = inner.log() if self.kind == "log" else inner
        return inner ** (power.numerator if power.denominator == 1 else ball(power))

    def written(self, power: Fraction) -> str:
        """With a positive power."""
        if self.kind != "log" and power == Fraction(1, 2):
            return f"sqrt({self.text})"
        base = {"log": "log({})", "sum": "({})", "factor": "{}"}[self.kind].format(self.text)
        return base if power == 1 else f"{base}**{power}" if power.denominator == 1 else f"{base}**({power})"


Monomial = tuple[tuple[_Base, Fraction], ...]
Terms = Mapping[Monomial, Any]  # with rational coefficients


def _base(kind: str, part: Any) -> _Base:
    with suppress(ValueError):  # Python prints no number of very many digits
        if len(text := str(part)) <= _MAX_TEXT:
            return _Base(kind, text, part)
    raise Undecided("a value of exp or log is too complicated to compute with")


def prime_powers(number: Fraction | int) -> Iterator[tuple[int, int]]:
    """Of a positive fraction. A large factor may be left whole, which only hides some ties."""
    import flint

    for whole, side in ((flint.fmpz(number.numerator), 1), (flint.fmpz(number.denominator), -1)):
        for p, k in whole.factor() if whole.bit_length() <= 64 else whole.factor_smooth(10):
            yield int(p), side * k


@lru_cache(maxsize=4096)
def _factorised(number: Fraction | int) -> Monomial:
    return tuple((_base("factor", p), Fraction(k)) for p, k in prime_powers(number))


def _term(factors: Iterable[tuple[_Base, Fraction]], coefficient: Any = 1) -> tuple[Monomial, Any]:
    """Equal bases are joined, and whole powers of numbers go into the coefficient unless they are huge."""
    powers: dict[_Base, Fraction] = {}
    for base, power in factors:
        powers[base] = powers[base] + power if base in powers else power
    whole = {base: math.floor(power) for base, power in powers.items() if base.kind == "factor"}
    if sum(abs(k) * base.part.bit_length() for base, k in whole.items()) <= _MAX_BITS:
        for base, k in whole.items():
            coefficient, powers[base] = coefficient * Fraction(base.part) ** k, powers[base] - k
    return tuple(sorted((base, power) for base, power in powers.items() if power)), coefficient


def _collected(terms: Iterable[tuple[Monomial, Any]]) -> Any:
    """The sum, in its plainest class."""
    total: dict[Monomial, Any] = {}
    for monomial, c in terms:
        total[monomial] = total[monomial] + c if monomial in total else c
    total = {monomial: c for monomial, c in total.items() if c}
    if any(base.kind != "factor" or 2 * power != 1 for monomial in total for base, power in monomial):
        return ClosedForm(total)
    return simplest(sum(c * square_root(math.prod(base.part for base, _ in m)) for m, c in total.items()))


def _terms(value: Any) -> Terms:
    if isinstance(value, ClosedForm):
        return value.terms
    if isinstance(value, int | Fraction):
        return {(): value} if value else {}
    if isinstance(value, Surd):
        return dict(_term(((p, k / 2) for p, k in _factorised(r)), c) for r, c in value.terms)
    if not isinstance(value, Enclosed):
        raise Undecided("a family cannot have exp, log or a root of a function of t")
    with suppress(Undecided):
        if (plain := worked_out(value)) is not value:
            return _terms(plain)
    return _as_one(value)


def _as_one(value: Any) -> Terms:
    """A sum, or an algebraic number, as a multiple of one base."""
    if not (direction := sign(value)):
        return {}
    scale = direction * Fraction(abs(value.terms[min(value.terms)]) if isinstance(value, ClosedForm) else 1)
    return {((_base("sum", value * (1 / scale)), Fraction(1)),): scale}


def _product(p: Terms, q: Terms) -> Any:
    return _collected(_term(m + n, a * b) for m, a in p.items() for n, b in q.items())


def _single(value: Any) -> tuple[Monomial, Any]:
    """A number that is not 0, as one term. Its bases are positive."""
    terms = _terms(value)
    if len(terms) > 1 or any(b.kind == "log" and b.part < 1 for b, _ in next(iter(terms))):
        terms = _as_one(_collected(terms.items()))
    return next(iter(terms.items()))


def _number(factors: Iterable[tuple[_Base, Fraction]]) -> Any:
    """A product. A sum that is left alone in it is a sum again."""
    monomial, c = _term(factors)
    alone = len(monomial) == 1 and monomial[0][0].kind == "sum" and monomial[0][1] == 1
    return monomial[0][0].part * c if alone else _collected([(monomial, c)])


def _raised(value: Any, power: Fraction) -> Any:
    """A positive number to a rational power."""
    monomial, c = _single(value)
    return _number((base, k * power) for base, k in (*monomial, *_factorised(c)))


def exp(value: Any) -> Any:
    """The exponential of an exact number."""
    factors: list[tuple[_Base, Fraction]] = []
    for monomial, c in _terms(value).items():
        if len(monomial) == 1 and monomial[0][0].kind == "log" and monomial[0][1] == 1:
            inner, scale = _single(monomial[0][0].part)
            factors += [(base, k * c) for base, k in (*inner, *_factorised(scale))]
        else:
            factors.append((_base("exp", _collected([(monomial, 1)])), Fraction(c)))
    return _number(factors)


def _logarithm(base: _Base) -> Any:
    if base.kind == "exp":
        return base.part
    part = ClosedForm({((base, Fraction(1)),): 1}) if base.kind == "log" else base.part
    return 0 if part == 1 else ClosedForm({((_base("log", part), Fraction(1)),): 1})


def log(value: Any) -> Any:
    """The natural logarithm of an exact number."""
    if sign(value) <= 0:
        raise ZeroDivisionError("the argument of a logarithm is not positive")
    monomial, c = _single(value)
    return simplest(sum(_logarithm(base) * k for base, k in (*monomial, *_factorised(c))))


def radical(value: Any, degree: int | Fraction) -> Any:
    """The root of a number that is not negative."""
    if (direction := sign(value)) < 0:
        raise ZeroDivisionError("a radicand is negative")
    return _raised(value, Fraction(1, degree)) if direction else 0


def power(base: Any, exponent: Any) -> Any:
    """A positive number to any power."""
    return exp(exponent * log(base))


def _is_family(value: Any) -> bool:
    return isinstance(value, Ordered) and not isinstance(value, Enclosed)


class ClosedForm(Enclosed):
    """Like a `Pending` number, it may turn out to be rational."""

    is_coefficient = True

    def __init__(self, terms: Terms) -> None:
        self.terms = terms
        self._balls: dict[int, Any] = {}  # by precision

    def __reduce__(self) -> tuple[Any, ...]:
        return ClosedForm, (self.terms,)  # balls cannot be pickled

    def ball(self) -> Any:
        import flint

        if (bits := flint.ctx.prec) not in self._balls:
            self._balls[bits] = sum(
                math.prod((base.ball(k) for base, k in m), start=ball(c)) for m, c in self.terms.items()
            )
        return self._balls[bits]

    def _powers(self) -> Iterator[tuple[_Base, Fraction]]:
        return (factor for monomial in self.terms for factor in monomial)

    def _multiplied_out(self) -> Any:
        """A positive multiple in which one sum neither divides nor has a whole power; None if there is none."""
        sums = (b for b, k in self._powers() if b.kind == "sum" and isinstance(b.part, ClosedForm) and k // 1)
        if not (base := max(sums, key=lambda b: len(b.text), default=None)):
            return None
        lowest, total = min(dict(m).get(base, 0) // 1 for m in self.terms), 0
        for monomial, c in self.terms.items():
            whole = dict(monomial).get(base, 0) // 1
            term = _collected([_term([*monomial, (base, Fraction(-whole))], c)])
            for _ in range(whole - lowest):
                if len(_terms(term)) * len(base.part.terms) > _MAX_PRODUCTS or whole - lowest > _FEW_PRODUCTS:
                    raise Undecided(_TIE)
                term = _product(_terms(term), base.part.terms)
            total += term
        return total

    def algebraic(self) -> Any:
        """The same number in a class whose ties are decided. Raises `Undecided` if it has an exp or a log."""

        def raised(base: _Base, power: Fraction) -> Any:
            if base.kind in ("exp", "log") or max(abs(power.numerator), power.denominator) > _FEW_PRODUCTS:
                raise Undecided(_TIE)
            part = base.part.algebraic() if isinstance(base.part, ClosedForm) else base.part
            value = math.prod([pending_radical(part, power.denominator)] * abs(power.numerator))
            return value if power > 0 else pending_reciprocal(value)

        return sum(math.prod((raised(*factor) for factor in m), start=c) for m, c in self.terms.items())

    def _sign_at_tie(self) -> int:
        with suppress(Undecided):
            if (plainer := self._multiplied_out()) is not None:
                return sign(plainer)
        return refined(lambda: sign_in(self.ball()), _FURTHER) or sign(self.algebraic())

    def sign(self) -> int:
        if len({c > 0 for c in self.terms.values()}) == 1 and all(b.kind != "log" for b, _ in self._powers()):
            return sign(next(iter(self.terms.values())))  # however large an exponent is
        return refined(lambda: sign_in(self.ball()), _FIRST) or self._sign_at_tie()

    def _read(self, in_ball: Callable[[Any], Any], exactly: Callable[[Any], Any]) -> Any:
        if (answer := refined(lambda: in_ball(self.ball()), (*_FIRST, *_FURTHER))) is not None:
            return answer
        if (whole := refined(lambda: self.ball().unique_fmpz(), _FURTHER)) is None:
            raise Undecided(_TIE)
        return exactly(int(whole) + Fraction(sign(self - int(whole)), 2**_MAX_BITS))

    def __floor__(self) -> int:
        if not refined(lambda: abs(self.ball()) < 2**_MAX_BITS or None, (*_FIRST, *_FURTHER)):
            raise Undecided(_TIE)
        return super().__floor__()

    def inverse(self) -> Any:
        if not self.sign():
            raise ZeroDivisionError("a denominator is zero")
        ((monomial, c),) = (self.terms if len(self.terms) == 1 else _as_one(self)).items()
        return _collected([_term(((base, -k) for base, k in monomial), Fraction(1) / c)])

    def square_root(self) -> Any:
        return radical(self, 2)

    def __add__(self, other: Any) -> Any:
        return (
            other + self if _is_family(other) else _collected([*self.terms.items(), *_terms(other).items()])
        )

    def __mul__(self, other: Any) -> Any:
        if _is_family(other):
            return other * self
        p, q = sorted((self.terms, _terms(other)), key=len)
        if len(p) > 1 and len(p) * len(q) > _FEW_PRODUCTS:
            return _product(_as_one(ClosedForm(p)), _as_one(ClosedForm(q)))
        divisors = {base for m in p for base, k in m if base.kind == "sum" and k < 0}
        if len(p) == 1 < len(q) and divisors:  # it may cancel
            q = next((one for one in [_as_one(ClosedForm(q))] for m in one if m[0][0] in divisors), q)
        return _product(p, q)

    def __bool__(self) -> bool:
        return bool(self.sign())

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, int | Fraction | Ordered) and not sign(self - other))

    def __hash__(self) -> int:
        with suppress(Undecided):
            return hash(math.floor(self))
        return 0

    def __str__(self) -> str:
        parts = sorted(_with_logs_joined(self.terms), key=lambda term: (term[1] < 0, term[0]))
        return " + ".join(_written(*term) for term in parts).replace("+ -", "- ")


def _with_logs_joined(terms: Terms) -> list[tuple[Monomial, Any]]:
    """For printing: log 3 − log 2 as log(3/2), unless that number would be long."""
    logs = {m: c for m, c in terms.items() if len(m) == 1 and m[0][0].kind == "log" and m[0][1] == 1}
    powers = {m[0][0].part: Fraction(c) for m, c in logs.items() if isinstance(m[0][0].part, int)}
    shares = powers.values()
    unit = Fraction(math.gcd(*(c.numerator for c in shares)), math.lcm(*(c.denominator for c in shares)))
    if len(powers) < 2 or sum(abs(c / unit) * p.bit_length() for p, c in powers.items()) > _FEW_BITS:
        return list(terms.items())
    number = math.prod(Fraction(p) ** int(c / unit) for p, c in powers.items())
    joined = ((_base("log", max(number, 1 / number)), Fraction(1)),), unit if number > 1 else -unit
    return [joined, *((m, c) for m, c in terms.items() if m not in logs or not isinstance(m[0][0].part, int))]


def _written(monomial: Monomial, c: Any) -> str:
    """A power that is too large to work out is written with exp, so that reading it works nothing out."""
    inside = [(b, k) for b, k in monomial if b.kind == "exp" or (b.kind == "factor" and not 0 < k < 1)]
    others = [factor for factor in monomial if factor not in inside]
    above = [base.written(k) for base, k in others if k > 0]
    above += [f"exp({sum(_logarithm(base) * k for base, k in inside)})"] if inside else []
    above[:0] = [str(abs(c.numerator))] * (abs(c.numerator) != 1 or not above)
    below = [str(c.denominator)] * (c.denominator != 1) + [base.written(-k) for base, k in others if k < 0]
    return ("-" if c < 0 else "") + "/".join(["*".join(above), *below])
