"""Statistics, auctions and classical inequalities."""

from fractions import Fraction

from pairs import average, pair

from verify import (
    AGENTS,
    REAL,
    Euclidean,
    Lottery,
    Plane,
    clamp,
    coordinate_median,
    count,
    dist,
    family,
    family_of,
    forall,
    greatest,
    implies,
    inner,
    leftmost,
    max_cost,
    maximum,
    mean,
    median,
    minimum,
    norm,
    optimum,
    order_statistic,
    quantile,
    rightmost,
    social_cost,
    sqrt,
    squared_cost,
    subset,
    total,
    where,
)


def numbers(c, name):
    return c.variable(name, family_of(AGENTS, REAL))


def distinct(t):
    return forall(lambda i, j: implies(i != j, t[i] != t[j]))


def variance(c, x):
    return squared_cost(x, mean(x)) / c.n


# Robust statistics


@pair("winsorized-mean-bounded")
def _(c, off):
    """With at most t < n/2 outliers, the t-winsorized mean stays in any interval that holds the other points."""
    x, z, r = c.locations("x"), c.point("z"), c.real("r", at_least=0)
    t = c.integer("t", at_least=0)
    c.assume([2 * t < c.n, count(lambda i: dist(x[i], z) > r) <= t])
    low, high = order_statistic(x, t + 1), order_statistic(x, c.n - t)
    c.show(dist(mean(lambda i: clamp(x[i], low, high)), z) <= c.constant(off) * r)


@pair("mad-two-sigma")
def _(c, off):
    """The median absolute deviation from the median is at most twice the standard deviation."""
    x = c.locations("x")
    mad = median(lambda i: abs(x[i] - median(x)))
    c.show(mad <= c.constant(off * 2) * sqrt(variance(c, x)))


@pair("mad-shortest-half")
def _(c, off):
    """The median's high median residual is at most twice that of any other estimate of location."""
    x, z = c.locations("x"), c.point("z")

    def residual(y):
        return median(lambda i: dist(x[i], y), tie="right")

    c.show(residual(median(x)) <= c.constant(off * 2) * residual(z))


@pair("interquartile-variance")
def _(c, off):
    """The square of the interquartile range is at most eight times the variance."""
    x = c.locations("x")
    spread = quantile(x, Fraction(3, 4)) - quantile(x, Fraction(1, 4))
    c.show(spread**2 <= c.constant(off * 8) * variance(c, x))


@pair("huber-near-median")
def _(c, off):
    """Huber's M-estimate of location with threshold h lies within h of the interval of medians."""
    x, t, h = c.locations("x"), c.point("t"), c.real("h", above=0)
    c.assume(total(lambda i: clamp(x[i] - t, -h, h)) == 0)
    c.show(dist(t, clamp(t, median(x), median(x, tie="right"))) <= c.constant(off) * h)


@pair("geometric-median-quarter-outliers", space=Euclidean)
def _(c, off):
    """A geometric median is within √(9/8) r of the centre of an r-ball with 3/4 of the points (Minsker 2015)."""
    x, z, r = c.locations("x"), c.point("z"), c.real("r", above=0)
    m = optimum(c, social_cost, x)
    c.assume(4 * count(lambda i: dist(x[i], z) > r) <= c.n)
    c.show(dist(m, z) ** 2 <= c.constant(off * Fraction(9, 8)) * r**2)


@pair("hodges-lehmann-outliers")
def _(c, off):
    """A median of the pairwise averages stays in any interval that holds five sevenths of the points."""
    x, h, z, r = c.locations("x"), c.point("h"), c.point("z"), c.real("r", at_least=0)
    c.assume(2 * count(lambda i, j: (x[i] + x[j]) / 2 < h) <= c.n**2)
    c.assume(2 * count(lambda i, j: (x[i] + x[j]) / 2 > h) <= c.n**2)
    c.assume(7 * count(lambda i: abs(x[i] - z) <= r) >= 5 * c.n)
    c.show(abs(h - z) <= c.constant(off) * r)


@pair("truncation-lowers-variance")
def _(c, off):
    """Clipping the data to an interval does not raise their variance (Chow and Studden 1969)."""
    x, a, b = c.locations("x"), c.point("a"), c.point("b")
    c.assume(a <= b)
    clipped = family(lambda i: clamp(x[i], a, b))
    c.show(variance(c, clipped) <= c.constant(off) * variance(c, x))


