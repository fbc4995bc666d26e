"""Facility location with and without advice."""

from fractions import Fraction

from pairs import average, ends, halves, left_half, pair, social, squares, worst

from verify import (
    AGENTS,
    BOOL,
    CENTRES,
    COORDINATES,
    REAL,
    AnyMetric,
    Euclidean,
    Lottery,
    Plane,
    clamp,
    coordinate,
    coordinate_median,
    count,
    dist,
    distance_to,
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
    order_statistic,
    rightmost,
    social_cost,
    sqrt,
    squared_cost,
    subset,
    total,
    vector,
    where,
)

HALF, QUARTER = Fraction(1, 2), Fraction(1, 4)


def left_right_middle(x):
    left, right = leftmost(x), rightmost(x)
    return Lottery([(QUARTER, left), (HALF, (left + right) / 2), (QUARTER, right)])


@pair("f-weighted-median")
def _(c, off):
    """A weighted median minimises the weighted sum of distances (Francis & White, textbook)."""
    x, m, z = c.locations("x"), c.point("m"), c.point("z")
    w = c.variable("w", family_of(AGENTS, REAL))
    W = total(lambda i: w[i])
    c.assume(weights=forall(lambda i: w[i] > 0))
    c.assume(left=total(lambda i: where(x[i] < m, w[i])) <= W / 2)
    c.assume(right=total(lambda i: where(x[i] > m, w[i])) <= W / 2)
    c.show(total(lambda i: w[i] * abs(x[i] - m)) <= c.constant(off) * total(lambda i: w[i] * abs(x[i] - z)))


@pair("f-median-ignores-weights")
def _(c, off):
    """The plain median has ratio W_max / W_min for weighted agents (Zhang & Li 2014)."""
    x, z = c.locations("x"), c.point("z")
    w = c.variable("w", family_of(AGENTS, REAL))
    low, high = c.real("w_min", above=0), c.real("w_max", above=0)
    c.assume(forall(lambda i: (low <= w[i]) & (w[i] <= high)))
    cost = lambda y: total(lambda i: w[i] * dist(x[i], y))
    c.show(cost(median(x)) <= c.constant(off * high / low) * cost(z))


@pair("f-rightmost-social")
def _(c, off):
    """The rightmost agent's location is an (n - 1)-approximation for the social cost (folklore)."""
    x = c.locations("x")
    c.assume(c.n >= 2)
    c.show(c.constant(off * (c.n - 1)) * social_cost(x, median(x)) >= social_cost(x, rightmost(x)))


@pair("f-dictator-social", space=AnyMetric)
def _(c, off):
    """A dictatorship has ratio n - 1 for the social cost in any metric (Alon et al. 2010)."""
    x, z, boss = c.locations("x"), c.point("z"), c.agent("boss")
    c.assume(two=c.n > 1)
    c.show(social(x, x[boss]) <= c.constant(off * (c.n - 1)) * social(x, z))


@pair("f-random-dictator-social", space=AnyMetric)
def _(c, off):
    """The random dictator has ratio 2 - 2/n for the social cost in any metric (Alon et al. 2010)."""
    x = c.locations("x")
    best = optimum(c, social_cost, x)
    c.show(social_cost(x, Lottery.over_agents(x)) <= c.constant(off * (2 - 2 / c.n)) * social_cost(x, best))


@pair("f-weighted-random-dictator", space=AnyMetric)
def _(c, off):
    """A dictator drawn in proportion to weight is a 2-approximate weighted 1-median (folklore)."""
    x, z = c.locations("x"), c.point("z")
    w = c.variable("w", family_of(AGENTS, REAL))
    c.assume(positive=forall(lambda i: w[i] > 0))
    cost = lambda y: total(lambda i: w[i] * dist(x[i], y))
    c.show(total(lambda j: w[j] * cost(x[j])) / total(lambda j: w[j]) <= c.constant(2 * off) * cost(z))


@pair("f-random-dictator-squares-metric", space=AnyMetric)
def _(c, off):
    """In any metric a uniform input point has ratio 4 - 4/n for squared cost (k-means++ folklore)."""
    x, z = c.locations("x"), c.point("z")
    c.show(c.constant(off * 4 * (c.n - 1)) * squares(x, z) >= total(lambda i, j: dist(x[i], x[j]) ** 2))


@pair("f-mean-or-dictator-squares")
def _(c, off):
    """A fair coin between the mean and a random dictator has ratio 3/2 for squares (Feldman & Wilf 2013)."""
    x, z = c.locations("x"), c.point("z")
    outcome = Lottery([(HALF, mean(x)), (HALF, Lottery.over_agents(x))])
    c.show(squared_cost(x, outcome) <= c.constant(off * Fraction(3, 2)) * squared_cost(x, z))


