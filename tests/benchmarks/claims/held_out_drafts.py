"""Held-out claims from several fields, written with the manual alone."""

from fractions import Fraction

from pairs import pair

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
    ceil,
    clamp,
    coordinate,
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
    nearest,
    optimum,
    order_statistic,
    quantile,
    rightmost,
    social_cost,
    sqrt,
    squared_cost,
    subset,
    total,
    vector,
    where,
)

HALF = Fraction(1, 2)
NUMBERS = family_of(AGENTS, REAL)
SET = family_of(AGENTS, BOOL)


# Facility location, with and without advice


@pair("d-box-robustness", Plane)
def _(c, off):
    """Advice moved into the agents' bounding box is (1 + sqrt 2)-robust for the maximum cost (Agrawal et al.)."""
    x, advice, z = c.locations("x"), c.point("advice"), c.point("z")
    across, up = coordinate(x, 0), coordinate(x, 1)
    y = vector(
        clamp(advice[0], leftmost(across), rightmost(across)), clamp(advice[1], leftmost(up), rightmost(up))
    )
    c.show(max_cost(x, y) <= c.constant(off * (1 + sqrt(2))) * max_cost(x, z))


@pair("d-box-beats-advice", Euclidean)
def _(c, off):
    """Moving advice into the bounding box never raises its maximum cost (Christodoulou, Sgouritsa & Vlachos)."""
    x, advice = c.locations("x"), c.point("advice")
    y = family(
        lambda j: maximum(least(lambda i: x[i][j]), minimum(advice[j], greatest(lambda i: x[i][j]))),
        over=COORDINATES,
    )
    c.show(greatest(lambda i: dist(x[i], y)) <= c.constant(off) * greatest(lambda i: dist(x[i], advice)))


@pair("d-phantom-advice-robustness")
def _(c, off):
    """On a line, the median with tn copies of the advice is (1 + t)/(1 - t)-robust (after Agrawal et al.)."""
    x, advice, m, z = c.locations("x"), c.point("advice"), c.point("m"), c.point("z")
    t = c.real("t", at_least=0, below=1)
    left = count(lambda i: x[i] < m) + where(advice < m, t * c.n)
    right = count(lambda i: x[i] > m) + where(advice > m, t * c.n)
    c.assume(median=(2 * left <= (1 + t) * c.n) & (2 * right <= (1 + t) * c.n))
    c.show(
        total(lambda i: abs(x[i] - m)) <= c.constant(off * (1 + t) / (1 - t)) * total(lambda i: abs(x[i] - z))
    )


@pair("d-mixed-advice-robustness")
def _(c, off):
    """Left-right-middle with chance 2t, else clamped advice, is (2 - t)-robust (Balkanski, Gkatzelis & Shahkarami)."""
    x, advice, t = c.locations("x"), c.point("advice"), c.real("t", at_least=0, at_most=HALF)
    left, right = leftmost(x), rightmost(x)
    blind = Lottery([(HALF / 2, left), (HALF / 2, right), (HALF, mean([left, right]))])
    mixed = Lottery([(2 * t, blind), (1 - 2 * t, clamp(advice, left, right))])
    c.show(max_cost(x, mixed) <= c.constant(off * (2 - t)) * max_cost(x, optimum(c, max_cost, x)))


@pair("d-obnoxious-advice-consistency")
def _(c, off):
    """An obnoxious-facility vote with tn votes for the best end has ratio (3 - t)/(1 + t) (Istrate & Bonchis)."""
    x, advice, t = c.locations("x"), c.point("advice"), c.real("t", at_least=0, at_most=1)
    welfare = lambda y: total(lambda i: abs(x[i] - y))
    c.assume(unit=forall(lambda i: (0 <= x[i]) & (x[i] <= 1)), end=(advice == 0) | (advice == 1))
    c.assume(correct=welfare(advice) >= welfare(1 - advice))
    against = count(lambda i: abs(x[i] - advice) < HALF)
    y = where(c.n - against + t * c.n >= against, advice, 1 - advice)
    c.show(welfare(advice) <= c.constant(off * (3 - t) / (1 + t)) * welfare(y))


