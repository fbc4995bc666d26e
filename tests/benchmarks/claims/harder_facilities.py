"""Facility location, distortion and clustering."""

from fractions import Fraction

from pairs import average, ends, halves, pair, social, squares, worst

from verify import (
    AGENTS,
    CENTRES,
    COORDINATES,
    REAL,
    AnyMetric,
    Euclidean,
    Lottery,
    Plane,
    ceil,
    clamp,
    coordinate_median,
    count,
    dist,
    distance_to,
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
    nearest,
    optimum,
    order_statistic,
    rightmost,
    social_cost,
    sqrt,
    squared_cost,
    subset,
    total,
    where,
)

HALF = Fraction(1, 2)


def on_unit_interval(c):
    x = c.locations("x")
    c.assume(unit=forall(lambda i: (x[i] >= 0) & (x[i] <= 1)))
    return x


def left_right_middle(x):
    left, right = leftmost(x), rightmost(x)
    return Lottery([(HALF / 2, left), (HALF / 2, right), (HALF, (left + right) / 2)])


def uniform_phantom(c, x):
    """The median of the agents and of phantoms at 1/n, ..., (n − 1)/n."""
    y = c.real("y", at_least=0, at_most=1)
    c.assume(balance=(count(lambda i: x[i] > y) <= c.n * y) & (c.n * y <= count(lambda i: x[i] >= y)))
    return y


def phantom_halves(c, value, advice, share, y):
    """Whether y is a median of the values together with the weight share · n on the advice."""
    below = count(lambda i: value(i) < y) + where(advice < y, share * c.n)
    above = count(lambda i: value(i) > y) + where(advice > y, share * c.n)
    return (2 * below <= (1 + share) * c.n) & (2 * above <= (1 + share) * c.n)


def biased_vote(c, x, advice, trust):
    """The end of [0, 1] that wins when votes for the advised end weigh 1 + trust and the others 1 − trust."""
    c.assume(advises_an_end=(advice == 0) | (advice == 1))
    votes = count(lambda i: abs(x[i] - advice) >= HALF)
    return where((1 + trust) * votes >= (1 - trust) * (c.n - votes), advice, 1 - advice)


def beats(c, x, a, b):
    return 2 * count(lambda i: dist(x[i], a) <= dist(x[i], b)) >= c.n


# Facility location


@pair("ends-and-middle-social")
def _(c, off):
    """The left-right-middle lottery is within n/2 of the least social cost."""
    x = c.locations("x")
    best = optimum(c, social_cost, x)
    c.show(social_cost(x, left_right_middle(x)) <= c.constant(off * c.n / 2) * social_cost(x, best))


@pair("mid-or-nearest-least-utility")
def _(c, off):
    """On [0, 1], the point of the agents' range nearest to 1/2 is within 3/2 of the best minimum utility."""
    x, z = on_unit_interval(c), c.real("z", at_least=0, at_most=1)
    y = clamp(HALF, leftmost(x), rightmost(x))
    c.show(
        least(lambda i: 1 - dist(x[i], z))
        <= c.constant(off * Fraction(3, 2)) * least(lambda i: 1 - dist(x[i], y))
    )


@pair("balanced-lottery-additive")
def _(c, off):
    """On [0, 1], taking 1/2 with chance 1/3 and else left-right-middle adds at most 1/6 to the best maximum cost."""
    x = on_unit_interval(c)
    lottery = Lottery([(Fraction(1, 3), HALF), (Fraction(2, 3), left_right_middle(x))])
    c.show(max_cost(x, lottery) - max_cost(x, optimum(c, max_cost, x)) <= c.constant(off * Fraction(1, 6)))