@pair("f-median-cubes")
def _(c, off):
    """A median has ratio 2^(p - 1) for the sum of p-th powers, here p = 3 (Feigenbaum, Sethuraman & Ye 2017)."""
    x, m, z = c.locations("x"), c.point("m"), c.point("z")
    c.assume(median=halves(c, x, m))
    cubes = lambda y: total(lambda i: abs(x[i] - y) ** 3)
    c.show(cubes(m) / 4 <= c.constant(off) * cubes(z))


@pair("f-lrm-strategyproof")
def _(c, off):
    """The left-right-middle lottery is strategyproof in expectation (Procaccia & Tennenholtz 2009)."""
    x, a, lie = c.locations("x"), c.agent("a"), c.point("lie")
    reported = family(lambda i: where(i == a, lie, x[i]))
    honest, lying = distance_to(x[a], left_right_middle(x)), distance_to(x[a], left_right_middle(reported))
    c.show(honest <= c.constant(off) * lying)


@pair("f-lrm-social")
def _(c, off):
    """The left-right-middle lottery has ratio n/2 for the social cost (folklore)."""
    x, z = c.locations("x"), c.point("z")
    left, right = ends(x)
    expected = social(x, left) / 4 + social(x, right) / 4 + social(x, (left + right) / 2) / 2
    c.show(expected <= c.constant(off * c.n / 2) * social(x, z))


@pair("f-two-extremes-social")
def _(c, off):
    """Two facilities at the extremes have ratio n - 2 for the social cost (Procaccia & Tennenholtz 2009)."""
    x = c.locations("x")
    c.assume(c.n >= 3)
    best = optimum(c, social_cost, x, facilities=2)
    c.show(social_cost(x, (leftmost(x), rightmost(x))) <= c.constant(off * (c.n - 2)) * social_cost(x, best))


@pair("f-two-extremes-max")
def _(c, off):
    """Two facilities at the extremes have ratio 2 for the maximum cost (Procaccia & Tennenholtz 2009)."""
    x, a, b = c.locations("x"), c.point("a"), c.point("b")
    left, right = ends(x)
    radius = greatest(lambda i: minimum(abs(x[i] - a), abs(x[i] - b)))
    c.show(forall(lambda i: minimum(x[i] - left, right - x[i]) <= c.constant(2 * off) * radius))


@pair("f-two-extremes-strategyproof")
def _(c, off):
    """Placing two facilities at the extreme reports is strategyproof (Procaccia & Tennenholtz 2009)."""
    x, y, a = c.locations("x"), c.locations("y"), c.agent("a")
    c.assume(others_truthful=forall(lambda i: (i == a) | (y[i] == x[i])))
    pays = lambda reports: minimum(*(abs(x[a] - end) for end in ends(reports)))
    c.show(c.constant(off) * pays(y) >= pays(x))


@pair("f-farthest-first-two", space=AnyMetric)
def _(c, off):
    """Any agent and the agent farthest from it form a 2-approximate 2-centre (Gonzalez 1985)."""
    x, first, second = c.locations("x"), c.agent("first"), c.agent("second")
    a, b = c.point("a"), c.point("b")
    c.assume(farthest=dist(x[second], x[first]) == max_cost(x, x[first]))
    c.show(max_cost(x, (x[first], x[second])) <= c.constant(2 * off) * max_cost(x, (a, b)))


@pair("f-rank-strategyproof")
def _(c, off):
    """Choosing the r-th report from the left is strategyproof (Moulin 1980)."""
    x, y, a = c.locations("x"), c.locations("y"), c.agent("a")
    r = c.integer("r", at_least=1)
    c.assume(r <= c.n, forall(lambda i: implies(i != a, x[i] == y[i])))
    c.show(dist(x[a], order_statistic(x, r)) <= c.constant(off) * dist(x[a], order_statistic(y, r)))


@pair("f-cm-strategyproof", space=Plane)
def _(c, off):
    """The coordinate-wise median is strategyproof in the Euclidean plane (Border & Jordan 1983)."""
    x, y, a = c.locations("x"), c.locations("y"), c.agent("a")
    c.assume(unilateral=forall(lambda i: implies(i != a, y[i] == x[i])))
    c.show(c.constant(off) * dist(x[a], coordinate_median(y)) >= dist(x[a], coordinate_median(x)))