@pair("d-obnoxious-lottery")
def _(c, off):
    """A lottery over the two ends gets 2/3 of the best welfare from an obnoxious facility (Cheng, Yu & Zhang)."""
    x, z = c.locations("x"), c.real("z", at_least=0, at_most=1)
    c.assume(unit=forall(lambda i: (0 <= x[i]) & (x[i] <= 1)))
    low, high = count(lambda i: x[i] <= HALF), count(lambda i: x[i] > HALF)
    p = (2 * low * high + high**2) / (low**2 + high**2 + 4 * low * high)
    expected = p * total(lambda i: x[i]) + (1 - p) * total(lambda i: 1 - x[i])
    c.show(total(lambda i: abs(x[i] - z)) <= c.constant(off * Fraction(3, 2)) * expected)


@pair("d-two-ends-social")
def _(c, off):
    """Facilities at both extreme agents have ratio n - 2 for the social cost, if n > 2 (Procaccia & Tennenholtz)."""
    x = c.locations("x")
    c.assume(three=c.n >= 3)
    best = optimum(c, social_cost, x, facilities=2)
    c.show(social_cost(x, (leftmost(x), rightmost(x))) <= c.constant(off * (c.n - 2)) * social_cost(x, best))


@pair("d-two-ends-max")
def _(c, off):
    """Facilities at both extreme agents have ratio 2 for the maximum cost (Procaccia & Tennenholtz)."""
    x, a, b = c.locations("x"), c.point("a"), c.point("b")
    worst = lambda u, v: greatest(lambda i: minimum(abs(x[i] - u), abs(x[i] - v)))
    c.show(worst(least(lambda i: x[i]), greatest(lambda i: x[i])) <= c.constant(2 * off) * worst(a, b))


@pair("d-random-dictator-metric", AnyMetric)
def _(c, off):
    """The random dictator has ratio 2 - 2/n for the social cost in any metric (Alon et al.)."""
    x, z = c.locations("x"), c.point("z")
    c.show(social_cost(x, Lottery.over_agents(x)) <= c.constant(off * (2 - 2 / c.n)) * social_cost(x, z))


@pair("d-mid-or-nearest")
def _(c, off):
    """On [0, 1], the point nearest 1/2 between the extreme agents has ratio 3/2 for the least utility (Walsh)."""
    x, z = c.locations("x"), c.point("z")
    c.assume(unit=(leftmost(x) >= 0) & (rightmost(x) <= 1))
    y = median([leftmost(x), HALF, rightmost(x)])
    c.show(1 - max_cost(x, z) <= c.constant(off * Fraction(3, 2)) * (1 - max_cost(x, y)))


@pair("d-plane-median-social", Plane)
def _(c, off):
    """In the plane, a coordinate-wise median has ratio sqrt 2 for the social cost (Meir)."""
    x, m, z = c.locations("x"), c.point("m"), c.point("z")
    splits = lambda j: (
        (2 * count(lambda i: x[i][j] < m[j]) <= c.n) & (2 * count(lambda i: x[i][j] > m[j]) <= c.n)
    )
    c.assume(across=splits(0), up=splits(1))
    c.show(total(lambda i: dist(x[i], m)) <= c.constant(off * sqrt(2)) * total(lambda i: dist(x[i], z)))


@pair("d-mean-or-dictator")
def _(c, off):
    """A fair coin between the mean and a random dictator has ratio 3/2 for the sum of squares (Feldman & Wilf)."""
    x = c.locations("x")
    y = Lottery([(HALF, mean(x)), (HALF, Lottery.over_agents(x))])
    c.show(
        squared_cost(x, y) <= c.constant(off * Fraction(3, 2)) * squared_cost(x, optimum(c, squared_cost, x))
    )


# Robust statistics


@pair("d-cantelli")
def _(c, off):
    """With variance v, at most a share v/(v + t^2) of a sample lies t or more above its mean (Cantelli)."""
    x, t = c.locations("x"), c.real("t", above=0)
    mu = total(lambda i: x[i]) / c.n
    v = total(lambda i: (x[i] - mu) ** 2) / c.n
    c.show(count(lambda i: x[i] >= mu + t) / c.n <= c.constant(off) * v / (v + t**2))