@pair("two-facility-five-thirds")
def _(c, off):
    """Moving two facilities in from the ends at random gives 5/3 for maximum cost (Procaccia and Tennenholtz, 2009)."""
    x, a, b = c.locations("x"), c.point("a"), c.point("b")
    left, right = leftmost(x), rightmost(x)
    reach = max_cost(x, (left, right))
    lottery = Lottery(
        [
            (HALF, (left, right)),
            (Fraction(1, 6), (left + reach, right - reach)),
            (Fraction(1, 3), (left + reach / 2, right - reach / 2)),
        ]
    )
    c.show(max_cost(x, lottery) <= c.constant(off * Fraction(5, 3)) * max_cost(x, (a, b)))


@pair("two-sites-nearest-the-ends")
def _(c, off):
    """The allowed sites nearest to the two extreme agents are within 3 of the maximum cost of any two allowed sites."""
    x, sites = c.locations("x"), c.centres("F")
    cost = max_cost(x, (nearest(leftmost(x), sites), nearest(rightmost(x), sites)))
    ratio = c.constant(off * 3)
    c.show(forall(lambda s, t: cost <= ratio * max_cost(x, (sites[s], sites[t])), over=CENTRES))


@pair("entrance-fee-median")
def _(c, off):
    """When each site charges a fee, the site that a median agent likes best is within 3 of the least total cost."""
    x, m, sites = c.locations("x"), c.point("m"), c.centres("F")
    fee = c.variable("fee", family_of(CENTRES, REAL))
    chosen, rival = c.variable("chosen", CENTRES), c.variable("rival", CENTRES)

    def pays(p, s):
        return abs(p - sites[s]) + fee[s]

    c.assume(halves(c, x, m))
    c.assume(forall(lambda s: (fee[s] >= 0) & (pays(m, chosen) <= pays(m, s)), over=CENTRES))
    c.show(total(lambda i: pays(x[i], chosen)) <= c.constant(off * 3) * total(lambda i: pays(x[i], rival)))


@pair("median-and-neighbour-farther")
def _(c, off):
    """If agents pay for the farther facility, the median and the next agent are within 3 of any two agents' places."""
    x, a, b = c.locations("x"), c.agent("a"), c.agent("b")
    c.assume(c.n >= 2)
    c.assume(a != b)

    def cost(p, q):
        return total(lambda i: maximum(dist(x[i], p), dist(x[i], q)))

    c.show(cost(median(x), order_statistic(x, ceil(c.n / 2) + 1)) <= c.constant(off * 3) * cost(x[a], x[b]))


@pair("worse-group-average")
def _(c, off):
    """A median of all agents is within 3 for the larger of two groups' average costs (Zhou, Li and Chan, 2022)."""
    x, m, z = c.locations("x"), c.point("m"), c.point("z")
    label = c.variable("label", family_of(AGENTS, REAL))
    group = subset("G", lambda i: label[i] > 0)
    c.assume([halves(c, x, m), count(group) >= 1, count(~group) >= 1])

    def worse(y):
        return maximum(*(total(lambda i: abs(x[i] - y), over=part) / count(part) for part in (group, ~group)))

    c.show(worse(m) <= c.constant(off * 3) * worse(z))


@pair("midpoint-least-envy")
def _(c, off):
    """The midpoint of the ends minimises the largest envy between two agents (Cai, Filos-Ratsikas and Tang, 2016)."""
    x, z = c.locations("x"), c.point("z")
    left, right = ends(x)

    def envy(y):
        return worst(x, y) - least(lambda i: dist(x[i], y))

    c.show(envy((left + right) / 2) <= c.constant(off * 1) * envy(z))


@pair("uniform-phantom-fair-share")
def _(c, off):
    """With evenly spaced phantoms on [0, 1], s agents at one place are within 1 − s/n of the facility."""
    x, a = on_unit_interval(c), c.agent("a")
    y = uniform_phantom(c, x)
    c.show(abs(x[a] - y) <= c.constant(off * 1) * (1 - count(lambda i: x[i] == x[a]) / c.n))


