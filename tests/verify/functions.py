"""Claims about unknown functions, as a function from the variables to the hypotheses and then the conclusion."""

from fractions import Fraction
from inspect import signature

from tests.support import stated
from verify import REAL, exists, exp, forall, greatest, implies, maximum, total


def always(body):
    return forall(body, over=REAL)


def monotone(f):
    return always(lambda u, v: implies(u <= v, f(u) <= f(v)))


def increasing(f):
    return always(lambda u: always(lambda v: implies(u < v, f(u) < f(v))))


def subadditive(f):
    return always(lambda u, v: f(u + v) <= f(u) + f(v))


def additive(f):
    return always(lambda u, v: f(u + v) == f(u) + f(v))


def multiplicative(f):
    return always(lambda u, v: f(u * v) == f(u) * f(v))


def exponential(f):
    return always(lambda u, v: f(u + v) == f(u) * f(v))


def lipschitz(f, slope=1):
    return always(lambda u, v: abs(f(u) - f(v)) <= slope * abs(u - v))


def convex(f):
    return always(
        lambda u, v, t: implies((t >= 0) & (t <= 1), f(t * u + (1 - t) * v) <= t * f(u) + (1 - t) * f(v))
    )


def summed(f, x):
    return total(lambda i: f(x[i]))


def mean(x, n):
    return total(lambda i: x[i]) / n


def claim_of(parts):
    """f and h take one number, and g two. x and y are locations, and any other name but n is a real."""

    def declared(c, name):
        if name in "fgh":
            return c.function(name, arity=1 + (name == "g"))
        return c.locations(name) if name in "xy" else c.n if name == "n" else c.real(name)

    def state(c):
        *hypotheses, conclusion = parts(*(declared(c, name) for name in signature(parts).parameters))
        c.assume(*hypotheses)
        c.show(conclusion)

    return stated(state)


TRUE = {
    "composition": lambda f, h, a, b: (monotone(f), monotone(h), a <= b, f(h(a)) <= f(h(b))),
    "order reflected": lambda f, a, b: (increasing(f), f(a) <= f(b), a <= b),
    "inside exp": lambda f, a, b: (increasing(f), a < b, f(exp(a)) < f(exp(b))),
    "a sum in three": lambda f, a, b: (subadditive(f), f(a + 2 * b) <= f(a) + 2 * f(b)),
    "two hypotheses": lambda f, a, b, p: (subadditive(f), monotone(f), p <= a + b, f(p) <= f(a) + f(b)),
    "odd": lambda f, a: (additive(f), f(-a) == -f(a)),
    "factors": lambda f, a, b, p: (multiplicative(f), f(a) > 1, f(b) > 3, f(p) > 1, f(a * b * p) > 3),
    "a square": lambda f, a: (exponential(f), f(a) >= 0),
    "one fixed point": lambda f, a, b: (lipschitz(f, Fraction(1, 2)), f(a) == a, f(b) == b, a == b),
    "mean of three": lambda f, a, b, p: (convex(f), 3 * f((a + b + p) / 3) <= f(a) + f(b) + f(p)),
    "below the ends": lambda f, a, b, p: (convex(f), a < p, p < b, f(p) <= maximum(f(a), f(b))),
    "two arguments": lambda g, a, b, p: (
        always(lambda u, v, w: g(u, w) <= g(u, v) + g(v, w)),
        g(a, a) <= g(a, b) + g(b, p) + g(p, a),
    ),
    "a sum of monotone functions": lambda f, h: (monotone(f), monotone(h), monotone(lambda u: f(u) + h(u))),
    "at each agent": lambda f, x, y: (
        monotone(f),
        forall(lambda i: x[i] <= y[i]),
        summed(f, x) <= summed(f, y),
    ),
    "the farthest": lambda f, x, n: (monotone(f), summed(f, x) <= n * f(greatest(lambda i: x[i]))),
    "Jensen": lambda f, x, n: (
        always(lambda v: exists(lambda s: always(lambda u: f(u) >= f(v) + s * (u - v)), over=REAL)),
        n * f(mean(x, n)) <= summed(f, x),
    ),
    "Chebyshev": lambda f, x, n: (
        monotone(f),
        total(lambda i: x[i]) * summed(f, x) <= n * total(lambda i: x[i] * f(x[i])),
    ),
    "every epsilon": lambda a, b: (always(lambda e: implies(e > 0, a <= b + e)), a <= b),
    "discriminant": lambda a, b: (always(lambda u: u * u + a * u + b >= 0), a * a <= 4 * b),
}
FALSE = {
    "not strictly": lambda f, a, b: (monotone(f), a < b, f(a) < f(b)),
    "convex": lambda f, a, b: (convex(f), f(a + b) <= f(a) + f(b)),
    "a peak between two points": lambda f, a: (
        lipschitz(f, 2),
        f(0) == 1,
        f(7) == 3,
        f(a) < 9 + 2 * abs(a - 4),
    ),
    "a table": lambda g, f: (f(1) == 17, f(2) == -5, g(1, 2) == 9, g(2, 1) == g(1, 2)),
    "a given slope": lambda f, a: (additive(f), f(1) == 7, f(a) <= 100),
    "Jensen without convexity": lambda f, x, n: (monotone(f), n * f(mean(x, n)) <= summed(f, x)),
    "every epsilon": lambda a, b: (always(lambda e: implies(e > 0, a <= b + e)), a < b),
}