@pair("check-loss")
def _(c, off):
    """The p-quantile minimises the check loss with slopes p and 1 − p (Koenker and Bassett 1978)."""
    x, z, p = c.locations("x"), c.point("z"), c.real("p", above=0, below=1)

    def loss(y):
        return total(lambda i: where(x[i] >= y, p * (x[i] - y), (1 - p) * (y - x[i])))

    c.show(loss(quantile(x, p)) <= c.constant(off) * loss(z))


@pair("variance-sensitivity")
def _(c, off):
    """Replacing one of n observations in [0, 1] changes their variance by at most (n − 1)/n²."""
    x, y = c.locations("x"), c.locations("y")
    c.assume(forall(lambda i: (x[i] >= 0) & (x[i] <= 1) & (y[i] >= 0) & (y[i] <= 1)))
    c.assume(count(lambda i: x[i] != y[i]) <= 1)

    def spread(v):
        return total(lambda i: (v[i] - average(c, v)) ** 2) / c.n

    c.show(abs(spread(x) - spread(y)) <= c.constant(off * (c.n - 1) / c.n**2))


@pair("filter-removes-outliers")
def _(c, off):
    """If inliers carry at most half the weighted score, soft filtering takes no more from them than from outliers."""
    score, w, label = c.locations("score"), numbers(c, "w"), numbers(c, "label")
    good = subset("G", lambda i: label[i] > 0)
    top = greatest(lambda i: score[i])
    c.assume([forall(lambda i: (score[i] >= 0) & (w[i] >= 0)), top > 0])
    c.assume(2 * total(lambda i: w[i] * score[i], over=good) <= total(lambda i: w[i] * score[i]))

    def removed(group):
        return total(lambda i: w[i] - w[i] * (1 - score[i] / top), over=group)

    c.show(removed(good) <= c.constant(off) * removed(~good))


@pair("sample-kurtosis")
def _(c, off):
    """The kurtosis of n ≥ 2 observations is at most n − 2 + 1/(n − 1) (Dalén 1987)."""
    x = c.locations("x")
    c.assume(c.n >= 2)

    def moment(power):
        return total(lambda i: (x[i] - average(c, x)) ** power) / c.n

    c.show(moment(4) <= c.constant(off * (c.n - 2 + 1 / (c.n - 1))) * moment(2) ** 2)


@pair("coordinate-median-outliers", space=Euclidean)
def _(c, off):
    """The coordinate-wise median is within r√d of the centre of an r-ball that holds most of the points."""
    x, z, r = c.locations("x"), c.point("z"), c.real("r", at_least=0)
    c.assume(2 * count(lambda i: norm(x[i] - z) <= r) > c.n)
    c.show(norm(coordinate_median(x) - z) <= c.constant(off) * sqrt(c.d) * r)


# Auctions, online algorithms and scheduling


@pair("longest-job-first")
def _(c, off):
    """Greedy scheduling on n machines is within 4/3 − 1/(3n) if its last job is at most OPT/3 (Graham 1969)."""
    load, last, best = c.locations("load"), c.real("last", at_least=0), c.real("OPT", at_least=0)
    c.assume([leftmost(load) >= 0, rightmost(load) - last <= leftmost(load)])
    c.assume([mean(load) <= best, 3 * last <= best])
    c.show(rightmost(load) <= c.constant(off * (Fraction(4, 3) - 1 / (3 * c.n))) * best)


@pair("smith-ratio-rule")
def _(c, off):
    """Running jobs by increasing length per weight minimises the weighted sum of completion times (Smith 1956)."""
    p, w, s, t = c.locations("p"), numbers(c, "w"), numbers(c, "s"), numbers(c, "t")
    c.assume([forall(lambda i: (p[i] > 0) & (w[i] > 0)), distinct(s), distinct(t)])
    c.assume(forall(lambda i, j: implies(s[i] < s[j], p[i] * w[j] <= p[j] * w[i])))

    def cost(order):
        return total(lambda i: w[i] * total(lambda j: where(order[j] <= order[i], p[j])))

    c.show(cost(s) <= c.constant(off) * cost(t))