@pair("uniform-phantom-welfare")
def _(c, off):
    """Evenly spaced phantoms on [0, 1] come within (1 + √2)/2 of the greatest welfare (Aziz, Lam, Lee and Walsh)."""
    x, z = on_unit_interval(c), c.real("z", at_least=0, at_most=1)
    y = uniform_phantom(c, x)
    ratio = c.constant(off * (1 + sqrt(2)) / 2)
    c.show(total(lambda i: 1 - abs(x[i] - z)) <= ratio * total(lambda i: 1 - abs(x[i] - y)))


@pair("biased-obnoxious-vote-consistent")
def _(c, off):
    """A vote on an obnoxious facility that is biased by λ comes within (3 − λ)/(1 + λ) of the advised end's welfare."""
    x, advice, trust = on_unit_interval(c), c.point("advice"), c.real("λ", at_least=0, below=1)
    y = biased_vote(c, x, advice, trust)
    c.show(social(x, advice) <= c.constant(off * (3 - trust) / (1 + trust)) * social(x, y))


@pair("biased-obnoxious-vote-robust")
def _(c, off):
    """A vote on an obnoxious facility that is biased by λ is within (3 + λ)/(1 − λ) of the best, for any advice."""
    x, advice, trust = on_unit_interval(c), c.point("advice"), c.real("λ", at_least=0, below=1)
    y, z = biased_vote(c, x, advice, trust), c.real("z", at_least=0, at_most=1)
    c.show(social(x, z) <= c.constant(off * (3 + trust) / (1 - trust)) * social(x, y))


@pair("phantom-advice-error")
def _(c, off):
    """With λn phantoms at the advice, the median costs at most λn times the advice's error more than the optimum."""
    x, advice, y = c.locations("x"), c.point("advice"), c.point("y")
    share = c.real("λ", at_least=0, below=1)
    m = c.point("m")
    c.assume([halves(c, x, m), phantom_halves(c, lambda i: x[i], advice, share, y)])
    c.show(social(x, y) <= social(x, m) + c.constant(off * share) * c.n * abs(advice - m))


@pair("predicted-midpoint-error")
def _(c, off):
    """The midpoint of the predictions exceeds the least maximum cost by at most the largest prediction error."""
    x, guess = c.locations("x"), c.locations("guess")
    y, best = mean([leftmost(guess), rightmost(guess)]), optimum(c, max_cost, x)
    c.show(
        max_cost(x, y) <= max_cost(x, best) + c.constant(off * 1) * greatest(lambda i: dist(x[i], guess[i]))
    )


@pair("plane-phantoms-robust", space=Plane)
def _(c, off):
    """The coordinate median with λn phantoms at any advice is within √(2λ² + 2)/(1 − λ) (Agrawal et al., 2022)."""
    x, advice, y, z = c.locations("x"), c.point("advice"), c.point("y"), c.point("z")
    share = c.real("λ", at_least=0, below=1)
    c.assume(forall(lambda j: phantom_halves(c, lambda i: x[i][j], advice[j], share, y[j]), over=COORDINATES))
    c.show(social(x, y) <= c.constant(off * sqrt(2 * share**2 + 2) / (1 - share)) * social(x, z))


@pair("coordinate-median-dimension-free", space=Euclidean)
def _(c, off):
    """In every dimension the coordinate median is within √(6√3 − 8) of the least social cost (Gravin and Jia, 2025)."""
    x, z = c.locations("x"), c.point("z")
    c.show(
        social_cost(x, coordinate_median(x)) <= c.constant(off * sqrt(6 * sqrt(3) - 8)) * social_cost(x, z)
    )


@pair("centre-of-mass-social", space=Euclidean)
def _(c, off):
    """The centre of mass is within 2 − 2/n of the least sum of Euclidean distances."""
    x, z = c.locations("x"), c.point("z")
    c.show(social_cost(x, mean(x)) <= c.constant(off * (2 - 2 / c.n)) * social_cost(x, z))


# Distortion and voting


