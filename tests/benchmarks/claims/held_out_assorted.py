"""Claims from all the fields, written after the prover was finished."""

from fractions import Fraction

from pairs import average, ends, halves, pair, social, squares, worst

from verify import (
    AGENTS,
    BOOL,
    CENTRES,
    REAL,
    AnyMetric,
    Euclidean,
    Lottery,
    Plane,
    clamp,
    coordinate,
    count,
    dist,
    exists,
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
    social_cost,
    squared_cost,
    subset,
    total,
    vector,
    where,
)

HALF = Fraction(1, 2)


def numbers(c, *names):
    return [c.variable(name, family_of(AGENTS, REAL)) for name in names]


def some_agents(c, name):
    member = c.variable(f"in_{name}", family_of(AGENTS, BOOL))
    return subset(name, lambda i: member[i])


def votes(x, a, b):
    return count(lambda i: dist(x[i], a) <= dist(x[i], b))


# Facility location without advice


@pair("leftmost-agent-sum")
def leftmost_agent_sum(c, off):
    """Building at the leftmost agent has ratio n - 1 for the social cost (folklore)."""
    x, z = c.locations("x"), c.point("z")
    c.assume(several=c.n >= 2)
    c.show(social_cost(x, leftmost(x)) <= c.constant(off * (c.n - 1)) * social_cost(x, z))


@pair("midrange-sum")
def midrange_sum(c, off):
    """The midpoint of the extremes has ratio n/2 for the social cost (folklore)."""
    x, z = c.locations("x"), c.point("z")
    low, high = ends(x)
    c.show(social(x, (low + high) / 2) <= c.constant(off * c.n / 2) * social(x, z))


@pair("both-ends-radius")
def both_ends_radius(c, off):
    """Two facilities at the extremes have ratio 2 for the maximum cost (Procaccia & Tennenholtz)."""
    x, a, b = c.locations("x"), c.point("a"), c.point("b")
    c.show(max_cost(x, (leftmost(x), rightmost(x))) <= c.constant(2 * off) * max_cost(x, (a, b)))


@pair("dictator-metric-squares", AnyMetric)
def dictator_metric_squares(c, off):
    """In any metric the random dictator has ratio 4 - 4/n for the sum of squares (folklore)."""
    x, z = c.locations("x"), c.point("z")
    c.show(squared_cost(x, Lottery.over_agents(x)) <= c.constant(off * (4 - 4 / c.n)) * squared_cost(x, z))


@pair("obnoxious-weighted-coin")
def obnoxious_weighted_coin(c, off):
    """A coin weighted by the two halves has ratio 3/2 for an obnoxious facility (Cheng, Yu & Zhang)."""
    x, z = c.locations("x"), c.real("z", at_least=0, at_most=1)
    c.assume(unit=forall(lambda i: (0 <= x[i]) & (x[i] <= 1)))
    a, b = count(lambda i: x[i] <= HALF), count(lambda i: x[i] > HALF)
    p = (2 * a * b + b * b) / (a * a + 4 * a * b + b * b)
    welfare = p * total(lambda i: x[i]) + (1 - p) * total(lambda i: 1 - x[i])
    c.show(social(x, z) <= c.constant(off * Fraction(3, 2)) * welfare)


@pair("mid-or-nearest-utility")
def mid_or_nearest_utility(c, off):
    """MidOrNearest has ratio 3/2 for the least utility on the unit interval (Walsh)."""
    x, z = c.locations("x"), c.point("z")
    c.assume(unit=forall(lambda i: (0 <= x[i]) & (x[i] <= 1)))
    y = clamp(HALF, leftmost(x), rightmost(x))
    c.show(
        least(lambda i: 1 - dist(x[i], z))
        <= c.constant(off * Fraction(3, 2)) * least(lambda i: 1 - dist(x[i], y))
    )


# Facility location with advice


@pair("mixed-advice-robustness")
def mixed_advice_robustness(c, off):
    """LRM with chance q, else MinMaxP, is (2 - q/2)-robust (Balkanski, Gkatzelis & Shahkarami)."""
    x, advice, z = c.locations("x"), c.point("advice"), c.point("z")
    q = c.real("q", at_least=0, at_most=1)
    low, high = leftmost(x), rightmost(x)
    y = Lottery([(q / 4, low), (q / 4, high), (q / 2, mean([low, high])), (1 - q, clamp(advice, low, high))])
    c.show(max_cost(x, y) <= c.constant(off * (2 - q / 2)) * max_cost(x, z))


