"""Claims from several fields that lie outside the fragment which is always decided."""

from fractions import Fraction

from pairs import pair

from verify import (
    AGENTS,
    CENTRES,
    COORDINATES,
    REAL,
    AnyMetric,
    Euclidean,
    clamp,
    coordinate_median,
    count,
    dist,
    exists,
    family,
    family_of,
    forall,
    greatest,
    implies,
    least,
    leftmost,
    max_cost,
    maximum,
    mean,
    median,
    minimum,
    optimum,
    rightmost,
    sqrt,
    squared_cost,
    subset,
    total,
    where,
)

HALF = Fraction(1, 2)


def numbers(c, name):
    return c.variable(name, family_of(AGENTS, REAL))


def lrm(left, right, cost):
    """The expected cost of the lottery left 1/4, middle 1/2, right 1/4."""
    return cost(left) / 4 + cost((left + right) / 2) / 2 + cost(right) / 4


def into_box(x, a):
    """The point of the agents' bounding box that is nearest to a."""
    return family(
        lambda j: maximum(least(lambda i: x[i][j]), minimum(a[j], greatest(lambda i: x[i][j]))),
        over=COORDINATES,
    )


def centroid(c, x):
    return family(lambda j: total(lambda i: x[i][j]) / c.n, over=COORDINATES)


def gap(p, centres):
    return least(lambda j: dist(p, centres[j]), over=CENTRES)


@pair("mixed-minmaxp-robust")
def _(c, off):
    """LRM with probability 2δ, else MinMaxP, is (2 − δ)-robust (Balkanski, Gkatzelis and Shahkarami)."""
    x, advice, z = c.locations("x"), c.point("advice"), c.point("z")
    delta = c.real("delta", at_least=0, at_most=HALF)
    lo, hi = leftmost(x), rightmost(x)
    expected = 2 * delta * lrm(lo, hi, lambda y: max_cost(x, y)) + (1 - 2 * delta) * max_cost(
        x, clamp(advice, lo, hi)
    )
    c.show(expected <= c.constant(off * (2 - delta)) * max_cost(x, z))


@pair("box-error", Euclidean)
def _(c, off):
    """In R^d the bounding box mechanism loses at most the error of the advice (after Agrawal et al.)."""
    x, advice, z = c.locations("x"), c.point("advice"), c.point("z")
    f = into_box(x, advice)
    c.show(
        greatest(lambda i: dist(f, x[i])) - greatest(lambda i: dist(z, x[i]))
        <= c.constant(off) * dist(advice, z)
    )


@pair("coordinate-median-truthful", Euclidean)
def _(c, off):
    """The coordinate-wise median is strategyproof in R^d (Border and Jordan)."""
    x, y, liar = c.locations("x"), c.locations("y"), c.agent("liar")
    c.assume(others=forall(lambda i: (i == liar) | (dist(x[i], y[i]) == 0)))
    c.show(dist(x[liar], coordinate_median(x)) <= c.constant(off) * dist(x[liar], coordinate_median(y)))


@pair("centroid-lottery", Euclidean)
def _(c, off):
    """Half centroid, half random dictator is within 2 − 1/n for the maximum cost (Tang, Yu and Zhao)."""
    x, z = c.locations("x"), c.point("z")
    expected = max_cost(x, centroid(c, x)) / 2 + total(lambda j: max_cost(x, x[j])) / (2 * c.n)
    c.show(expected <= c.constant(off * (2 - 1 / c.n)) * max_cost(x, z))


@pair("mean-or-dictator-squares")
def _(c, off):
    """Half mean, half random dictator is within 3/2 for the sum of squares (Feldman and Wilf)."""
    x = c.locations("x")
    expected = HALF * squared_cost(x, mean(x)) + HALF * total(lambda j: squared_cost(x, x[j]) / c.n)
    c.show(expected <= c.constant(off * Fraction(3, 2)) * squared_cost(x, optimum(c, squared_cost, x)))