@pair("plurality-matching", space=AnyMetric)
def _(c, off):
    """A fractional perfect matching in a domination graph gives distortion 3 (Gkatzelis, Halpern and Shah, 2020)."""
    x, candidates = c.locations("x"), c.centres("F")
    a, b = c.variable("a", CENTRES), c.variable("b", CENTRES)
    vote, match = (
        c.variable(name, family_of(AGENTS, family_of(CENTRES, REAL))) for name in ("vote", "match")
    )

    def away(i, s):
        return dist(x[i], candidates[s])

    def spread(w, i, allowed):
        supported = forall(lambda s: (w[i][s] >= 0) & implies(w[i][s] > 0, allowed(s)), over=CENTRES)
        return supported & (total(lambda s: w[i][s], over=CENTRES) == 1)

    c.assume(
        favourites=forall(lambda i: spread(vote, i, lambda s: away(i, s) <= distance_to(x[i], candidates))),
        dominated=forall(lambda i: spread(match, i, lambda s: away(i, a) <= away(i, s))),
        perfect=forall(lambda s: total(lambda i: match[i][s]) == total(lambda i: vote[i][s]), over=CENTRES),
    )
    c.show(social(x, candidates[a]) <= c.constant(off * 3) * social(x, candidates[b]))


@pair("decisive-majority", space=AnyMetric)
def _(c, off):
    """With α-decisive voters and two candidates, the majority has distortion 1 + 2α (Anshelevich and Postl, 2016)."""
    x, a, b = c.locations("x"), c.point("a"), c.point("b")
    alpha = c.real("α", at_least=0, at_most=1)
    c.assume(
        decisive=forall(
            lambda i: (dist(x[i], a) <= alpha * dist(x[i], b)) | (dist(x[i], b) <= alpha * dist(x[i], a))
        ),
        wins=beats(c, x, a, b),
    )
    c.show(social(x, a) <= c.constant(off * (1 + 2 * alpha)) * social(x, b))


@pair("decisive-random-dictator", space=AnyMetric)
def _(c, off):
    """A random α-decisive voter's favourite has distortion 2 + α − 2/n (Anshelevich and Postl, 2016)."""
    x, top, b = c.locations("x"), c.locations("top"), c.point("b")
    alpha = c.real("α", at_least=0, at_most=1)
    c.assume(c.n >= 2)
    c.assume(
        decisive=forall(lambda i: implies(dist(top[i], b) > 0, dist(x[i], top[i]) <= alpha * dist(x[i], b)))
    )
    c.show(
        social_cost(x, Lottery.over_agents(top))
        <= c.constant(off * (2 + alpha - 2 / c.n)) * social_cost(x, b)
    )


@pair("three-majority-steps", space=AnyMetric)
def _(c, off):
    """A candidate that reaches another by three majority wins costs at most 7 times as much (Kempe, 2020)."""
    x = c.locations("x")
    a, u, v, b = (c.point(name) for name in "auvb")
    c.assume([beats(c, x, a, u), beats(c, x, u, v), beats(c, x, v, b)])
    c.show(social(x, a) <= c.constant(off * 7) * social(x, b))


@pair("known-strengths-root-two", space=AnyMetric)
def _(c, off):
    """Weighing votes by their strength gives two candidates distortion √2 (Abramowitz, Anshelevich and Zhu, 2019)."""
    x, a, b = c.locations("x"), c.point("a"), c.point("b")

    def support(p, q):
        def weight(i):
            near, far = dist(x[i], p), dist(x[i], q)
            strong = where(far > sqrt(2) * near, (sqrt(2) * far - near) / (far + near), (far - near) / near)
            return where(near < far, strong)

        return total(weight)

    c.assume(wins=support(a, b) >= support(b, a))
    c.show(social(x, a) <= c.constant(off * sqrt(2)) * social(x, b))


@pair("only-strong-voters-count")
def _(c, off):
    """Counting only voters who prefer one of two candidates by a factor τ gives distortion max(τ, 1 + 2/τ)."""
    x, a, b, tau = c.locations("x"), c.point("a"), c.point("b"), c.real("τ", at_least=1)
    for_a = count(lambda i: tau * abs(x[i] - a) <= abs(x[i] - b))
    for_b = count(lambda i: tau * abs(x[i] - b) <= abs(x[i] - a))
    c.assume(wins=for_a >= for_b)
    c.show(social(x, a) <= c.constant(off * maximum(tau, 1 + 2 / tau)) * social(x, b))