@pair("d-quantile-above-mean")
def _(c, off):
    """The p-quantile is at most sqrt(p/(1 - p)) standard deviations above the mean (Mallows & Richter)."""
    x, p = c.locations("x"), c.real("p", above=0, below=1)
    sigma = sqrt(squared_cost(x, mean(x)) / c.n)
    c.show(quantile(x, p) - mean(x) <= c.constant(off * sqrt(p / (1 - p))) * sigma)


@pair("d-samuelson")
def _(c, off):
    """No observation's squared deviation exceeds n - 1 times the variance (Laguerre; Samuelson)."""
    x, a = c.locations("x"), c.agent("a")
    mu = total(lambda i: x[i]) / c.n
    c.show((x[a] - mu) ** 2 <= c.constant(off * (c.n - 1)) * total(lambda i: (x[i] - mu) ** 2) / c.n)


@pair("d-corrupted-median")
def _(c, off):
    """With a share e corrupted, the median's squared error is at most (1 + 2e)/(1 - 2e) variances (folklore)."""
    x, y, e = c.locations("x"), c.locations("y"), c.real("e", at_least=0, below=HALF)
    c.assume(few=count(lambda i: x[i] != y[i]) <= e * c.n)
    variance = squared_cost(x, mean(x)) / c.n
    c.show((median(y) - mean(x)) ** 2 <= c.constant(off * (1 + 2 * e) / (1 - 2 * e)) * variance)


@pair("d-resilience", Euclidean)
def _(c, off):
    """Deleting a share e moves the centroid by at most e/(1 - e) variances, in square (Steinhardt et al.)."""
    x, kept, e = c.locations("x"), c.variable("kept", SET), c.real("e", at_least=0, below=1)
    c.assume(most=count(kept) >= (1 - e) * c.n)
    variance = squared_cost(x, mean(x)) / c.n
    c.show(dist(mean(x, over=kept), mean(x)) ** 2 <= c.constant(off * e / (1 - e)) * variance)


@pair("d-metric-median-outliers", AnyMetric)
def _(c, off):
    """If a share 1 - e is within r of z, a point no costlier than z is within 2r(1 - e)/(1 - 2e) of it (Minsker)."""
    x, m, z = c.locations("x"), c.point("m"), c.point("z")
    e, r = c.real("e", at_least=0, below=HALF), c.real("r", at_least=0)
    c.assume(few=count(lambda i: dist(x[i], z) > r) <= e * c.n)
    c.assume(cheap=total(lambda i: dist(x[i], m)) <= total(lambda i: dist(x[i], z)))
    c.show(dist(m, z) <= c.constant(off * 2 * (1 - e) / (1 - 2 * e)) * r)


@pair("d-smallest-majority-ball", AnyMetric)
def _(c, off):
    """The sample point with the least median distance is within 3 median distances of any point (Hsu & Sabato)."""
    x, a, z = c.locations("x"), c.agent("a"), c.point("z")
    radius = lambda p: median(lambda j: dist(x[j], p), tie="right")
    c.assume(smallest=forall(lambda i: radius(x[a]) <= radius(x[i])))
    c.show(dist(x[a], z) <= c.constant(3 * off) * radius(z))


# Clustering and metric distortion


@pair("d-share-distortion", AnyMetric)
def _(c, off):
    """A candidate whom a share s prefers to b costs at most 2/s - 1 times as much (Anshelevich, Bhardwaj & Postl)."""
    x, a, b, s = c.locations("x"), c.point("a"), c.point("b"), c.real("s", above=0, at_most=1)
    c.assume(support=count(lambda i: dist(x[i], a) <= dist(x[i], b)) >= s * c.n)
    c.show(total(lambda i: dist(x[i], a)) <= c.constant(off * (2 / s - 1)) * total(lambda i: dist(x[i], b)))