@pair("round-robin-completion")
def _(c, off):
    """Round robin's total completion time is within 2 − 2/(n + 1) of the least (Motwani, Phillips and Torng 1994)."""
    p = c.locations("p")
    c.assume(forall(lambda i: p[i] > 0))
    shared = total(lambda i: total(lambda j: minimum(p[i], p[j])))
    shortest_first = total(lambda i: p[i]) + total(lambda i, j: where(i != j, minimum(p[i], p[j]))) / 2
    c.show(shared <= c.constant(off * (2 - 2 / (c.n + 1))) * shortest_first)


@pair("queyranne-completion")
def _(c, off):
    """On one machine, twice the length-weighted completion time is at least (Σp)² + Σp² (Queyranne 1993)."""
    p, end = c.locations("p"), numbers(c, "C")
    c.assume(forall(lambda i: (p[i] > 0) & (end[i] >= p[i])))
    c.assume(forall(lambda i, j: implies(i != j, (end[i] <= end[j] - p[j]) | (end[j] <= end[i] - p[i]))))
    bound = total(lambda i: p[i]) ** 2 + total(lambda i: p[i] ** 2)
    c.show(bound <= c.constant(off * 2) * total(lambda i: p[i] * end[i]))


@pair("any-fit-bins")
def _(c, off):
    """If no two of n ≥ 2 unit bins can be merged, then n is at most twice the volume packed."""
    load = c.locations("load")
    c.assume([c.n >= 2, forall(lambda i: (load[i] > 0) & (load[i] <= 1))])
    c.assume(forall(lambda i, j: implies(i != j, load[i] + load[j] > 1)))
    c.show(c.n <= c.constant(off * 2) * total(lambda i: load[i]))


@pair("min-work-unrelated")
def _(c, off):
    """Giving each task to the faster of two machines at most doubles the makespan (Nisan and Ronen 2001)."""
    a, b, side = c.locations("a"), numbers(c, "b"), numbers(c, "side")
    c.assume(forall(lambda i: (a[i] >= 0) & (b[i] >= 0)))
    faster, rival = subset("F", lambda i: a[i] <= b[i]), subset("S", lambda i: side[i] > 0)

    def makespan(first):
        return maximum(total(lambda i: a[i], over=first), total(lambda i: b[i], over=~first))

    c.show(makespan(faster) <= c.constant(off * 2) * makespan(rival))


@pair("gains-from-trade-medians")
def _(c, off):
    """A price above the sellers' median and below the buyers' gets half of the gains from trade (McAfee 2008)."""
    s, b, price = c.locations("s"), numbers(c, "b"), c.real("price")
    c.assume([median(s) <= price, price <= median(b)])
    possible = total(lambda i, j: maximum(b[j] - s[i], 0))
    realised = total(lambda i, j: where((s[i] <= price) & (price <= b[j]), b[j] - s[i]))
    c.show(possible <= c.constant(off * 2) * realised)


@pair("bilateral-trade-median-price")
def _(c, off):
    """Posting the seller's median value gets half of the best expected welfare (Blumrosen and Dobzinski 2014)."""
    s, b = c.locations("s"), c.real("b", at_least=0)
    c.assume(leftmost(s) >= 0)
    seller, price = Lottery.over_agents(s), median(s)
    welfare = seller.expectation(lambda v: where((v <= price) & (price <= b), b, v))
    c.show(seller.expectation(lambda v: maximum(v, b)) <= c.constant(off * 2) * welfare)


@pair("kelly-mechanism")
def _(c, off):
    """Proportional sharing with linear values has a price of anarchy of at most 4/3 (Johari and Tsitsiklis 2004)."""
    v, share, price = c.locations("v"), numbers(c, "share"), c.real("price", above=0)
    c.assume([forall(lambda i: (v[i] > 0) & (share[i] >= 0)), total(lambda i: share[i]) == 1])
    c.assume(forall(lambda i: implies(share[i] > 0, v[i] * (1 - share[i]) == price)))
    c.assume(forall(lambda i: implies(share[i] == 0, v[i] <= price)))
    c.show(greatest(lambda i: v[i]) <= c.constant(off * Fraction(4, 3)) * total(lambda i: v[i] * share[i]))


@pair("vickrey-rebates")
def _(c, off):
    """Paying each bidder 1/n of the others' second bid leaves the seller at most 2/n of the top bid (Cavallo 2006)."""
    v = c.locations("v")
    c.assume([c.n >= 3, leftmost(v) >= 0])
    second, third = order_statistic(v, c.n - 1), order_statistic(v, c.n - 2)
    rebates = total(lambda i: where(v[i] >= second, third, second) / c.n)
    c.show(second - rebates <= c.constant(off * 2 / c.n) * rightmost(v))