@pair("f-cm-plane-social", space=Plane)
def _(c, off):
    """In the plane the coordinate-wise median has ratio sqrt(2) for the social cost (Meir 2019)."""
    x, z = c.locations("x"), c.point("z")
    c.show(social_cost(x, coordinate_median(x)) <= c.constant(off * sqrt(2)) * social_cost(x, z))


@pair("f-cm-squares", space=Euclidean)
def _(c, off):
    """In R^d the coordinate-wise median has ratio 2 for the squared cost (Feldman & Wilf 2013, axis by axis)."""
    x = c.locations("x")
    c.show(
        squared_cost(x, coordinate_median(x, tie="right")) <= c.constant(2 * off) * squared_cost(x, mean(x))
    )


@pair("f-cm-manhattan", space=Euclidean)
def _(c, off):
    """A coordinate-wise median minimises the total Manhattan distance in R^d (Francis & White, textbook)."""
    x, m, z = c.locations("x"), c.point("m"), c.point("z")
    c.assume(below=forall(lambda j: count(lambda i: x[i][j] <= m[j]) >= c.n / 2, over=COORDINATES))
    c.assume(above=forall(lambda j: count(lambda i: x[i][j] >= m[j]) >= c.n / 2, over=COORDINATES))
    cost = lambda y: total(lambda i: total(lambda j: abs(x[i][j] - y[j]), over=COORDINATES))
    c.show(cost(m) <= c.constant(off) * cost(z))


@pair("f-average-social")
def _(c, off):
    """The average location has ratio 2 - 2/n for the social cost on the line (folklore)."""
    x, z = c.locations("x"), c.point("z")
    mu = average(c, x)
    c.show(
        c.n * total(lambda i: abs(x[i] - mu))
        <= c.constant(off * (2 * c.n - 2)) * total(lambda i: abs(x[i] - z))
    )


@pair("f-centroid-lottery-max", space=Euclidean)
def _(c, off):
    """A fair coin between the centroid and a random agent has maximum-cost ratio 2 - 1/n (Tang, Yu & Zhao 2020)."""
    x, z = c.locations("x"), c.point("z")
    outcome = Lottery([(HALF, mean(x)), (HALF, Lottery.over_agents(x))])
    c.show(max_cost(x, outcome) <= c.constant(off * (2 - 1 / c.n)) * max_cost(x, z))


@pair("f-mid-or-nearest-utility")
def _(c, off):
    """On [0, 1] the midpoint-or-nearest rule gets 2/3 of the best minimum utility (Walsh 2024)."""
    x, z = c.locations("x"), c.real("z", at_least=0, at_most=1)
    c.assume(unit=forall(lambda i: (x[i] >= 0) & (x[i] <= 1)))
    left, right = ends(x)
    y = where(right < HALF, right, where(left > HALF, left, HALF))
    happiness = lambda f: least(lambda i: 1 - abs(x[i] - f))
    c.show(c.constant(off) * happiness(y) >= 2 * happiness(z) / 3)


@pair("f-obnoxious-lottery")
def _(c, off):
    """A lottery over the two ends has ratio 3/2 for an obnoxious facility on a path (Cheng, Yu & Zhang 2013)."""
    x, z = c.locations("x"), c.real("z", at_least=0, at_most=1)
    c.assume(unit=forall(lambda i: (0 <= x[i]) & (x[i] <= 1)))
    near = subset("near", lambda i: x[i] <= HALF)
    n1, n2 = count(near), count(~near)
    alpha = (2 * n1 * n2 + n2**2) / (n1**2 + n2**2 + 4 * n1 * n2)
    welfare = alpha * total(lambda i: x[i]) + (1 - alpha) * total(lambda i: 1 - x[i])
    c.show(social(x, z) <= c.constant(off * Fraction(3, 2)) * welfare)


@pair("f-majority-site", space=AnyMetric)
def _(c, off):
    """Of two candidate sites, the one that a majority prefers has ratio 3 (Anshelevich, Bhardwaj & Postl 2015)."""
    x, a, b = c.locations("x"), c.point("a"), c.point("b")
    c.assume(majority=count(lambda i: dist(x[i], a) <= dist(x[i], b)) >= c.n / 2)
    c.show(c.constant(3 * off) * social(x, b) >= social(x, a))


@pair("f-median-nearest-site")
def _(c, off):
    """The candidate site nearest to the median agent has ratio 3 on the line (Feldman, Fiat & Golomb 2016)."""
    x, sites = c.locations("x"), c.centres("sites")
    chosen = c.variable("chosen", CENTRES)
    c.assume(closest=dist(median(x), sites[chosen]) == distance_to(median(x), sites))
    best = least(lambda j: social_cost(x, sites[j]), over=CENTRES)
    c.show(social_cost(x, sites[chosen]) <= c.constant(3 * off) * best)