def phantom_median(x, advice, weight, m, n):
    below = count(lambda i: x[i] < m) + where(advice < m, weight)
    above = count(lambda i: x[i] > m) + where(advice > m, weight)
    return (2 * below <= n + weight) & (2 * above <= n + weight)


@pair("phantoms-robustness")
def phantoms_robustness(c, off):
    """The median with tn phantoms at the advice is (1 + t)/(1 - t)-robust on the line (after Agrawal et al.)."""
    x, advice, m, z = c.locations("x"), c.point("advice"), c.point("m"), c.point("z")
    t = c.real("t", at_least=0, below=1)
    c.assume(median=phantom_median(x, advice, t * c.n, m, c.n))
    c.show(social(x, m) <= c.constant(off * (1 + t) / (1 - t)) * social(x, z))


@pair("phantoms-smoothness")
def phantoms_smoothness(c, off):
    """The median with w phantoms at the advice loses at most w times the advice's error (folklore)."""
    x, advice, m, z = c.locations("x"), c.point("advice"), c.point("m"), c.point("z")
    w = c.real("w", at_least=0)
    c.assume(median=phantom_median(x, advice, w, m, c.n))
    c.show(social(x, m) <= social(x, z) + c.constant(off) * w * dist(advice, z))


@pair("bounding-box-smoothness", Plane)
def bounding_box_smoothness(c, off):
    """Moving the advice into the bounding box loses at most its error in maximum cost (Agrawal et al.)."""
    x, advice, z = c.locations("x"), c.point("advice"), c.point("z")
    y = vector(*(clamp(advice[j], leftmost(coordinate(x, j)), rightmost(coordinate(x, j))) for j in (0, 1)))
    c.show(max_cost(x, y) <= max_cost(x, z) + c.constant(off) * dist(advice, z))


@pair("predicted-median-total-error")
def predicted_median_total_error(c, off):
    """The median of the predicted locations loses at most twice their total error (folklore)."""
    x, y, z = c.locations("x"), c.locations("y"), c.point("z")
    error = total(lambda i: dist(x[i], y[i]))
    c.show(social_cost(x, median(y)) <= social_cost(x, z) + c.constant(2 * off) * error)


@pair("predicted-midrange-worst-error")
def predicted_midrange_worst_error(c, off):
    """The midrange of the predicted locations loses at most their largest error in maximum cost (folklore)."""
    x, y, z = c.locations("x"), c.locations("y"), c.point("z")
    low, high = ends(y)
    error = greatest(lambda i: dist(x[i], y[i]))
    c.show(worst(x, (low + high) / 2) <= worst(x, z) + c.constant(off) * error)


# Robust statistics


@pair("one-sided-tail")
def one_sided_tail(c, off):
    """At most a share V/(V + t^2) of a sample lies t or more above its mean (Cantelli)."""
    x, t = c.locations("x"), c.real("t", above=0)
    centre = average(c, x)
    variance = squares(x, centre) / c.n
    c.show(count(lambda i: x[i] >= centre + t) * (variance + t * t) <= c.constant(off) * c.n * variance)


@pair("subsample-mean-resilience")
def subsample_mean_resilience(c, off):
    """The mean of s among n points is within sqrt((n - s)/s) deviations of the mean (Mallows & Richter)."""
    x, kept = c.locations("x"), some_agents(c, "kept")
    s = count(kept)
    c.assume(some=s >= 1)
    shift = mean(x, over=kept) - mean(x)
    c.show(s * shift**2 <= c.constant(off) * (c.n - s) * squared_cost(x, mean(x)) / c.n)


@pair("median-near-cheap-point")
def median_near_cheap_point(c, off):
    """A median is within twice the mean absolute deviation about any point of that point (folklore)."""
    x, m, z = c.locations("x"), c.point("m"), c.point("z")
    c.assume(median=halves(c, x, m))
    c.show(dist(m, z) <= c.constant(2 * off) * social(x, z) / c.n)


@pair("majority-ball-estimate", AnyMetric)
def majority_ball_estimate(c, off):
    """If most points are within r of the truth, one with most within 2r is within 3r (Hsu & Sabato)."""
    x, truth, pick = c.locations("x"), c.point("truth"), c.agent("pick")
    r = c.real("r", at_least=0)
    c.assume(mostly_good=2 * count(lambda i: dist(x[i], truth) <= r) > c.n)
    c.assume(central=2 * count(lambda i: dist(x[i], x[pick]) <= 2 * r) > c.n)
    c.show(dist(x[pick], truth) <= c.constant(3 * off) * r)