@pair("adaptive-step-sizes")
def _(c, off):
    """Positive terms over the roots of their running sums add up to at most twice the root of the whole sum."""
    a, t = c.locations("a"), numbers(c, "t")
    c.assume([forall(lambda i: a[i] > 0), distinct(t)])
    steps = total(lambda i: a[i] / sqrt(total(lambda j: where(t[j] <= t[i], a[j]))))
    c.show(steps <= c.constant(off * 2) * sqrt(total(lambda i: a[i])))


@pair("perceptron-mistakes", space=Euclidean)
def _(c, off):
    """The perceptron errs at most (R/γ)² times on signed examples of norm at most R and margin γ (Novikoff 1962)."""
    x, u, t = c.locations("x"), c.point("u"), numbers(c, "t")
    radius, margin = c.real("R", above=0), c.real("gamma", above=0)
    c.assume([distinct(t), norm(u) == 1])
    c.assume(forall(lambda i: (norm(x[i]) <= radius) & (inner(u, x[i]) >= margin)))
    c.assume(forall(lambda i: total(lambda j: where(t[j] < t[i], inner(x[j], x[i]))) <= 0))
    c.show(c.n <= c.constant(off) * (radius / margin) ** 2)


# Classical inequalities


@pair("polya-szego")
def _(c, off):
    """For numbers in [1, 2], the Cauchy–Schwarz inequality reverses with the factor 25/16 (Pólya and Szegő 1925)."""
    a, b = c.locations("a"), numbers(c, "b")
    c.assume(forall(lambda i: (a[i] >= 1) & (a[i] <= 2) & (b[i] >= 1) & (b[i] <= 2)))
    product = total(lambda i: a[i] ** 2) * total(lambda i: b[i] ** 2)
    c.show(product <= c.constant(off * Fraction(25, 16)) * total(lambda i: a[i] * b[i]) ** 2)


@pair("aczel")
def _(c, off):
    """For the Lorentz form, the Cauchy–Schwarz inequality is reversed if one vector is timelike (Aczél 1956)."""
    a, b, s, t = c.locations("a"), numbers(c, "b"), c.real("s"), c.real("t")
    first, second = s**2 - total(lambda i: a[i] ** 2), t**2 - total(lambda i: b[i] ** 2)
    c.assume(first > 0)
    c.show(first * second <= c.constant(off) * (s * t - total(lambda i: a[i] * b[i])) ** 2)


@pair("milne")
def _(c, off):
    """The sum of the parallel sums ab/(a + b) is at most the parallel sum of the totals (Milne 1925)."""
    a, b = c.locations("a"), numbers(c, "b")
    c.assume(forall(lambda i: (a[i] > 0) & (b[i] > 0)))
    left, right = total(lambda i: a[i]), total(lambda i: b[i])
    c.show(total(lambda i: a[i] * b[i] / (a[i] + b[i])) <= c.constant(off) * left * right / (left + right))


@pair("hardy-running-means")
def _(c, off):
    """The squares of a sequence's running means add up to at most four times the squares of its terms (Hardy)."""
    a, t = c.locations("a"), numbers(c, "t")
    c.assume([forall(lambda i: a[i] >= 0), distinct(t)])

    def running(i):
        return total(lambda j: where(t[j] <= t[i], a[j])) / count(lambda j: t[j] <= t[i])

    c.show(total(lambda i: running(i) ** 2) <= c.constant(off * 4) * total(lambda i: a[i] ** 2))


@pair("newton-symmetric-means")
def _(c, off):
    """The product of the first and third elementary symmetric means is at most the square of the second (Newton)."""
    x = c.locations("x")
    c.assume(c.n >= 3)
    p1, p2, p3 = total(lambda i: x[i]), total(lambda i: x[i] ** 2), total(lambda i: x[i] ** 3)
    e2, e3 = (p1**2 - p2) / 2, (p1**3 - 3 * p1 * p2 + 2 * p3) / 6
    c.show(p1 * e3 <= c.constant(off * 2 * (c.n - 2) / (3 * (c.n - 1))) * e2**2)