@pair("f-random-favourite-site", space=AnyMetric)
def _(c, off):
    """A random agent's favourite candidate site has ratio 3 - 2/n (Anshelevich & Postl 2017)."""
    x, sites = c.locations("x"), c.centres("sites")
    top, rival = c.variable("top", family_of(AGENTS, CENTRES)), c.variable("rival", CENTRES)
    c.assume(
        forall(lambda i: forall(lambda j: dist(x[i], sites[top[i]]) <= dist(x[i], sites[j]), over=CENTRES))
    )
    expected = total(lambda i: social(x, sites[top[i]])) / c.n
    c.show(expected <= c.constant(off * (3 - 2 / c.n)) * social(x, sites[rival]))


@pair("f-median-of-districts")
def _(c, off):
    """The median of the medians of equal districts has ratio 3 (Filos-Ratsikas & Voudouris 2021)."""
    x, rep, m, z = c.locations("x"), c.centres("rep"), c.point("m"), c.point("z")
    home = c.variable("home", family_of(AGENTS, CENTRES))
    size = lambda j: count(lambda i: home[i] == j)
    below = lambda j: count(lambda i: (home[i] == j) & (x[i] < rep[j]))
    above = lambda j: count(lambda i: (home[i] == j) & (x[i] > rep[j]))
    c.assume(equal=forall(lambda j: c.k * size(j) == c.n, over=CENTRES))
    c.assume(local=forall(lambda j: (2 * below(j) <= size(j)) & (2 * above(j) <= size(j)), over=CENTRES))
    c.assume(left=2 * count(lambda j: rep[j] < m, over=CENTRES) <= c.k)
    c.assume(right=2 * count(lambda j: rep[j] > m, over=CENTRES) <= c.k)
    c.show(social(x, m) <= c.constant(3 * off) * social(x, z))


@pair("f-median-of-subset")
def _(c, off):
    """The median of s of the n agents has ratio 2n/s - 1 for the social cost of all (folklore, percentile rules)."""
    x, z = c.locations("x"), c.point("z")
    S = c.variable("S", family_of(AGENTS, BOOL))
    kept = subset("kept", lambda i: S[i])
    c.assume(someone=count(kept) >= 1)
    c.show(
        social_cost(x, median(x, over=kept))
        <= c.constant(off * (2 * c.n / count(kept) - 1)) * social_cost(x, z)
    )


@pair("f-minmaxp-robust")
def _(c, off):
    """MinMaxP is 2-robust for the maximum cost, whatever the advice (Agrawal et al. 2022)."""
    x, advice = c.locations("x"), c.point("advice")
    best = optimum(c, max_cost, x)
    c.show(
        c.constant(off) * max_cost(x, best) >= max_cost(x, median([leftmost(x), advice, rightmost(x)])) / 2
    )


@pair("f-minmaxp-strategyproof")
def _(c, off):
    """MinMaxP is strategyproof for every prediction (Agrawal et al. 2022)."""
    x, y, advice, a = c.locations("x"), c.locations("y"), c.point("advice"), c.agent("a")
    c.assume(only_a_lies=forall(lambda i: implies(x[i] != y[i], i == a)))

    def place(reports):
        left, right = ends(reports)
        return where(advice < left, left, where(advice > right, right, advice))

    c.show(abs(place(x) - x[a]) <= c.constant(off) * abs(place(y) - x[a]))


@pair("f-bounding-box-robust", space=Plane)
def _(c, off):
    """The minimum bounding box mechanism is (1 + sqrt(2))-robust in the plane (Agrawal et al. 2022)."""
    x, advice, z = c.locations("x"), c.point("advice"), c.point("z")
    axis = lambda j: clamp(advice[j], leftmost(coordinate(x, j)), rightmost(coordinate(x, j)))
    c.show(max_cost(x, vector(axis(0), axis(1))) <= c.constant(off * (1 + sqrt(2))) * max_cost(x, z))


@pair("f-bounding-box-error", space=Euclidean)
def _(c, off):
    """The bounding box mechanism loses at most the prediction's error in maximum cost (Agrawal et al. 2022)."""
    x, advice, z = c.locations("x"), c.point("advice"), c.point("z")
    low, high = lambda j: least(lambda i: x[i][j]), lambda j: greatest(lambda i: x[i][j])
    y = family(lambda j: minimum(high(j), maximum(low(j), advice[j])), over=COORDINATES)
    c.show(worst(x, y) <= worst(x, z) + c.constant(off) * dist(advice, z))