@pair("median-voter-cost-distortion")
def _(c, off):
    """If a strict majority likes a at least as much as b, the median distance to a is at most 3 times that to b."""
    x, a, b = c.locations("x"), c.point("a"), c.point("b")
    c.assume(wins=2 * count(lambda i: dist(x[i], a) <= dist(x[i], b)) > c.n)
    c.show(median(lambda i: dist(x[i], a)) <= c.constant(off * 3) * median(lambda i: dist(x[i], b)))


@pair("unit-sum-two-candidates")
def _(c, off):
    """With unit-sum utilities for two candidates, the majority's choice has at least a third of the best welfare."""
    u, v = c.variable("u", family_of(AGENTS, REAL)), c.variable("v", family_of(AGENTS, REAL))
    c.assume(
        unit_sum=forall(lambda i: (u[i] >= 0) & (v[i] >= 0) & (u[i] + v[i] == 1)),
        wins=count(lambda i: u[i] >= v[i]) >= count(lambda i: u[i] < v[i]),
    )
    c.show(total(lambda i: v[i]) <= c.constant(off * 3) * total(lambda i: u[i]))


@pair("three-random-voters")
def _(c, off):
    """The median of three voters drawn with replacement has distortion (17 + 7√7)/27, or about 1.316."""
    x = c.locations("x")
    draw = Lottery.over_agents
    lottery = draw(lambda i: draw(lambda j: draw(lambda h: median([x[i], x[j], x[h]]))))
    c.show(social_cost(x, lottery) <= c.constant(off * (17 + 7 * sqrt(7)) / 27) * social_cost(x, median(x)))


# Clustering


@pair("squared-distance-sampling-five", space=Euclidean)
def _(c, off):
    """A centre drawn by D² sampling leaves its cluster within 5 of its optimum (Makarychev, Reddy and Shan, 2020)."""
    x, old = c.locations("x"), c.centres("F")
    new = Lottery.over_agents(x, weight=lambda i: distance_to(x[i], old) ** 2, otherwise=mean(x))
    cost = new.expectation(lambda y: total(lambda i: minimum(distance_to(x[i], old), dist(x[i], y)) ** 2))
    c.show(cost <= c.constant(off * 5) * squared_cost(x, mean(x)))


@pair("medoid-for-means", space=Euclidean)
def _(c, off):
    """Some input point has at most twice the sum of squared distances of any centre."""
    x, z = c.locations("x"), c.point("z")
    c.show(least(lambda j: squares(x, x[j])) <= c.constant(off * 2) * squares(x, z))


@pair("mean-of-two-samples", space=Euclidean)
def _(c, off):
    """The mean of two random points has 3/2 of the optimal squared cost on average (Inaba, Katoh and Imai, 1994)."""
    x = c.locations("x")
    sample = Lottery.over_agents(lambda i: Lottery.over_agents(lambda j: mean([x[i], x[j]])))
    c.show(squared_cost(x, sample) <= c.constant(off * Fraction(3, 2)) * squared_cost(x, mean(x)))


@pair("ward-merge")
def _(c, off):
    """Merging clusters of sizes s and t costs st/(s + t) times their means' squared distance (Ward, 1963)."""
    x, label = c.locations("x"), c.variable("label", family_of(AGENTS, REAL))
    first = subset("S", lambda i: label[i] > 0)
    second = ~first
    c.assume([count(first) >= 1, count(second) >= 1])
    a, b = mean(x, over=first), mean(x, over=second)
    added = squared_cost(x, mean(x)) - squared_cost(x, a, over=first) - squared_cost(x, b, over=second)
    c.show(added <= c.constant(off * 1) * count(first) * count(second) / c.n * (a - b) ** 2)