@pair("ostrowski-gram")
def _(c, off):
    """If Σax = 0 and Σbx = 1, then Σx² times the Gram determinant of a and b is at least Σa² (Ostrowski 1951)."""
    x, a, b = c.locations("x"), numbers(c, "a"), numbers(c, "b")

    def dot(u, v):
        return total(lambda i: u[i] * v[i])

    c.assume([dot(a, x) == 0, dot(b, x) == 1])
    c.show(dot(a, a) <= c.constant(off) * dot(x, x) * (dot(a, a) * dot(b, b) - dot(a, b) ** 2))


@pair("hlawka-many-vectors", space=Euclidean)
def _(c, off):
    """The norms of pairwise sums add up to at most n − 2 times the norms plus the norm of the sum (Adamović 1964)."""
    x = c.locations("x")
    c.assume(c.n >= 2)
    pairwise = total(lambda i, j: where(i != j, norm(x[i] + x[j]))) / 2
    c.show(
        pairwise <= c.constant(off) * ((c.n - 2) * total(lambda i: norm(x[i])) + norm(total(lambda i: x[i])))
    )


@pair("jung-plane", space=Plane)
def _(c, off):
    """Points of the plane with diameter D fit in a disc of radius D/√3 (Jung 1901)."""
    x = c.locations("x")
    centre = optimum(c, max_cost, x)
    diameter = greatest(lambda i: max_cost(x, x[i]))
    c.show(max_cost(x, centre) ** 2 <= c.constant(off * Fraction(1, 3)) * diameter**2)


@pair("welch-frame-potential", space=Euclidean)
def _(c, off):
    """The squared inner products of n unit vectors in R^d add up to at least n²/d (Welch 1974)."""
    x = c.locations("x")
    c.assume(forall(lambda i: norm(x[i]) == 1))
    c.show(c.n**2 <= c.constant(off * c.d) * total(lambda i, j: inner(x[i], x[j]) ** 2))


@pair("energy-distance")
def _(c, off):
    """The mean distances within two samples add up to at most twice the mean distance between them."""
    x, y = c.locations("x"), c.locations("y")

    def apart(u, v):
        return social_cost(u, Lottery.over_agents(v)) / c.n

    c.show(apart(x, x) + apart(y, y) <= c.constant(off * 2) * apart(x, y))


@pair("le-cam-affinity")
def _(c, off):
    """The squared total variation distance is at most one minus the squared Hellinger affinity (Le Cam)."""
    p, q = c.locations("p"), numbers(c, "q")
    c.assume(
        [forall(lambda i: (p[i] >= 0) & (q[i] >= 0)), total(lambda i: p[i]) == 1, total(lambda i: q[i]) == 1]
    )
    variation, affinity = total(lambda i: abs(p[i] - q[i])) / 2, total(lambda i: sqrt(p[i] * q[i]))
    c.show(variation**2 <= c.constant(off) * (1 - affinity**2))


@pair("sparse-approximation-tail")
def _(c, off):
    """Entries smaller than the s-th largest have squares that sum to at most ‖x‖₁²/(4s) (Foucart and Rauhut 2013)."""
    x, s = c.locations("x"), c.integer("s", at_least=1)
    c.assume(s <= c.n)
    threshold = order_statistic(lambda i: abs(x[i]), c.n - s + 1)
    tail = subset("T", lambda i: abs(x[i]) < threshold)
    c.show(
        total(lambda i: x[i] ** 2, over=tail)
        <= c.constant(off * Fraction(1, 4)) * total(lambda i: abs(x[i])) ** 2 / s
    )


@pair("shisha-mond")
def _(c, off):
    """The arithmetic mean exceeds the harmonic mean by at most (√max − √min)² (Shisha and Mond 1967)."""
    x = c.locations("x")
    c.assume(leftmost(x) > 0)
    gap = mean(x) - 1 / mean(lambda i: 1 / x[i])
    c.show(gap <= c.constant(off) * (sqrt(rightmost(x)) - sqrt(leftmost(x))) ** 2)


@pair("one-two-three")
def _(c, off):
    """At most three times as many ordered pairs lie within distance 2 as within distance 1 (Alon and Yuster 1995)."""
    x = c.locations("x")

    def within(r):
        return count(lambda i, j: abs(x[i] - x[j]) <= r)

    c.show(within(2) <= c.constant(off * 3) * within(1))