@pair("obnoxious-lottery")
def _(c, off):
    """A lottery over the ends of [0, 1] is within 3/2 for an obnoxious facility (Cheng, Yu and Zhang)."""
    x, z = c.locations("x"), c.real("z", at_least=0, at_most=1)
    c.assume(unit=forall(lambda i: (x[i] >= 0) & (x[i] <= 1)))
    n1, n2 = count(lambda i: x[i] <= HALF), count(lambda i: x[i] > HALF)
    at_zero = (2 * n1 * n2 + n2**2) / (n1**2 + n2**2 + 4 * n1 * n2)
    welfare = at_zero * total(lambda i: x[i]) + (1 - at_zero) * total(lambda i: 1 - x[i])
    c.show(c.constant(off * Fraction(3, 2)) * welfare >= total(lambda i: abs(x[i] - z)))


@pair("medoid-squares", Euclidean)
def _(c, off):
    """Some input point is a 2-approximate 1-mean in R^d (Inaba, Katoh and Imai)."""
    x, z = c.locations("x"), c.point("z")
    c.show(exists(lambda j: squared_cost(x, x[j]) <= c.constant(2 * off) * squared_cost(x, z)))


@pair("gonzalez-packing", AnyMetric)
def _(c, off):
    """More than k points that are pairwise r apart force a k-centre radius of r/2 (Gonzalez)."""
    x, centres, r = c.locations("x"), c.centres("o"), c.real("r", above=0)
    c.assume(many=c.n >= c.k + 1, apart=forall(lambda i, j: implies(i != j, dist(x[i], x[j]) >= r)))
    c.show(greatest(lambda i: gap(x[i], centres)) >= r / c.constant(2 * off))


@pair("distortion-squares", AnyMetric)
def _(c, off):
    """For squared distances, the majority winner of two has distortion 3 + 2√2 (folklore)."""
    v, a, b = c.locations("v"), c.point("a"), c.point("b")
    c.assume(
        count(lambda i: dist(v[i], a) <= dist(v[i], b)) >= count(lambda i: dist(v[i], a) > dist(v[i], b))
    )
    c.show(squared_cost(v, a) <= c.constant(off * (3 + 2 * sqrt(2))) * squared_cost(v, b))


@pair("contaminated-median-bias")
def _(c, off):
    """The median of an ε-corrupted sample is within σ√((1 + 2ε)/(1 − 2ε)) of the clean mean."""
    x, y = c.locations("x"), c.locations("y")
    eps = c.real("eps", at_least=0, below=Fraction(1, 2))
    c.assume(count(lambda i: x[i] == y[i]) >= (1 - eps) * c.n)
    var = squared_cost(x, mean(x)) / c.n
    c.show((median(y) - mean(x)) ** 2 <= c.constant(off * (1 + 2 * eps) / (1 - 2 * eps)) * var)


@pair("interquartile-range")
def _(c, off):
    """The interquartile range is at most √8 standard deviations."""
    x, q1, q3 = numbers(c, "x"), c.real("q1"), c.real("q3")
    c.assume([q1 <= q3, 4 * count(lambda i: x[i] <= q1) >= c.n, 4 * count(lambda i: x[i] >= q3) >= c.n])
    mu = total(lambda i: x[i]) / c.n
    c.show(c.n * (q3 - q1) ** 2 <= c.constant(8 * off) * total(lambda i: (x[i] - mu) ** 2))


@pair("first-price-smooth")
def _(c, off):
    """Bidding half one's value makes the first-price auction (1/2, 1)-smooth (Syrgkanis and Tardos)."""
    v, b = numbers(c, "v"), numbers(c, "b")
    c.assume(forall(lambda i: (v[i] >= 0) & (b[i] >= 0)))
    wins = lambda i: forall(lambda j: implies(j != i, b[j] < v[i] / 2))
    deviations = total(lambda i: where(wins(i), v[i] / 2))
    c.show(deviations >= greatest(lambda i: v[i]) / (2 * off) - greatest(lambda i: b[i]))


@pair("congestion-smooth")
def _(c, off):
    """For whole loads, y(x + 1) ≤ 5y²/3 + x²/3 (Christodoulou and Koutsoupias)."""
    x, y = c.integer("x", at_least=0), c.integer("y", at_least=0)
    c.show(y * (x + 1) <= c.constant(off * Fraction(5, 3)) * y**2 + x**2 / 3)