@pair("lloyd-step-two-centres")
def _(c, off):
    """Moving two centres to the means of their clusters does not raise the squared cost (Lloyd, 1982)."""
    x, a, b = c.locations("x"), c.point("a"), c.point("b")
    near_a = subset("A", lambda i: dist(x[i], a) <= dist(x[i], b))
    c.assume([count(near_a) >= 1, count(~near_a) >= 1])
    moved = (mean(x, over=near_a), mean(x, over=~near_a))
    c.show(squared_cost(x, moved) <= c.constant(off * 1) * squared_cost(x, (a, b)))


@pair("far-clients-are-few")
def _(c, off):
    """At most a share 1/(1 + ε) of the clients pay more than 1 + ε times the average connection cost."""
    x, centres, eps = c.locations("x"), c.centres("F"), c.real("ε", above=0)

    def pays(i):
        return least(lambda s: abs(x[i] - centres[s]), over=CENTRES)

    c.show(count(lambda i: pays(i) > (1 + eps) * total(pays) / c.n) <= c.constant(off / (1 + eps)) * c.n)


@pair("one-median-sensitivity", space=AnyMetric)
def _(c, off):
    """A point's share of any centre's cost exceeds its share of the optimal 1-median cost by at most 2/n."""
    x, a, z = c.locations("x"), c.agent("a"), c.point("z")
    best = optimum(c, social_cost, x)
    c.assume(social_cost(x, best) > 0)
    c.show(
        dist(x[a], z) / social_cost(x, z)
        <= dist(x[a], best) / social_cost(x, best) + c.constant(off * 2) / c.n
    )


@pair("one-mean-sensitivity")
def _(c, off):
    """A point's share of any centre's squared cost is at most 1/n more than its share of the mean's squared cost."""
    x, a, z = c.locations("x"), c.agent("a"), c.point("z")
    mu = average(c, x)
    c.assume(squares(x, mu) > 0)
    c.show((x[a] - z) ** 2 <= (c.constant(off * 1) / c.n + (x[a] - mu) ** 2 / squares(x, mu)) * squares(x, z))


@pair("greedy-capture-coalition", space=AnyMetric)
def _(c, off):
    """If a centre is within a group's radius about y of a member, some member gains at most a factor 1 + √2 at y."""
    x, y, centre = c.locations("x"), c.point("y"), c.point("centre")
    c.assume(captured=exists(lambda i: dist(x[i], centre) <= worst(x, y)))
    ratio = c.constant(off * (1 + sqrt(2)))
    c.show(exists(lambda i: dist(x[i], centre) <= ratio * dist(x[i], y)))


@pair("swap-reassignment-squares")
def _(c, off):
    """A cluster pays the centre nearest its mean at most 2·OPT + ALG + 2√(OPT·ALG) (Kanungo et al., 2002)."""
    x, centres = c.locations("x"), c.centres("F")
    opt, alg = squared_cost(x, mean(x)), squared_cost(x, centres)
    c.show(
        squared_cost(x, nearest(mean(x), centres)) <= 2 * opt + alg + c.constant(off * 2) * sqrt(opt * alg)
    )


@pair("enclosing-disc-growth", space=Plane)
def _(c, off):
    """Moving the centre of the smallest enclosing disc by t raises the squared radius by at least t²."""
    x, z = c.locations("x"), c.point("z")
    centre = optimum(c, max_cost, x)
    c.show(dist(centre, z) ** 2 <= c.constant(off * 1) * (max_cost(x, z) ** 2 - max_cost(x, centre) ** 2))


@pair("k-centre-radius-of-range")
def _(c, off):
    """On the line, the optimal k-centre radius is at most the range of the points over 2k."""
    x = c.locations("x")
    best = optimum(c, max_cost, x, facilities=c.k)
    c.show(max_cost(x, best) <= c.constant(off * HALF) * (rightmost(x) - leftmost(x)) / c.k)