@pair("d-two-majorities", AnyMetric)
def _(c, off):
    """If a beats b and b beats z by majority, a costs at most 5 times z (Anshelevich, Bhardwaj & Postl)."""
    x, a, b, z = c.locations("x"), c.point("a"), c.point("b"), c.point("z")
    beats = lambda u, v: 2 * count(lambda i: dist(x[i], u) <= dist(x[i], v)) >= c.n
    c.assume(first=beats(a, b), second=beats(b, z))
    c.show(total(lambda i: dist(x[i], a)) <= c.constant(5 * off) * total(lambda i: dist(x[i], z)))


@pair("d-random-favourite", AnyMetric)
def _(c, off):
    """Electing a random voter's favourite has distortion 3 - 2/n (Anshelevich & Postl)."""
    x, candidates = c.locations("x"), c.centres("candidates")
    top, b = c.variable("top", family_of(AGENTS, CENTRES)), c.variable("b", CENTRES)
    is_top = lambda i: forall(
        lambda m: dist(x[i], candidates[top[i]]) <= dist(x[i], candidates[m]), over=CENTRES
    )
    c.assume(favourites=forall(is_top))
    winner = Lottery.over_agents(lambda i: candidates[top[i]])
    c.show(social_cost(x, winner) <= c.constant(off * (3 - 2 / c.n)) * social_cost(x, candidates[b]))


@pair("d-squared-votes", AnyMetric)
def _(c, off):
    """Drawing one of two candidates in proportion to squared votes has distortion 2 (Anshelevich & Postl)."""
    x, a, b = c.locations("x"), c.point("a"), c.point("b")
    votes = count(lambda i: dist(x[i], a) <= dist(x[i], b))
    p = votes**2 / (votes**2 + (c.n - votes) ** 2)
    cost_a, cost_b = total(lambda i: dist(x[i], a)), total(lambda i: dist(x[i], b))
    c.show(p * cost_a + (1 - p) * cost_b <= c.constant(2 * off) * minimum(cost_a, cost_b))


@pair("d-median-voters-candidate")
def _(c, off):
    """On a line, the candidate nearest to the median voter has distortion 3 (Feldman, Fiat & Golomb)."""
    x, candidates, b = c.locations("x"), c.centres("candidates"), c.variable("b", CENTRES)
    c.show(
        social_cost(x, nearest(median(x), candidates)) <= c.constant(3 * off) * social_cost(x, candidates[b])
    )


@pair("d-farthest-first-two", AnyMetric)
def _(c, off):
    """Any input point and the point farthest from it are a 2-approximate 2-centre (Gonzalez)."""
    x, a, b = c.locations("x"), c.agent("a"), c.agent("b")
    c.assume(farthest=dist(x[b], x[a]) == max_cost(x, x[a]))
    best = optimum(c, max_cost, x, facilities=2)
    c.show(max_cost(x, (x[a], x[b])) <= c.constant(2 * off) * max_cost(x, best))


@pair("d-ward-merge", Euclidean)
def _(c, off):
    """Merging clusters of sizes a and b adds ab/(a + b) times their centroids' squared distance (Ward)."""
    x, first = c.locations("x"), c.variable("first", SET)
    second = subset("second", lambda i: ~first[i])
    c.assume(both=(count(first) >= 1) & (count(second) >= 1))
    u, v = mean(x, over=first), mean(x, over=second)
    added = squared_cost(x, mean(x)) - squared_cost(x, u, over=first) - squared_cost(x, v, over=second)
    c.show(added <= c.constant(off) * count(first) * count(second) / c.n * dist(u, v) ** 2)


@pair("d-cluster-the-summary", AnyMetric)
def _(c, off):
    """Choosing k medians for moved points loses at most twice the total movement (Guha et al.)."""
    x, y, chosen, rival = c.locations("x"), c.locations("y"), c.centres("chosen"), c.centres("rival")
    cost = lambda points, centres: total(lambda i: least(lambda m: dist(points[i], centres[m]), over=CENTRES))
    c.assume(better=cost(y, chosen) <= cost(y, rival))
    c.show(cost(x, chosen) <= cost(x, rival) + c.constant(2 * off) * total(lambda i: dist(x[i], y[i])))