@pair("deviation-below-gini")
def deviation_below_gini(c, off):
    """The mean absolute deviation about the mean is at most Gini's mean difference (folklore)."""
    x = c.locations("x")
    c.show(social_cost(x, mean(x)) <= c.constant(off) * total(lambda i, j: abs(x[i] - x[j])) / c.n)


@pair("clipped-mean-contamination")
def clipped_mean_contamination(c, off):
    """Replacing a share delta of a sample moves its mean clipped to [-t, t] by at most 2t delta (Huber)."""
    x, y = c.locations("x"), c.locations("y")
    t, delta = c.real("t", above=0), c.real("delta", at_least=0, at_most=1)
    c.assume(few=count(lambda i: x[i] != y[i]) <= delta * c.n)
    shift = mean(lambda i: clamp(x[i], -t, t)) - mean(lambda i: clamp(y[i], -t, t))
    c.show(abs(shift) <= c.constant(2 * off) * t * delta)


# Clustering


@pair("farthest-first-two", AnyMetric)
def farthest_first_two(c, off):
    """Any point and the point farthest from it have ratio 2 for the 2-centre problem (Gonzalez)."""
    x, a, b = c.locations("x"), c.point("a"), c.point("b")
    first, second = c.agent("first"), c.agent("second")
    c.assume(farthest=forall(lambda i: dist(x[i], x[first]) <= dist(x[second], x[first])))
    c.show(max_cost(x, (x[first], x[second])) <= c.constant(2 * off) * max_cost(x, (a, b)))


@pair("snap-centres-to-data", AnyMetric)
def snap_centres_to_data(c, off):
    """Moving each of k centres to its nearest data point at most doubles the k-median cost (Guha et al.)."""
    x, free, snapped = c.locations("x"), c.centres("free"), c.centres("snapped")
    c.assume(on_data=forall(lambda j: exists(lambda i: dist(x[i], snapped[j]) == 0), over=CENTRES))
    c.assume(
        nearest=forall(
            lambda j: forall(lambda i: dist(snapped[j], free[j]) <= dist(x[i], free[j])), over=CENTRES
        )
    )
    c.show(social_cost(x, snapped) <= c.constant(2 * off) * social_cost(x, free))


@pair("merging-two-clusters")
def merging_two_clusters(c, off):
    """Merging two clusters adds at most n/4 times the squared gap of their means (after Ward)."""
    x, part = c.locations("x"), some_agents(c, "part")
    c.assume(proper=(count(part) >= 1) & (count(~part) >= 1))
    a, b = mean(x, over=part), mean(x, over=~part)
    apart = squared_cost(x, a, over=part) + squared_cost(x, b, over=~part)
    c.show(squared_cost(x, mean(x)) <= apart + c.constant(off / Fraction(4)) * c.n * (a - b) ** 2)


@pair("cluster-the-summary", AnyMetric)
def cluster_the_summary(c, off):
    """An optimal 2-median of moved points loses at most twice the total movement (after Guha et al.)."""
    x, y, a, b = c.locations("x"), c.locations("y"), c.point("a"), c.point("b")
    best = optimum(c, social_cost, y, facilities=2)
    moved = total(lambda i: dist(x[i], y[i]))
    c.show(social_cost(x, best) <= social_cost(x, (a, b)) + c.constant(2 * off) * moved)


@pair("scatter-by-diameter", Euclidean)
def scatter_by_diameter(c, off):
    """A cluster of diameter D has k-means cost at most (n - 1) D^2 / 2 (the lemma behind Jung's theorem)."""
    x, diameter = c.locations("x"), c.real("D", at_least=0)
    c.assume(diameter=forall(lambda i, j: dist(x[i], x[j]) <= diameter))
    c.show(squared_cost(x, mean(x)) <= c.constant(off * (c.n - 1) / 2) * diameter**2)


@pair("stable-clusters-are-apart", AnyMetric)
def stable_clusters_are_apart(c, off):
    """With alpha-proximity, other clusters are alpha - 1 times as far as one's centre (Balcan & Liang)."""
    x, a, b, part = c.locations("x"), c.point("a"), c.point("b"), some_agents(c, "part")
    alpha, p, q = c.real("alpha", above=1), c.agent("p"), c.agent("q")
    c.assume(first=forall(lambda i: alpha * dist(x[i], a) <= dist(x[i], b), over=part))
    c.assume(second=forall(lambda i: alpha * dist(x[i], b) <= dist(x[i], a), over=~part))
    c.assume(split=part[p] & ~part[q])
    c.show(dist(x[p], a) <= c.constant(off / (alpha - 1)) * dist(x[p], x[q]))