@pair("shortest-predicted-first")
def _(c, off):
    """Shortest predicted job first loses at most n − 1 times the total error (Purohit, Svitkina and Kumar)."""
    p, y = numbers(c, "p"), numbers(c, "y")
    c.assume([forall(lambda i: p[i] > 0), forall(lambda i, j: implies(i != j, y[i] != y[j]))])
    alg = total(lambda i: total(lambda j: where(y[j] <= y[i], p[j])))
    opt = (total(lambda i: p[i]) + total(lambda i: total(lambda j: minimum(p[i], p[j])))) / 2
    c.show(alg <= opt + c.constant(off * (c.n - 1)) * total(lambda i: abs(p[i] - y[i])))


@pair("kantorovich")
def _(c, off):
    """For X in [m, M], E X · E 1/X is at most (m + M)²/(4mM) (Kantorovich)."""
    x, p, m, M = numbers(c, "x"), numbers(c, "p"), c.real("m", above=0), c.real("M", above=0)
    c.assume([forall(lambda i: (p[i] >= 0) & (m <= x[i]) & (x[i] <= M)), total(lambda i: p[i]) == 1])
    product = total(lambda i: p[i] * x[i]) * total(lambda i: p[i] / x[i])
    c.show(product <= c.constant(off * (m + M) ** 2 / (4 * m * M)))


@pair("variation-chi-square")
def _(c, off):
    """The χ² divergence is at least 4 times the squared total variation distance."""
    p, q = numbers(c, "p"), numbers(c, "q")
    c.assume(forall(lambda i: (p[i] >= 0) & (q[i] > 0)))
    c.assume([total(lambda i: p[i]) == 1, total(lambda i: q[i]) == 1])
    tv = total(lambda i: maximum(p[i] - q[i], 0))
    c.show(total(lambda i: (p[i] - q[i]) ** 2 / q[i]) >= c.constant(4 / Fraction(off)) * tv**2)


@pair("weighted-dictator", AnyMetric)
def _(c, off):
    """A dictator drawn by weight has ratio 2(1 - least weight) for the weighted cost."""
    x, z, w = c.locations("x"), c.point("z"), numbers(c, "w")
    c.assume(weights=forall(lambda i: w[i] >= 0), unit=total(lambda i: w[i]) == 1)
    cost = lambda y: total(lambda i: w[i] * dist(x[i], y))
    c.show(total(lambda j: w[j] * cost(x[j])) <= c.constant(2 * off) * (1 - least(lambda i: w[i])) * cost(z))


@pair("gini-below-range")
def _(c, off):
    """The mean difference is at most half the range."""
    x, r = c.locations("x"), c.real("r")
    c.assume(range=forall(lambda i, j: x[i] - x[j] <= r))
    c.show(total(lambda i: total(lambda j: abs(x[i] - x[j]))) / c.n**2 <= c.constant(off / Fraction(2)) * r)


@pair("variance-by-diameter", Euclidean)
def _(c, off):
    """The k-means cost of a cluster is at most (n - 1)/2 squared diameters."""
    x, D = c.locations("x"), c.real("D", at_least=0)
    c.assume(diameter=forall(lambda i, j: dist(x[i], x[j]) <= D))
    c.show(squared_cost(x, mean(x)) <= c.constant(off * (c.n - 1) / 2) * D**2)


@pair("lin-vitter-filtering", AnyMetric)
def _(c, off):
    """Filtering: the mass within (1 + e) times the fractional cost is at least e/(1 + e) (Lin, Vitter)."""
    x, client, y, e = c.locations("x"), c.point("client"), numbers(c, "y"), c.real("e", above=0)
    c.assume(mass=forall(lambda i: y[i] >= 0), served=total(lambda i: y[i]) == 1)
    cost = total(lambda i: y[i] * dist(client, x[i]))
    ball = subset("ball", lambda i: dist(client, x[i]) <= (1 + e) * cost)
    c.show(e / (1 + e) <= c.constant(off) * total(lambda i: y[i], over=ball))


@pair("hellinger-below-variation")
def _(c, off):
    """The squared Hellinger distance is at most the total variation (Le Cam)."""
    p, q = numbers(c, "p"), numbers(c, "q")
    c.assume(signs=forall(lambda i: minimum(p[i], q[i]) >= 0))
    c.assume(p_unit=total(lambda i: p[i]) == 1, q_unit=total(lambda i: q[i]) == 1)
    c.show(
        1 - total(lambda i: sqrt(p[i] * q[i])) <= c.constant(off * HALF) * total(lambda i: abs(p[i] - q[i]))
    )