# Auctions and online algorithms


@pair("d-ski-advice-robustness")
def _(c, off):
    """Ski rental for n days with a forecast and trust t is (1 + 1/t)-robust (Purohit, Svitkina & Kumar)."""
    price, forecast, t = (
        c.integer("price", at_least=1),
        c.real("forecast", at_least=0),
        c.real("t", above=0, below=1),
    )
    day = where(forecast >= price, ceil(t * price), ceil(price / t))
    paid = where(c.n < day, c.n, day - 1 + price)
    c.show(paid <= c.constant(off * (1 + 1 / t)) * minimum(c.n, price))


@pair("d-reservation-price")
def _(c, off):
    """Selling at the first price of at least sqrt(low * high) is sqrt(high/low)-competitive (El-Yaniv et al.)."""
    price, time, sale = c.locations("price"), c.variable("time", NUMBERS), c.agent("sale")
    low, high = c.real("low", above=0), c.real("high", above=0)
    reserve = sqrt(low * high)
    c.assume(bounded=(low <= leftmost(price)) & (rightmost(price) <= high))
    c.assume(order=forall(lambda i, j: implies(i != j, time[i] != time[j])))
    c.assume(waits=forall(lambda i: implies(time[i] < time[sale], price[i] < reserve)))
    c.assume(sells=(price[sale] >= reserve) | (time[sale] == rightmost(time)))
    c.show(rightmost(price) <= c.constant(off * sqrt(high / low)) * price[sale])


@pair("d-greedy-matching")
def _(c, off):
    """A maximal bipartite matching, as online greedy finds, is half as large as any (Karp, Vazirani & Vazirani)."""
    edge = c.variable("edge", family_of(AGENTS, family_of(CENTRES, BOOL)))
    greedy, rival = (
        c.variable("greedy", family_of(AGENTS, CENTRES)),
        c.variable("rival", family_of(AGENTS, CENTRES)),
    )
    served, others = c.variable("served", SET), c.variable("others", SET)

    def matching(members, to):
        apart = forall(lambda i, j: implies(members[i] & members[j] & (i != j), to[i] != to[j]))
        return apart & forall(lambda i: edge[i][to[i]], over=members)

    taken = lambda m: exists(lambda j: greedy[j] == m, over=served)
    c.assume(greedy_matches=matching(served, greedy), rival_matches=matching(others, rival))
    c.assume(
        maximal=forall(lambda i: forall(lambda m: implies(edge[i][m], served[i] | taken(m)), over=CENTRES))
    )
    c.show(count(others) <= c.constant(2 * off) * count(served))


@pair("d-any-fit-bins")
def _(c, off):
    """If no two of n > 1 bins fit into one, as after First Fit, then n is at most twice the total size (Johnson)."""
    load = c.variable("load", NUMBERS)
    c.assume(several=c.n >= 2, fits=forall(lambda i: (0 < load[i]) & (load[i] <= 1)))
    c.assume(no_merge=forall(lambda i, j: implies(i != j, load[i] + load[j] > 1)))
    c.show(c.n <= c.constant(2 * off) * total(lambda i: load[i]))


@pair("d-knapsack-auction")
def _(c, off):
    """The better of the densest prefix and the first bidder left out has half the best value (Mu'alem & Nisan)."""
    value, size, room = c.variable("value", NUMBERS), c.variable("size", NUMBERS), c.real("room", above=0)
    prefix, rival, a = c.variable("prefix", SET), c.variable("rival", SET), c.agent("a")
    density = lambda i: value[i] / size[i]
    used = lambda members: total(lambda i: size[i], over=members)
    worth = lambda members: total(lambda i: value[i], over=members)
    c.assume(bidders=forall(lambda i: (value[i] >= 0) & (size[i] > 0) & (size[i] <= room)))
    c.assume(denser=forall(lambda i: density(i) >= density(a), over=prefix))
    c.assume(sparser=forall(lambda i: implies(~prefix[i], density(i) <= density(a))))
    c.assume(
        stops=~prefix[a] & (used(prefix) <= room) & (used(prefix) + size[a] > room),
        feasible=used(rival) <= room,
    )
    c.show(worth(rival) <= c.constant(2 * off) * maximum(worth(prefix), value[a]))