# Metric distortion


@pair("vote-share-distortion", AnyMetric)
def vote_share_distortion(c, off):
    """A candidate whom a share p prefers costs at most 2/p - 1 times the rival (Anshelevich et al.)."""
    x, a, b, p = c.locations("x"), c.point("a"), c.point("b"), c.real("p", above=0, at_most=1)
    c.assume(support=votes(x, a, b) >= p * c.n)
    c.show(social(x, a) <= c.constant(off * (2 / p - 1)) * social(x, b))


@pair("squared-votes-lottery", AnyMetric)
def squared_votes_lottery(c, off):
    """Drawing one of two candidates by squared votes has distortion 2 (Anshelevich & Postl)."""
    x, a, b = c.locations("x"), c.point("a"), c.point("b")
    s = votes(x, a, b)
    p = s**2 / (s**2 + (c.n - s) ** 2)
    cost = social_cost(x, Lottery([(p, a), (1 - p, b)]))
    c.show(cost <= c.constant(2 * off) * minimum(social_cost(x, a), social_cost(x, b)))


@pair("two-majorities-distortion", AnyMetric)
def two_majorities_distortion(c, off):
    """A candidate who beats a rival in two steps costs at most 5 times as much (Anshelevich et al.)."""
    x, a, b, z = c.locations("x"), c.point("a"), c.point("b"), c.point("z")
    c.assume(first=2 * votes(x, a, b) >= c.n, second=2 * votes(x, b, z) >= c.n)
    c.show(social(x, a) <= c.constant(5 * off) * social(x, z))


@pair("random-favourite-distortion", AnyMetric)
def random_favourite_distortion(c, off):
    """A random voter's favourite has distortion 3 - 2/n (Anshelevich & Postl)."""
    x, top, z = c.locations("x"), c.locations("top"), c.point("z")
    c.assume(favourite=forall(lambda i: dist(x[i], top[i]) <= dist(x[i], z)))
    c.show(total(lambda j: social(x, top[j])) / c.n <= c.constant(off * (3 - 2 / c.n)) * social(x, z))


@pair("undominated-radius", AnyMetric)
def undominated_radius(c, off):
    """A candidate whom one voter prefers has at most 3 times the rival's maximum cost (folklore)."""
    x, a, z = c.locations("x"), c.point("a"), c.point("z")
    c.assume(one_vote=votes(x, a, z) >= 1)
    c.show(max_cost(x, a) <= c.constant(3 * off) * max_cost(x, z))


# Auctions and online algorithms


@pair("knapsack-auction-greedy")
def knapsack_auction_greedy(c, off):
    """The greedy prefix or the first bidder left out has half the best welfare (Mu'alem & Nisan)."""
    value, size = numbers(c, "value", "size")
    prefix, rival, cut = some_agents(c, "prefix"), some_agents(c, "rival"), c.agent("cut")
    rate, room = c.real("rate", at_least=0), c.real("room", above=0)
    c.assume(positive=forall(lambda i: (value[i] >= 0) & (size[i] > 0) & (size[i] <= room)))
    c.assume(dense=forall(lambda i: value[i] >= rate * size[i], over=prefix))
    c.assume(sparse=forall(lambda i: value[i] <= rate * size[i], over=~prefix))
    used = total(lambda i: size[i], over=prefix)
    c.assume(
        critical=~prefix[cut] & (value[cut] == rate * size[cut]),
        full=(used <= room) & (used + size[cut] > room),
    )
    c.assume(fits=total(lambda i: size[i], over=rival) <= room)
    welfare = maximum(total(lambda i: value[i], over=prefix), value[cut])
    c.show(total(lambda i: value[i], over=rival) <= c.constant(2 * off) * welfare)


@pair("two-slot-second-price")
def two_slot_second_price(c, off):
    """With two slots and no overbidding, GSP has price of anarchy 5/4 (Paes Leme & Tardos)."""
    top, low = c.real("top", above=0), c.real("low", at_least=0)
    v, w, bid = c.real("v", at_least=0), c.real("w", at_least=0), c.real("bid", at_least=0)
    c.assume(ordered=(low <= top) & (w <= v), cautious=bid <= w, content=low * v >= top * (v - bid))
    c.show(top * v + low * w <= c.constant(off * Fraction(5, 4)) * (top * w + low * v))