@pair("f-advice-lottery-robust")
def _(c, off):
    """LRM with probability 2 delta, else MinMaxP, is (2 - delta)-robust (Balkanski, Gkatzelis & Shahkarami 2024)."""
    x, advice, z = c.locations("x"), c.point("advice"), c.point("z")
    delta = c.real("delta", at_least=0, at_most=HALF)
    outcome = Lottery(
        [(2 * delta, left_right_middle(x)), (1 - 2 * delta, clamp(advice, leftmost(x), rightmost(x)))]
    )
    c.show(max_cost(x, outcome) <= c.constant(off * (2 - delta)) * max_cost(x, z))


@pair("f-phantom-advice-robust")
def _(c, off):
    """On a line, the median with lam * n phantoms at the advice is (1 + lam)/(1 - lam)-robust (Agrawal et al. 2022)."""
    x, advice, m, z = c.locations("x"), c.point("advice"), c.point("m"), c.point("z")
    lam = c.real("lam", at_least=0, below=1)
    half = (1 + lam) * c.n / 2
    c.assume(left=count(lambda i: x[i] < m) + where(advice < m, lam * c.n) <= half)
    c.assume(right=count(lambda i: x[i] > m) + where(advice > m, lam * c.n) <= half)
    c.show((1 - lam) * social(x, m) <= c.constant(off * (1 + lam)) * social(x, z))


@pair("f-mac-one-median", space=AnyMetric)
def _(c, off):
    """With a share delta of wrong predictions, their 1-median has ratio 1 + 4 delta/(1 - 2 delta) (Barak et al.)."""
    x, y, z = c.locations("x"), c.locations("y"), c.point("z")
    delta = c.real("delta", at_least=0, below=HALF)
    c.assume(mostly_correct=count(lambda i: x[i] != y[i]) <= delta * c.n)
    m = optimum(c, social_cost, y, name="m")
    c.show(social_cost(x, m) <= c.constant(1 + off * 4 * delta / (1 - 2 * delta)) * social_cost(x, z))


@pair("f-median-outlier-shift")
def _(c, off):
    """Changing t < n/2 points moves the median by at most 2 OPT/(n - 2t) (Barak, Gupta & Talgam-Cohen 2024)."""
    x, y, m, moved = c.locations("x"), c.locations("y"), c.point("m"), c.point("moved")
    t = count(subset("outliers", lambda i: y[i] != x[i]))
    c.assume(before=left_half(c, x, m), after=left_half(c, y, moved), minority=2 * t < c.n)
    c.show(abs(moved - m) <= c.constant(2 * off) * total(lambda i: abs(x[i] - m)) / (c.n - 2 * t))


@pair("f-predicted-median-additive", space=AnyMetric)
def _(c, off):
    """A 1-median of the predictions loses at most twice their total error (folklore, k-median stability)."""
    x, y, z = c.locations("x"), c.locations("y"), c.point("z")
    m = optimum(c, social_cost, y)
    c.show(social_cost(x, m) - social_cost(x, z) <= c.constant(2 * off) * total(lambda i: dist(x[i], y[i])))


@pair("f-median-lipschitz")
def _(c, off):
    """If each prediction is within eps of its agent, so are the two medians (Bespamyatnikh et al. 2000)."""
    x, y, eps = c.locations("x"), c.locations("y"), c.real("eps", at_least=0)
    c.assume(close=forall(lambda i: dist(x[i], y[i]) <= eps))
    c.show(abs(median(x) - median(y)) <= c.constant(off) * eps)


@pair("f-predicted-midpoint")
def _(c, off):
    """On the line the predictions' midpoint loses at most their largest error in maximum cost (folklore)."""
    x, y, z = c.locations("x"), c.locations("y"), c.point("z")
    left, right = ends(y)
    error = greatest(lambda i: abs(y[i] - x[i]))
    c.show(worst(x, z) + c.constant(off) * error >= worst(x, (left + right) / 2))


@pair("f-inlier-centroid", space=Euclidean)
def _(c, off):
    """Dropping a share alpha moves the centroid by at most sqrt(alpha/(1 - alpha)) sigma (Ostrovsky et al. 2006)."""
    x, alpha = c.locations("x"), c.real("alpha", at_least=0, below=1)
    good = c.variable("good", family_of(AGENTS, BOOL))
    inliers = subset("inliers", lambda i: good[i])
    c.assume(most=count(inliers) >= (1 - alpha) * c.n)
    variance = squared_cost(x, mean(x)) / c.n
    c.show(dist(mean(x, over=inliers), mean(x)) ** 2 <= c.constant(off * alpha / (1 - alpha)) * variance)