@pair("d-first-price-smooth")
def _(c, off):
    """In a first-price auction, revenue plus the gains from bidding half one's value is half the top value (Lucier)."""
    value, bid = c.variable("value", NUMBERS), c.variable("bid", NUMBERS)
    c.assume(nonnegative=(leftmost(value) >= 0) & (leftmost(bid) >= 0))
    gain = lambda i: where(forall(lambda j: implies(j != i, bid[j] < value[i] / 2)), value[i] / 2)
    c.show(rightmost(value) <= c.constant(2 * off) * (total(gain) + rightmost(bid)))


@pair("d-vickrey-rebates")
def _(c, off):
    """Rebating each bidder 1/n of the others' second bid keeps at most 2/n of the Vickrey price (Bailey; Cavallo)."""
    bid = c.locations("bid")
    c.assume(three=c.n >= 3, nonnegative=leftmost(bid) >= 0)
    price = order_statistic(bid, c.n - 1)
    rebate = lambda i: order_statistic(lambda j: where(j != i, bid[j]), c.n - 1) / c.n
    c.show(price - total(rebate) <= c.constant(off * 2 / c.n) * price)


# Classical inequalities


@pair("d-nagy-range")
def _(c, off):
    """The squared range is at most twice the sum of squared deviations (von Szokefalvi Nagy)."""
    x = c.locations("x")
    c.show((rightmost(x) - leftmost(x)) ** 2 <= c.constant(2 * off) * squared_cost(x, mean(x)))


@pair("d-gruss")
def _(c, off):
    """A covariance is at most a quarter of the product of the two ranges, in absolute value (Gruss)."""
    x, y = c.locations("x"), c.variable("y", NUMBERS)
    covariance = mean(lambda i: x[i] * y[i]) - mean(x) * mean(y)
    c.show(
        abs(covariance)
        <= c.constant(off * HALF / 2) * (rightmost(x) - leftmost(x)) * (rightmost(y) - leftmost(y))
    )


@pair("d-gini-mean-difference")
def _(c, off):
    """The squared mean difference over all ordered pairs is at most 4/3 of the variance (Glasser)."""
    x = c.locations("x")
    difference = mean(lambda i: social_cost(x, x[i]) / c.n)
    c.show(difference**2 <= c.constant(off * Fraction(4, 3)) * squared_cost(x, mean(x)) / c.n)


@pair("d-schweitzer")
def _(c, off):
    """On [a, b], the arithmetic mean is at most (a + b)^2/(4ab) times the harmonic mean (Schweitzer; Kantorovich)."""
    x, a, b = c.locations("x"), c.real("a", above=0), c.real("b", above=0)
    c.assume(bounded=forall(lambda i: (a <= x[i]) & (x[i] <= b)))
    c.show(
        total(lambda i: x[i]) * total(lambda i: 1 / x[i])
        <= c.constant(off * (a + b) ** 2 / (4 * a * b)) * c.n**2
    )


@pair("d-engel-form")
def _(c, off):
    """For positive w, (sum of x)^2 over the sum of w is at most the sum of x^2/w (Bergstrom; Sedrakyan)."""
    x, w = c.locations("x"), c.variable("w", NUMBERS)
    c.assume(positive=forall(lambda i: w[i] > 0))
    c.show(
        total(lambda i: x[i]) ** 2 / total(lambda i: w[i])
        <= c.constant(off) * total(lambda i: x[i] ** 2 / w[i])
    )


@pair("d-nesbitt")
def _(c, off):
    """For n > 1 positive numbers, the ratios of each to the sum of the rest add up to n/(n - 1) or more (Nesbitt)."""
    x = c.locations("x")
    c.assume(several=c.n >= 2, positive=forall(lambda i: x[i] > 0))
    whole = total(lambda i: x[i])
    c.show(total(lambda i: x[i] / (whole - x[i])) >= c.constant(c.n / (off * (c.n - 1))))