@pair("prophet-two-boxes")
def prophet_two_boxes(c, off):
    """With a sure prize and then one of n equally likely ones, the prophet's ratio is 2 - 1/n (folklore)."""
    x, v = c.locations("x"), c.real("v", at_least=0)
    c.assume(prizes=forall(lambda i: x[i] >= 0))
    c.show(mean(lambda i: maximum(v, x[i])) <= c.constant(off * (2 - 1 / c.n)) * maximum(v, mean(x)))


@pair("ski-rental-with-forecast")
def ski_rental_with_forecast(c, off):
    """Ski rental that trusts a forecast to the degree t is (1 + 1/t)-robust (Purohit, Svitkina & Kumar)."""
    price, season, forecast = (
        c.real("price", above=0),
        c.real("season", at_least=0),
        c.real("forecast", at_least=0),
    )
    t = c.real("t", above=0, at_most=1)
    day = where(forecast >= price, t * price, price / t)
    c.show(where(season < day, season, day + price) <= c.constant(off * (1 + 1 / t)) * minimum(season, price))


@pair("reservation-price-search")
def reservation_price_search(c, off):
    """For prices from 1 to s^2, taking the first that reaches s is s-competitive (El-Yaniv et al.)."""
    x, s, taken = c.locations("x"), c.real("s", at_least=1), c.agent("taken")
    c.assume(prices=forall(lambda i: (1 <= x[i]) & (x[i] <= s * s)))
    c.assume(rule=implies(exists(lambda i: x[i] >= s), x[taken] >= s))
    c.show(greatest(lambda i: x[i]) <= c.constant(off * s) * x[taken])


@pair("any-fit-bins")
def any_fit_bins(c, off):
    """If no two of several bins can be merged, there are at most twice as many as the total load (Johnson)."""
    (load,) = numbers(c, "load")
    c.assume(several=c.n >= 2, loads=forall(lambda i: (0 < load[i]) & (load[i] <= 1)))
    c.assume(any_fit=forall(lambda i, j: implies(i != j, load[i] + load[j] > 1)))
    c.show(c.n <= c.constant(2 * off) * total(lambda i: load[i]))


# Classical inequalities


@pair("range-by-scatter")
def range_by_scatter(c, off):
    """The squared range is at most twice the sum of squared deviations (von Szokefalvi Nagy)."""
    x = c.locations("x")
    low, high = ends(x)
    c.show((high - low) ** 2 <= c.constant(2 * off) * squares(x, average(c, x)))


@pair("sum-times-reciprocals")
def sum_times_reciprocals(c, off):
    """In [a, b], the mean times the mean reciprocal is at most (a + b)^2 / 4ab (Schweitzer)."""
    x, a, b = c.locations("x"), c.real("a", above=0), c.real("b", above=0)
    c.assume(within=forall(lambda i: (a <= x[i]) & (x[i] <= b)))
    product = total(lambda i: x[i]) * total(lambda i: 1 / x[i])
    c.show(product <= c.constant(off * (a + b) ** 2 / (4 * a * b)) * c.n**2)


@pair("covariance-in-unit-square")
def covariance_in_unit_square(c, off):
    """Two samples in the unit interval have covariance at most 1/4 (Gruss)."""
    u, v = numbers(c, "u", "v")
    c.assume(unit=forall(lambda i: (0 <= u[i]) & (u[i] <= 1) & (0 <= v[i]) & (v[i] <= 1)))
    c.show(mean(lambda i: u[i] * v[i]) - mean(u) * mean(v) <= c.constant(off / Fraction(4)))


@pair("shares-against-the-rest")
def shares_against_the_rest(c, off):
    """For positive shares p that sum to 1, the odds p/(1 - p) sum to at least n/(n - 1) (Nesbitt)."""
    (p,) = numbers(c, "p")
    c.assume(shares=forall(lambda i: (0 < p[i]) & (p[i] < 1)), whole=total(lambda i: p[i]) == 1)
    c.show(c.n <= c.constant(off * (c.n - 1)) * total(lambda i: p[i] / (1 - p[i])))


@pair("similarly-ordered-sums")
def similarly_ordered_sums(c, off):
    """If ordered alike, the product of two sums is at most n times the inner product (Chebyshev)."""
    u, v = numbers(c, "u", "v")
    c.assume(signs=forall(lambda i: (u[i] >= 0) & (v[i] >= 0)))
    c.assume(alike=forall(lambda i, j: implies(u[i] < u[j], v[i] <= v[j])))
    c.show(
        total(lambda i: u[i]) * total(lambda i: v[i]) <= c.constant(off * c.n) * total(lambda i: u[i] * v[i])
    )
