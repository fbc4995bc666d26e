"""Robust statistics (medians, quantiles, trimmed means, contamination, tails) and inequalities on sums."""

from fractions import Fraction

from pairs import average, ends, halves, pair

from verify import (
    AGENTS,
    BOOL,
    REAL,
    AnyMetric,
    clamp,
    count,
    dist,
    family_of,
    forall,
    greatest,
    leftmost,
    max_cost,
    maximum,
    mean,
    median,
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


@pair("s-hotelling-solomons")
def _(c, off):
    """The mean and the median differ by at most one standard deviation (Hotelling & Solomons 1932)."""
    x = c.locations("x")
    sigma = sqrt(squared_cost(x, mean(x)) / c.n)
    c.show(abs(mean(x) - median(x)) <= c.constant(off * 1) * sigma)


@pair("s-bienayme-chebyshev")
def _(c, off):
    """At most a share variance/t^2 of the data lies t or more from the mean (Bienayme 1853, Chebyshev 1867)."""
    x, t = c.locations("x"), c.real("t", above=0)
    mu = average(c, x)
    variance = total(lambda i: (x[i] - mu) ** 2) / c.n
    c.show(count(lambda i: abs(x[i] - mu) >= t) / c.n <= c.constant(off * 1) * variance / t**2)


@pair("s-cantelli")
def _(c, off):
    """At most a share v/(v + t^2) of data with variance v lies t or more above the mean (Cantelli 1928)."""
    x, t = c.locations("x"), c.real("t", above=0)
    v = mean(lambda i: (x[i] - mean(x)) ** 2)
    tail = subset("tail", lambda i: x[i] >= mean(x) + t)
    c.show(count(tail) <= c.constant(off * 1) * c.n * v / (v + t**2))


@pair("s-samuelson")
def _(c, off):
    """No observation is more than sqrt(n - 1) standard deviations from the mean (Samuelson 1968)."""
    x, j = c.locations("x"), c.agent("j")
    mu = total(lambda i: x[i]) / c.n
    c.show(c.n * (x[j] - mu) ** 2 <= c.constant(off * (c.n - 1)) * total(lambda i: (x[i] - mu) ** 2))


@pair("s-popoviciu")
def _(c, off):
    """The variance is at most a quarter of the squared range (Popoviciu 1935)."""
    x = c.locations("x")
    c.show(
        squared_cost(x, mean(x)) / c.n <= c.constant(off * Fraction(1, 4)) * (rightmost(x) - leftmost(x)) ** 2
    )


@pair("s-bhatia-davis")
def _(c, off):
    """Data in [a, b] with mean mu have variance at most (b - mu)(mu - a) (Bhatia & Davis 2000)."""
    x, a, b, mu = c.locations("x"), c.real("a"), c.real("b"), c.real("mu")
    c.assume(bounded=forall(lambda i: (a <= x[i]) & (x[i] <= b)), centre=total(lambda i: x[i]) == c.n * mu)
    c.show(c.constant(off * 1) * (b - mu) * (mu - a) >= total(lambda i: (x[i] - mu) ** 2) / c.n)


@pair("s-nagy-range")
def _(c, off):
    """The variance is at least the squared range over 2n (von Szokefalvi Nagy 1918)."""
    x = c.locations("x")
    low, high = ends(x)
    variance = total(lambda i: x[i] ** 2) / c.n - average(c, x) ** 2
    c.show(c.constant(off * 1) * variance >= (high - low) ** 2 / (2 * c.n))


@pair("s-quantile-above-mean")
def _(c, off):
    """The p-quantile exceeds the mean by at most sqrt(p/(1 - p)) standard deviations (Moriguti 1953)."""
    x, p = c.locations("x"), c.real("p", above=0, below=1)
    variance = squared_cost(x, mean(x)) / c.n
    c.show(quantile(x, p) - mean(x) <= c.constant(off * 1) * sqrt(variance * p / (1 - p)))


@pair("s-paley-zygmund")
def _(c, off):
    """For X >= 0, P(X > theta EX) E[X^2] is at least (1 - theta)^2 (EX)^2 (Paley & Zygmund 1932)."""
    x, theta = c.locations("x"), c.real("theta", at_least=0, at_most=1)
    c.assume(nonnegative=forall(lambda i: x[i] >= 0))
    s = total(lambda i: x[i])
    large = count(lambda i: c.n * x[i] > theta * s)
    c.show(c.constant(off * 1) * large * total(lambda i: x[i] ** 2) >= (1 - theta) ** 2 * s**2)


@pair("s-reverse-markov")
def _(c, off):
    """For X in [0, 1], P(X > a) is at least (EX - a)/(1 - a) (Shalev-Shwartz & Ben-David 2014, Lemma B.1)."""
    x, a = c.locations("x"), c.real("a", above=0, below=1)
    c.assume(unit=(leftmost(x) >= 0) & (rightmost(x) <= 1))
    c.show((mean(x) - a) / (1 - a) <= c.constant(off * 1) * count(lambda i: x[i] > a) / c.n)


@pair("s-median-breakdown")
def _(c, off):
    """With under half the data replaced, the median stays in any ball around the clean data (Donoho & Huber 1983)."""
    x, y, z = c.locations("x"), c.locations("y"), c.point("z")
    replaced = subset("replaced", lambda i: y[i] != x[i])
    c.assume(minority=2 * count(replaced) < c.n)
    c.show(dist(median(y), z) <= c.constant(off * 1) * max_cost(x, z))


@pair("s-order-statistic-lipschitz")
def _(c, off):
    """Each order statistic is 1-Lipschitz in the maximum norm (Weyl's perturbation theorem for diagonal matrices)."""
    x, y, r = c.locations("x"), c.locations("y"), c.integer("r", at_least=1)
    c.assume(rank=r <= c.n)
    shift = abs(order_statistic(x, r) - order_statistic(y, r))
    c.show(shift <= c.constant(off * 1) * greatest(lambda i: abs(x[i] - y[i])))


@pair("s-bounded-mean-contamination")
def _(c, off):
    """Changing a share eps of data in [a, b] moves the mean by at most eps(b - a) (Dwork & Roth 2014, sensitivity)."""
    x, y = c.locations("x"), c.locations("y")
    a, b, eps = c.real("a"), c.real("b"), c.real("eps", at_least=0, at_most=1)
    c.assume(bounded=forall(lambda i: (a <= x[i]) & (x[i] <= b) & (a <= y[i]) & (y[i] <= b)))
    c.assume(few=count(lambda i: x[i] != y[i]) <= eps * c.n)
    c.show(abs(average(c, x) - average(c, y)) <= c.constant(off * eps) * (b - a))


@pair("s-resilience")
def _(c, off):
    """Deleting a share eps moves the mean by at most sigma sqrt(eps/(1 - eps)) (Mallows & Richter 1969)."""
    x, eps = c.locations("x"), c.real("eps", at_least=0, below=1)
    keep = c.variable("keep", family_of(AGENTS, BOOL))
    kept = subset("kept", lambda i: keep[i])
    c.assume(large=count(kept) >= (1 - eps) * c.n)
    variance = squared_cost(x, mean(x)) / c.n
    c.show((mean(x, over=kept) - mean(x)) ** 2 <= c.constant(off * eps / (1 - eps)) * variance)


@pair("s-mean-deviation-half-range")
def _(c, off):
    """The mean absolute deviation about the mean is at most half the range (textbook)."""
    x = c.locations("x")
    low, high = ends(x)
    mu = average(c, x)
    c.show(2 * total(lambda i: abs(x[i] - mu)) <= c.constant(off * 1) * c.n * (high - low))


@pair("s-mean-versus-median-deviation")
def _(c, off):
    """The absolute deviation about the mean is at most 2 - 2/n times that about the median (textbook)."""
    x = c.locations("x")
    c.show(social_cost(x, mean(x)) <= c.constant(off * (2 - 2 / c.n)) * social_cost(x, median(x)))


@pair("s-gini-dominates-mean-deviation")
def _(c, off):
    """Gini's mean difference is at least the mean absolute deviation (Cerone & Dragomir 2005)."""
    x = c.locations("x")
    gini = total(lambda i: total(lambda j: abs(x[i] - x[j]))) / c.n**2
    c.show(c.constant(off * 1) * gini >= mean(lambda i: abs(x[i] - mean(x))))


@pair("s-pearson-kurtosis")
def _(c, off):
    """The kurtosis is at least the squared skewness plus one (Pearson 1916)."""
    x = c.locations("x")
    c.assume(centred=total(lambda i: x[i]) == 0, standardised=total(lambda i: x[i] ** 2) == c.n)
    skewness, kurtosis = total(lambda i: x[i] ** 3) / c.n, total(lambda i: x[i] ** 4) / c.n
    c.show(skewness**2 + 1 <= c.constant(off * 1) * kurtosis)


@pair("s-median-twice-mean")
def _(c, off):
    """The upper median of nonnegative data is at most twice their mean (textbook corollary of Markov's inequality)."""
    x = c.locations("x")
    c.assume(nonnegative=leftmost(x) >= 0)
    c.show(median(x, tie="right") <= c.constant(off * 2) * mean(x))


@pair("s-trimmed-mean-breakdown")
def _(c, off):
    """A mean trimmed at the (g + 1)-th value from each end stays bounded under g outliers (Donoho & Huber 1983)."""
    x, g, radius = c.locations("x"), c.integer("g", at_least=0), c.real("R", at_least=0)
    c.assume(some_remain=2 * g < c.n, outliers=count(lambda i: abs(x[i]) > radius) <= g)
    low, high = order_statistic(x, g + 1), order_statistic(x, c.n - g)
    middle = subset("middle", lambda i: (low <= x[i]) & (x[i] <= high))
    c.show(abs(mean(x, over=middle)) <= c.constant(off * 1) * radius)


@pair("s-winsorised-variance")
def _(c, off):
    """Winsorising does not increase the variance (Chow & Studden 1969)."""
    x, a, b = c.locations("x"), c.real("a"), c.real("b")
    c.assume(interval=a <= b)
    w = lambda i: clamp(x[i], a, b)
    c.show(total(lambda i: (w(i) - mean(w)) ** 2) <= c.constant(off * 1) * squared_cost(x, mean(x)))


@pair("s-truncation-bias")
def _(c, off):
    """Clipping to [-t, t] biases the mean by at most the second moment over 4t (textbook truncated-mean bound)."""
    x, t = c.locations("x"), c.real("t", above=0)
    clipped = total(lambda i: where(x[i] > t, t, where(x[i] < -t, -t, x[i])))
    c.show(
        abs(total(lambda i: x[i]) - clipped)
        <= c.constant(off * Fraction(1, 4)) * total(lambda i: x[i] ** 2) / t
    )


@pair("s-scarf")
def _(c, off):
    """The expected excess over q is at most (sqrt(sigma^2 + (q - mu)^2) - (q - mu))/2 (Scarf 1958)."""
    x, q = c.locations("x"), c.real("q")
    mu = mean(x)
    bound = sqrt(squared_cost(x, mu) / c.n + (q - mu) ** 2) - (q - mu)
    c.show(mean(lambda i: maximum(x[i] - q, 0)) <= c.constant(off * Fraction(1, 2)) * bound)


@pair("s-weighted-median")
def _(c, off):
    """A weighted median minimises the weighted sum of absolute deviations (Laplace; Edgeworth 1888)."""
    x, w, m, z = c.locations("x"), numbers(c, "w"), c.point("m"), c.point("z")
    half = total(lambda i: w[i]) / 2
    c.assume(weights=forall(lambda i: w[i] >= 0))
    c.assume(
        left=total(lambda i: where(x[i] < m, w[i])) <= half,
        right=total(lambda i: where(x[i] > m, w[i])) <= half,
    )
    c.show(
        total(lambda i: w[i] * abs(x[i] - m)) <= c.constant(off * 1) * total(lambda i: w[i] * abs(x[i] - z))
    )


@pair("s-geometric-median-outliers", space=AnyMetric)
def _(c, off):
    """If a share 1 - a is within r of z, a point as cheap as z is within 2r(1 - a)/(1 - 2a) of z (Minsker 2015)."""
    x, m, z = c.locations("x"), c.point("m"), c.point("z")
    a, r = c.real("a", above=0, below=Fraction(1, 2)), c.real("r", above=0)
    c.assume(cheap=social_cost(x, m) <= social_cost(x, z), few=count(lambda i: dist(x[i], z) > r) <= a * c.n)
    c.show(dist(m, z) <= c.constant(off * 2 * (1 - a) / (1 - 2 * a)) * r)


@pair("s-median-of-estimates")
def _(c, off):
    """If a median misses mu by t, then at least half of the estimates do (Nemirovsky & Yudin 1983, median of means)."""
    x, m, mu, t = c.locations("x"), c.point("m"), c.real("mu"), c.real("t", above=0)
    c.assume(median=halves(c, x, m), misses=abs(m - mu) >= t)
    c.show(c.constant(off * 2) * count(lambda i: abs(x[i] - mu) >= t) >= c.n)


@pair("s-interquartile-range")
def _(c, off):
    """The interquartile range is at most sqrt(8) standard deviations (Moriguti 1953, bound on quasi-ranges)."""
    x, q1, q3 = c.locations("x"), c.point("q1"), c.point("q3")
    c.assume(
        lower=4 * count(lambda i: x[i] <= q1) >= c.n,
        upper=4 * count(lambda i: x[i] >= q3) >= c.n,
        order=q1 <= q3,
    )
    mu = average(c, x)
    c.show((q3 - q1) ** 2 <= c.constant(off * 8) * total(lambda i: (x[i] - mu) ** 2) / c.n)


@pair("s-pinball-loss")
def _(c, off):
    """The tau-quantile minimises the check loss (Koenker & Bassett 1978)."""
    x, z, tau = c.locations("x"), c.point("z"), c.real("tau", above=0, below=1)
    loss = lambda y: total(lambda i: maximum(tau * (x[i] - y), (tau - 1) * (x[i] - y)))
    c.show(c.constant(off * 1) * loss(z) >= loss(quantile(x, tau)))


@pair("s-cauchy-schwarz")
def _(c, off):
    """The squared inner product is at most the product of the sums of squares (Cauchy 1821)."""
    a, b = numbers(c, "a"), numbers(c, "b")
    product = total(lambda i: a[i] ** 2) * total(lambda i: b[i] ** 2)
    c.show(total(lambda i: a[i] * b[i]) ** 2 <= c.constant(off * 1) * product)


@pair("s-sedrakyan")
def _(c, off):
    """For positive b, the sum of a^2/b is at least (sum of a)^2 over the sum of b (Bergstrom 1949; Sedrakyan 1997)."""
    a, b = numbers(c, "a"), numbers(c, "b")
    c.assume(positive=forall(lambda i: b[i] > 0))
    quotients = total(lambda i: a[i] ** 2 / b[i])
    c.show(c.constant(off * 1) * quotients >= total(lambda i: a[i]) ** 2 / total(lambda i: b[i]))


@pair("s-harmonic-arithmetic")
def _(c, off):
    """The harmonic mean of positive numbers is at most their arithmetic mean (Hardy, Littlewood & Polya 1934)."""
    x = c.locations("x")
    c.assume(positive=leftmost(x) > 0)
    c.show(1 / mean(lambda i: 1 / x[i]) <= c.constant(off * 1) * mean(x))


@pair("s-chebyshev-sum")
def _(c, off):
    """If similarly ordered, the product of the sums is at most n times the sum of products (Chebyshev 1882)."""
    a, b = numbers(c, "a"), numbers(c, "b")
    c.assume(similarly_ordered=forall(lambda i, j: (a[i] - a[j]) * (b[i] - b[j]) >= 0))
    c.show(
        total(lambda i: a[i]) * total(lambda i: b[i]) <= c.constant(off * c.n) * total(lambda i: a[i] * b[i])
    )


@pair("s-gruss")
def _(c, off):
    """A covariance is at most a quarter of the product of the ranges in absolute value (Gruss 1935)."""
    x, y = c.locations("x"), c.locations("y")
    covariance = mean(lambda i: x[i] * y[i]) - mean(x) * mean(y)
    ranges = (rightmost(x) - leftmost(x)) * (rightmost(y) - leftmost(y))
    c.show(abs(covariance) <= c.constant(off * Fraction(1, 4)) * ranges)


@pair("s-kantorovich")
def _(c, off):
    """For X in [m, M] with m > 0, E[X] E[1/X] is at most (m + M)^2/(4mM) (Kantorovich 1948)."""
    x, p = numbers(c, "x"), numbers(c, "p")
    low, high = c.real("m", above=0), c.real("M", above=0)
    c.assume(bounded=forall(lambda i: (low <= x[i]) & (x[i] <= high)))
    c.assume(weights=forall(lambda i: p[i] >= 0), normalised=total(lambda i: p[i]) == 1)
    product = total(lambda i: p[i] * x[i]) * total(lambda i: p[i] / x[i])
    c.show(product <= c.constant(off * (low + high) ** 2 / (4 * low * high)))


@pair("s-minkowski")
def _(c, off):
    """The root of the sum of squares is subadditive (Minkowski 1896)."""
    a, b = numbers(c, "a"), numbers(c, "b")
    separately = sqrt(total(lambda i: a[i] ** 2)) + sqrt(total(lambda i: b[i] ** 2))
    c.show(sqrt(total(lambda i: (a[i] + b[i]) ** 2)) <= c.constant(off * 1) * separately)


@pair("s-holder-one-infinity")
def _(c, off):
    """An inner product is at most the maximum norm of one factor times the 1-norm of the other (Holder 1889)."""
    a, b = numbers(c, "a"), numbers(c, "b")
    bound = greatest(lambda i: abs(a[i])) * total(lambda i: abs(b[i]))
    c.show(abs(total(lambda i: a[i] * b[i])) <= c.constant(off * 1) * bound)


@pair("s-cubic-power-mean")
def _(c, off):
    """The cube of the mean of nonnegative numbers is at most the mean of their cubes (Jensen 1906)."""
    x = c.locations("x")
    c.assume(nonnegative=forall(lambda i: x[i] >= 0))
    c.show(mean(x) ** 3 <= c.constant(off * 1) * mean(lambda i: x[i] ** 3))


@pair("s-nesbitt")
def _(c, off):
    """For n >= 2 positive numbers with sum s, the sum of a/(s - a) is at least n/(n - 1) (Nesbitt 1903, for any n)."""
    a, s = numbers(c, "a"), c.real("s", above=0)
    c.assume(
        several=c.n >= 2, parts=forall(lambda i: (0 < a[i]) & (a[i] < s)), whole=total(lambda i: a[i]) == s
    )
    c.show(c.constant(off * 1) * total(lambda i: a[i] / (s - a[i])) >= c.n / (c.n - 1))


@pair("s-mediant")
def _(c, off):
    """A ratio of sums with positive denominators is at most the largest of the ratios (Cauchy 1821)."""
    a, b = numbers(c, "a"), numbers(c, "b")
    c.assume(signs=forall(lambda i: (a[i] >= 0) & (b[i] > 0)))
    c.show(
        total(lambda i: a[i]) / total(lambda i: b[i]) <= c.constant(off * 1) * greatest(lambda i: a[i] / b[i])
    )


@pair("s-two-norm-below-one-norm")
def _(c, off):
    """The 2-norm is at most the 1-norm (Hardy, Littlewood & Polya 1934, Theorem 19)."""
    x = c.locations("x")
    c.show(sqrt(squared_cost(x, 0)) <= c.constant(off * 1) * social_cost(x, 0))


@pair("s-aczel")
def _(c, off):
    """If A^2 exceeds the sum of a^2, the Cauchy-Schwarz inequality is reversed for the Lorentz form (Aczel 1956)."""
    a, b, a0, b0 = numbers(c, "a"), numbers(c, "b"), c.real("A"), c.real("B")
    first, second = a0**2 - total(lambda i: a[i] ** 2), b0**2 - total(lambda i: b[i] ** 2)
    c.assume(timelike=first > 0)
    c.show(first * second <= c.constant(off * 1) * (a0 * b0 - total(lambda i: a[i] * b[i])) ** 2)
