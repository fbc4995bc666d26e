"""Results on clustering, metric distortion of voting rules, auctions and pricing, and online algorithms."""

from fractions import Fraction

from pairs import pair

from verify import (
    AGENTS,
    BOOL,
    CENTRES,
    REAL,
    AnyMetric,
    Euclidean,
    Lottery,
    ceil,
    count,
    dist,
    distance_to,
    exists,
    family_of,
    forall,
    greatest,
    implies,
    least,
    max_cost,
    maximum,
    mean,
    median,
    minimum,
    optimum,
    rightmost,
    social_cost,
    sqrt,
    squared_cost,
    subset,
    total,
    where,
)

NUMBERS = family_of(AGENTS, REAL)
SET = family_of(AGENTS, BOOL)
ASSIGNMENT = family_of(AGENTS, CENTRES)


# Clustering


@pair("g-uniform-seed", space=Euclidean)
def _(c, off):
    """A uniformly drawn seed has expected 1-means cost at most twice the centroid's (Arthur & Vassilvitskii 2007)."""
    x = c.locations("x")
    c.show(squared_cost(x, Lottery.over_agents(x)) <= c.constant(off * 2) * squared_cost(x, mean(x)))


@pair("g-medoid-squares", space=AnyMetric)
def _(c, off):
    """In any metric some data point is a 4-approximate centre for squared distances (folklore)."""
    x, z = c.locations("x"), c.point("z")
    medoid = least(lambda j: total(lambda i: dist(x[i], x[j]) ** 2))
    c.show(c.constant(off * 4) * total(lambda i: dist(x[i], z) ** 2) >= medoid)


@pair("g-gonzalez", space=AnyMetric)
def _(c, off):
    """Data points that are at least their covering radius apart are a 2-approximate k-center (Gonzalez 1985)."""
    x, F, G = c.locations("x"), c.centres("F"), c.centres("G")
    radius = max_cost(x, F)
    c.assume(from_data=forall(lambda a: exists(lambda i: dist(x[i], F[a]) == 0), over=CENTRES))
    c.assume(apart=forall(lambda a, b: implies(a != b, dist(F[a], F[b]) >= radius), over=CENTRES))
    c.show(radius <= c.constant(off * 2) * max_cost(x, G))


@pair("g-farthest-first-two", space=AnyMetric)
def _(c, off):
    """Any data point and the one farthest from it are a 2-approximate 2-center (Gonzalez 1985)."""
    x, first, second = c.locations("x"), c.agent("first"), c.agent("second")
    u, v = c.point("u"), c.point("v")
    c.assume(farthest=forall(lambda i: dist(x[i], x[first]) <= dist(x[second], x[first])))
    radius = lambda a, b: greatest(lambda i: minimum(dist(x[i], a), dist(x[i], b)))
    c.show(radius(x[first], x[second]) / 2 <= c.constant(off) * radius(u, v))


@pair("g-snap-centres", space=AnyMetric)
def _(c, off):
    """Moving each centre to its nearest data point at most doubles the k-median cost (Guha et al. 2003)."""
    x, G, F = c.locations("x"), c.centres("G"), c.centres("F")
    c.assume(from_data=forall(lambda a: exists(lambda i: dist(x[i], F[a]) == 0), over=CENTRES))
    c.assume(closest=forall(lambda a: forall(lambda i: dist(G[a], F[a]) <= dist(G[a], x[i])), over=CENTRES))
    c.show(social_cost(x, F) <= c.constant(off * 2) * social_cost(x, G))


@pair("g-cluster-the-summary", space=AnyMetric)
def _(c, off):
    """An alpha-approximate k-median of a summary loses 1 + alpha times the summary's cost (Guha et al. 2003)."""
    x, summary = c.locations("x"), c.locations("summary")
    F, G, alpha = c.centres("F"), c.centres("G"), c.real("alpha", at_least=1)
    c.assume(approximate=social_cost(summary, F) <= alpha * social_cost(summary, G))
    moved = total(lambda i: dist(x[i], summary[i]))
    c.show(social_cost(x, F) <= c.constant(off * (1 + alpha)) * moved + alpha * social_cost(x, G))


@pair("g-ward-merge", space=Euclidean)
def _(c, off):
    """Merging clusters A and B costs at most |A||B|/n times the squared distance of their centroids (Ward 1963)."""
    x, A = c.locations("x"), c.variable("A", SET)
    left, right = subset("left", lambda i: A[i]), subset("right", lambda i: ~A[i])
    c.assume(proper=(count(left) >= 1) & (count(right) >= 1))
    a, b = mean(x, over=left), mean(x, over=right)
    increase = squared_cost(x, mean(x)) - squared_cost(x, a, over=left) - squared_cost(x, b, over=right)
    c.show(increase <= c.constant(off) * count(left) * count(right) / c.n * dist(a, b) ** 2)


@pair("g-sensitivity", space=AnyMetric)
def _(c, off):
    """A point's 1-median sensitivity is at most its share of the optimum plus 2/n (Langberg & Schulman 2010)."""
    x, z, j = c.locations("x"), c.point("z"), c.agent("j")
    m = optimum(c, social_cost, x)
    c.assume(positive=social_cost(x, m) > 0)
    share = lambda y: dist(x[j], y) / social_cost(x, y)
    c.show(share(z) <= share(m) + c.constant(off * 2) / c.n)


@pair("g-greedy-capture", space=AnyMetric)
def _(c, off):
    """A centre that captures a member of a coalition is (1 + sqrt 2)-proportional for it (Chen et al. 2019)."""
    x, opened, y = c.locations("x"), c.point("opened"), c.point("y")
    member = c.variable("member", SET)
    S = subset("S", lambda i: member[i])
    radius = greatest(lambda i: where(member[i], dist(x[i], y)))
    c.assume(captured=exists(lambda i: dist(x[i], opened) <= radius, over=S))
    c.show(exists(lambda i: dist(x[i], opened) <= c.constant(off * (1 + sqrt(2))) * dist(x[i], y), over=S))


@pair("g-subset-centroid")
def _(c, off):
    """The mean of s points is within sigma sqrt((n - s)/s) of the mean of all n (Ostrovsky et al. 2006)."""
    x, kept = c.locations("x"), c.variable("kept", SET)
    s = count(lambda i: kept[i])
    c.assume(nonempty=s > 0)
    mu, nu = total(lambda i: x[i]) / c.n, total(lambda i: where(kept[i], x[i])) / s
    variance = total(lambda i: (x[i] - mu) ** 2) / c.n
    c.show((nu - mu) ** 2 <= c.constant(off) * variance * (c.n - s) / s)


@pair("g-lloyd-step")
def _(c, off):
    """One round of Lloyd's algorithm on the line does not increase the k-means cost (Lloyd 1982)."""
    x, old, new = c.locations("x"), c.centres("old"), c.centres("new")
    label = c.variable("label", ASSIGNMENT)
    c.assume(assigned=forall(lambda i: dist(x[i], old[label[i]]) == distance_to(x[i], old)))
    c.assume(
        centred=forall(lambda a: total(lambda i: where(label[i] == a, x[i] - new[a])) == 0, over=CENTRES)
    )
    c.show(c.constant(off) * squared_cost(x, old) >= squared_cost(x, new))


# Metric distortion


@pair("g-majority-winner", space=AnyMetric)
def _(c, off):
    """The majority winner of two candidates has distortion 3 (Anshelevich, Bhardwaj & Postl 2015)."""
    v, a, b = c.locations("v"), c.point("a"), c.point("b")
    c.assume(majority=count(lambda i: dist(v[i], a) <= dist(v[i], b)) >= c.n / 2)
    c.show(total(lambda i: dist(v[i], a)) <= c.constant(off * 3) * total(lambda i: dist(v[i], b)))


@pair("g-weighted-support", space=AnyMetric)
def _(c, off):
    """If a share p of the voting weight prefers a to b, a costs at most 2/p - 1 times b (Anshelevich et al. 2015)."""
    v, w, a, b = c.locations("v"), c.variable("w", NUMBERS), c.point("a"), c.point("b")
    p = c.real("p", above=0, at_most=1)
    c.assume(weights=forall(lambda i: w[i] >= 0), normalised=total(lambda i: w[i]) == 1)
    c.assume(support=total(lambda i: where(dist(v[i], a) <= dist(v[i], b), w[i])) >= p)
    cost = lambda y: total(lambda i: w[i] * dist(v[i], y))
    c.show(c.constant(off * (2 / p - 1)) * cost(b) >= cost(a))


@pair("g-uncovered-set", space=AnyMetric)
def _(c, off):
    """A candidate who beats another in two steps, as Copeland's does, has distortion 5 (Anshelevich et al. 2015)."""
    v, winner, middle, best = c.locations("v"), c.point("winner"), c.point("middle"), c.point("best")
    beats = lambda a, b: 2 * count(lambda i: dist(v[i], a) <= dist(v[i], b)) >= c.n
    c.assume(first=beats(winner, middle), second=beats(middle, best))
    c.show(social_cost(v, winner) <= c.constant(off * 5) * social_cost(v, best))


@pair("g-random-dictatorship", space=AnyMetric)
def _(c, off):
    """The favourite of a random voter has distortion 3 - 2/n (Anshelevich & Postl 2017)."""
    v, favourite, z = c.locations("v"), c.locations("favourite"), c.point("z")
    c.assume(preferred=forall(lambda i: dist(v[i], favourite[i]) <= dist(v[i], z)))
    c.show(
        social_cost(v, Lottery.over_agents(favourite)) <= c.constant(off * (3 - 2 / c.n)) * social_cost(v, z)
    )


@pair("g-plurality-matching", space=AnyMetric)
def _(c, off):
    """A fractional perfect matching in the domination graph gives distortion 3 (Gkatzelis, Halpern & Shah 2020)."""
    v, C, top = c.locations("v"), c.centres("C"), c.variable("top", ASSIGNMENT)
    winner, rival = c.variable("winner", CENTRES), c.variable("rival", CENTRES)
    flow = c.variable("flow", family_of(AGENTS, family_of(CENTRES, REAL)))
    every = lambda test: forall(lambda i: forall(lambda a: test(i, a), over=CENTRES))
    c.assume(tops=every(lambda i, a: dist(v[i], C[top[i]]) <= dist(v[i], C[a])))
    c.assume(nonnegative=every(lambda i, a: flow[i][a] >= 0))
    c.assume(edges=every(lambda i, a: implies(flow[i][a] > 0, dist(v[i], C[winner]) <= dist(v[i], C[a]))))
    c.assume(rows=forall(lambda i: total(lambda a: flow[i][a], over=CENTRES) == 1))
    c.assume(
        columns=forall(lambda a: total(lambda i: flow[i][a]) == count(lambda i: top[i] == a), over=CENTRES)
    )
    c.show(social_cost(v, C[winner]) <= c.constant(off * 3) * social_cost(v, C[rival]))


@pair("g-plurality", space=AnyMetric)
def _(c, off):
    """Plurality among k candidates has distortion 2k - 1 (Anshelevich, Bhardwaj & Postl 2015)."""
    v, C, vote = c.locations("v"), c.centres("C"), c.variable("vote", ASSIGNMENT)
    winner = c.variable("winner", CENTRES)
    score = lambda a: count(lambda i: vote[i] == a)
    cost = lambda a: total(lambda i: dist(v[i], C[a]))
    c.assume(
        sincere=forall(lambda i: forall(lambda a: dist(v[i], C[vote[i]]) <= dist(v[i], C[a]), over=CENTRES))
    )
    c.assume(most_votes=forall(lambda a: score(a) <= score(winner), over=CENTRES))
    c.show(cost(winner) <= c.constant(off * (2 * c.k - 1)) * least(cost, over=CENTRES))


@pair("g-proportional-to-squares", space=AnyMetric)
def _(c, off):
    """Drawing one of two candidates in proportion to squared votes has distortion 2 (Anshelevich & Postl 2017)."""
    v, a, b = c.locations("v"), c.point("a"), c.point("b")
    A = subset("A", lambda i: dist(v[i], a) <= dist(v[i], b))
    p = count(A) ** 2 / (count(A) ** 2 + count(~A) ** 2)
    elected = Lottery([(p, a), (1 - p, b)])
    c.show(social_cost(v, elected) <= c.constant(off * 2) * minimum(social_cost(v, a), social_cost(v, b)))


@pair("g-egalitarian-dictator", space=AnyMetric)
def _(c, off):
    """Any voter's favourite candidate has distortion 3 for the maximum cost (Anshelevich et al. 2022)."""
    v, C, dictator = c.locations("v"), c.centres("C"), c.agent("dictator")
    chosen = c.variable("chosen", CENTRES)
    c.assume(favourite=dist(v[dictator], C[chosen]) == distance_to(v[dictator], C))
    c.show(forall(lambda a: max_cost(v, C[chosen]) / 3 <= c.constant(off) * max_cost(v, C[a]), over=CENTRES))


@pair("g-decisive-majority")
def _(c, off):
    """With alpha-decisive voters on a line, majority has distortion 1 + 2 alpha (Anshelevich & Postl 2017)."""
    v, a, b = c.locations("v"), c.point("a"), c.point("b")
    alpha = c.real("alpha", at_least=0, at_most=1)
    to_a, to_b = lambda i: abs(v[i] - a), lambda i: abs(v[i] - b)
    c.assume(decisive=forall(lambda i: (to_a(i) <= alpha * to_b(i)) | (to_b(i) <= alpha * to_a(i))))
    c.assume(majority=count(lambda i: to_a(i) <= to_b(i)) >= count(lambda i: to_a(i) > to_b(i)))
    c.show(total(to_a) <= c.constant(off * (1 + 2 * alpha)) * total(to_b))


@pair("g-weighted-uncovered", space=AnyMetric)
def _(c, off):
    """The uncovered set weighted by the golden ratio has distortion 2 + sqrt 5 (Munagala & Wang 2019)."""
    v, a, w, b = c.locations("v"), c.point("a"), c.point("w"), c.point("b")
    phi = (sqrt(5) - 1) / 2
    share = lambda p, q: count(lambda i: dist(v[i], p) <= dist(v[i], q)) / c.n
    c.assume(uncovered=(share(a, b) >= 1 - phi) | ((share(a, w) >= 1 - phi) & (share(w, b) >= phi)))
    c.show(social_cost(v, a) <= c.constant(off * (2 + sqrt(5))) * social_cost(v, b))


# Auctions and pricing


@pair("g-vickrey")
def _(c, off):
    """No bid in a second-price auction earns more than the true value does (Vickrey 1961)."""
    bid, me = c.variable("bid", NUMBERS), c.agent("me")
    value = c.real("value", at_least=0)
    price = greatest(lambda j: where(j != me, bid[j]))
    utility = lambda b: where(b > price, value - price)
    c.assume(bids=forall(lambda i: bid[i] >= 0))
    c.show(c.constant(off) * utility(value) >= utility(bid[me]))


@pair("g-first-price-smooth")
def _(c, off):
    """Bidding half one's value shows that the first-price auction is (1/2, 1)-smooth (Syrgkanis & Tardos 2013)."""
    v, b = c.variable("v", NUMBERS), c.variable("b", NUMBERS)
    c.assume(signs=forall(lambda i: (v[i] >= 0) & (b[i] >= 0)))
    deviation = lambda i: where(forall(lambda j: implies(j != i, b[j] < v[i] / 2)), v[i] / 2)
    c.show(c.constant(off) * (total(deviation) + greatest(lambda i: b[i])) >= greatest(lambda i: v[i]) / 2)


@pair("g-balanced-price")
def _(c, off):
    """Posting OPT/(2m) for each of m units yields half the welfare in any order (Feldman, Gravin & Lucier 2015)."""
    v, buys, best = c.variable("v", NUMBERS), c.variable("buys", SET), c.variable("best", SET)
    units = c.integer("units", at_least=1)
    S, T = subset("S", lambda i: buys[i]), subset("T", lambda i: best[i])
    welfare = lambda group: total(lambda i: v[i], over=group)
    price = welfare(T) / (2 * units)
    c.assume(values=forall(lambda i: v[i] >= 0), supply=(count(S) <= units) & (count(T) <= units))
    c.assume(willing=forall(lambda i: v[i] >= price, over=S))
    c.assume(unserved=implies(count(S) < units, forall(lambda i: v[i] <= price, over=~S)))
    c.show(welfare(T) <= c.constant(off * 2) * welfare(S))


@pair("g-first-welfare-theorem")
def _(c, off):
    """Market-clearing prices for unit-demand buyers support an efficient matching (Shapley & Shubik 1971)."""
    value = c.variable("value", family_of(AGENTS, family_of(CENTRES, REAL)))
    price = c.variable("price", family_of(CENTRES, REAL))
    gets, rival = c.variable("gets", ASSIGNMENT), c.variable("rival", ASSIGNMENT)
    sold = lambda on, g: count(lambda i: on[i] == g)
    utility = lambda i, g: value[i][g] - price[g]
    c.assume(matchings=forall(lambda g: (sold(gets, g) <= 1) & (sold(rival, g) <= 1), over=CENTRES))
    c.assume(
        clears=forall(lambda g: (price[g] >= 0) & implies(sold(gets, g) == 0, price[g] == 0), over=CENTRES)
    )
    c.assume(demand=forall(lambda i: forall(lambda g: utility(i, gets[i]) >= utility(i, g), over=CENTRES)))
    c.assume(rational=forall(lambda i: utility(i, gets[i]) >= 0))
    c.show(total(lambda i: value[i][rival[i]]) <= c.constant(off) * total(lambda i: value[i][gets[i]]))


@pair("g-knapsack-auction")
def _(c, off):
    """The better of the greedy prefix and the top bid is 2-approximate in a knapsack auction (Mu'alem & Nisan 2002)."""
    bid, size = c.variable("bid", NUMBERS), c.variable("size", NUMBERS)
    greedy, rival, cut = c.variable("greedy", SET), c.variable("rival", SET), c.agent("cut")
    room = c.real("room", above=0)
    add = lambda f, chosen: total(lambda i: where(chosen[i], f[i]))
    density = lambda i: bid[i] / size[i]
    c.assume(bidders=forall(lambda i: (bid[i] >= 0) & (size[i] > 0) & (size[i] <= room)))
    c.assume(taken=forall(lambda i: implies(greedy[i], density(i) >= density(cut))))
    c.assume(left=forall(lambda i: implies(~greedy[i], density(i) <= density(cut))))
    c.assume(stops=~greedy[cut] & (add(size, greedy) + size[cut] > room))
    c.assume(fit=(add(size, greedy) <= room) & (add(size, rival) <= room))
    c.show(add(bid, rival) <= c.constant(off * 2) * maximum(add(bid, greedy), greatest(lambda i: bid[i])))


@pair("g-seller-median-price")
def _(c, off):
    """Posting the seller's median value gives half the welfare of bilateral trade (Blumrosen & Dobzinski 2014)."""
    seller, buyer = c.locations("seller"), c.real("buyer", at_least=0)
    c.assume(values=forall(lambda i: seller[i] >= 0))
    price = median(seller)
    welfare = mean(lambda i: where((seller[i] <= price) & (price <= buyer), buyer, seller[i]))
    c.show(c.constant(off * 2) * welfare >= mean(lambda i: maximum(seller[i], buyer)))


@pair("g-gains-from-trade")
def _(c, off):
    """A price between the seller's and the buyer's medians gets half the gains from trade (McAfee 2008)."""
    s, b, p = c.variable("s", NUMBERS), c.variable("b", NUMBERS), c.real("p")
    c.assume(seller=2 * count(lambda i: s[i] <= p) >= c.n, buyer=2 * count(lambda j: b[j] >= p) >= c.n)
    first_best = total(lambda i, j: maximum(b[j] - s[i], 0))
    posted = total(lambda i, j: where((s[i] <= p) & (p <= b[j]), b[j] - s[i]))
    c.show(first_best <= c.constant(off * 2) * posted)


@pair("g-harmonic-price")
def _(c, off):
    """With four buyers of a digital good, the best price earns a 1/H_4 share of welfare (Guruswami et al. 2005)."""
    v = c.locations("v", n=4)
    c.assume(values=forall(lambda i: v[i] >= 0))
    revenue = rightmost(lambda i: v[i] * count(lambda j: v[j] >= v[i]))
    c.show(v[0] + v[1] + v[2] + v[3] <= c.constant(off * Fraction(25, 12)) * revenue)


@pair("g-cavallo-rebates")
def _(c, off):
    """The Bailey-Cavallo rebates return a share (n - 2)/n of the Vickrey revenue (Cavallo 2006)."""
    v = c.variable("v", NUMBERS)
    c.assume(values=forall(lambda i: v[i] >= 0))
    revenue = greatest(lambda j: greatest(lambda h: where(j != h, minimum(v[j], v[h]))))
    without = lambda i: greatest(
        lambda j: greatest(lambda h: where((j != h) & (j != i) & (h != i), minimum(v[j], v[h])))
    )
    c.show(c.constant(off) * total(lambda i: without(i) / c.n) >= (c.n - 2) / c.n * revenue)


@pair("g-kelly-mechanism")
def _(c, off):
    """Equilibria of proportional allocation with linear values get 3/4 of the welfare (Johari & Tsitsiklis 2004)."""
    v, share, price = c.variable("v", NUMBERS), c.variable("share", NUMBERS), c.real("price", above=0)
    c.assume(signs=forall(lambda i: (v[i] >= 0) & (share[i] >= 0)), divided=total(lambda i: share[i]) == 1)
    c.assume(equilibrium=forall(lambda i: where(share[i] > 0, v[i] * (1 - share[i]) - price, 0) == 0))
    c.assume(priced_out=forall(lambda i: implies(share[i] == 0, v[i] <= price)))
    c.show(greatest(lambda i: v[i]) <= c.constant(off * Fraction(4, 3)) * total(lambda i: v[i] * share[i]))


# Online algorithms


@pair("g-ski-rental")
def _(c, off):
    """Buying skis on day b is (2 - 1/b)-competitive (Karlin, Manasse, Rudolph & Sleator 1988)."""
    b, days = c.integer("b", at_least=1), c.integer("days", at_least=1)
    paid = where(days < b, days, (b - 1) + b)
    c.show(paid / minimum(days, b) <= c.constant(off * (2 - 1 / b)))


@pair("g-ski-robustness")
def _(c, off):
    """Ski rental with a prediction and trust lambda is (1 + 1/lambda)-robust (Purohit, Svitkina & Kumar 2018)."""
    b, days = c.integer("b", at_least=1), c.integer("days", at_least=1)
    guess, trust = c.real("guess", at_least=0), c.real("trust", above=0, below=1)
    buy_on = where(guess >= b, ceil(trust * b), ceil(b / trust))
    paid = where(days < buy_on, days, buy_on - 1 + b)
    c.show(paid <= c.constant(off * (1 + 1 / trust)) * minimum(days, b))


@pair("g-ski-smoothness")
def _(c, off):
    """In continuous time that rule pays (1 + lambda) OPT + error/(1 - lambda) (Purohit, Svitkina & Kumar 2018)."""
    b, season, guess = c.real("b", above=0), c.real("season", at_least=0), c.real("guess", at_least=0)
    lam = c.real("lam", above=0, below=1)
    buy_at = where(guess >= b, lam * b, b / lam)
    paid = where(season < buy_at, season, buy_at + b)
    c.show(c.constant(off * (1 + lam)) * minimum(season, b) + abs(guess - season) / (1 - lam) >= paid)


@pair("g-reservation-price")
def _(c, off):
    """Selling at the first price of sqrt(LU) or more is sqrt(U/L)-competitive (El-Yaniv et al. 2001)."""
    price, day, sale = c.locations("price"), c.variable("day", NUMBERS), c.agent("sale")
    low, high = c.real("low", above=0), c.real("high", above=0)
    reserve = sqrt(low * high)
    c.assume(bounded=forall(lambda i: (low <= price[i]) & (price[i] <= high)))
    c.assume(days=forall(lambda i, j: implies(i != j, day[i] != day[j])))
    c.assume(waited=forall(lambda i: implies(day[i] < day[sale], price[i] < reserve)))
    c.assume(sold=(price[sale] >= reserve) | (day[sale] == rightmost(day)))
    c.show(rightmost(price) <= c.constant(off * sqrt(high / low)) * price[sale])


@pair("g-round-robin")
def _(c, off):
    """Round robin is (2 - 2/(n + 1))-competitive for total completion time (Motwani, Phillips & Torng 1994)."""
    p, turn = c.variable("p", NUMBERS), c.variable("turn", NUMBERS)
    c.assume(
        lengths=forall(lambda i: p[i] > 0), order=forall(lambda i, j: implies(i != j, turn[i] != turn[j]))
    )
    shared = total(lambda i: total(lambda j: minimum(p[i], p[j])))
    rival = total(lambda i: total(lambda j: where(turn[j] <= turn[i], p[j])))
    c.show(shared <= c.constant(off * (2 - 2 / (c.n + 1))) * rival)


@pair("g-shortest-predicted-first")
def _(c, off):
    """Shortest predicted job first costs at most OPT plus n - 1 times the error (Purohit, Svitkina & Kumar 2018)."""
    x, y = c.locations("x"), c.locations("y")
    c.assume(lengths=forall(lambda i: x[i] > 0), no_ties=forall(lambda i, j: implies(i != j, y[i] != y[j])))
    followed = total(lambda i, j: where(y[j] <= y[i], x[j]))
    best = (total(lambda i, j: minimum(x[i], x[j])) + total(lambda i: x[i])) / 2
    c.show(followed - best <= c.constant(off * (c.n - 1)) * total(lambda i: dist(x[i], y[i])))


@pair("g-greedy-matching")
def _(c, off):
    """Greedy online bipartite matching is 1/2-competitive (Karp, Vazirani & Vazirani 1990)."""
    edge = c.variable("edge", family_of(AGENTS, family_of(CENTRES, BOOL)))
    matched, partner = c.variable("matched", SET), c.variable("partner", ASSIGNMENT)
    served, rival = c.variable("served", SET), c.variable("rival", ASSIGNMENT)
    uses = lambda on, to, a: count(lambda i: on[i] & (to[i] == a))
    for name, on, to in (("greedy", matched, partner), ("rival", served, rival)):
        c.assume(**{f"{name}_edges": forall(lambda i: implies(on[i], edge[i][to[i]]))})  # noqa: B023
        c.assume(**{f"{name}_matching": forall(lambda a: uses(on, to, a) <= 1, over=CENTRES)})  # noqa: B023
    blocked = lambda i: forall(lambda a: implies(edge[i][a], uses(matched, partner, a) >= 1), over=CENTRES)
    c.assume(maximal=forall(lambda i: matched[i] | blocked(i)))
    c.show(count(lambda i: served[i]) <= c.constant(off * 2) * count(lambda i: matched[i]))


@pair("g-any-fit")
def _(c, off):
    """If no two of at least two bins can be merged, as in First Fit, they are half full on average (Johnson 1974)."""
    load, capacity = c.locations("load"), c.real("capacity", above=0)
    c.assume(several=c.n >= 2, fit=forall(lambda i: (0 < load[i]) & (load[i] <= capacity)))
    c.assume(unmergeable=forall(lambda i, j: implies(i != j, load[i] + load[j] > capacity)))
    c.show(c.constant(off) * mean(load) >= capacity / 2)


@pair("g-weighted-majority-step")
def _(c, off):
    """A mistake of Weighted Majority leaves at most (1 + beta)/2 of the weight (Littlestone & Warmuth 1994)."""
    w, errs, beta = c.variable("w", NUMBERS), c.variable("errs", SET), c.real("beta", at_least=0, below=1)
    wrong = subset("wrong", lambda i: errs[i])
    c.assume(weights=forall(lambda i: w[i] > 0))
    c.assume(mistake=total(lambda i: w[i], over=wrong) >= total(lambda i: w[i], over=~wrong))
    after = total(lambda i: where(wrong[i], beta * w[i], w[i]))
    c.show(after / total(lambda i: w[i]) <= c.constant(off * (1 + beta) / 2))


@pair("g-predicted-makespan")
def _(c, off):
    """A schedule that is best for sizes predicted within a factor eta is eta^2-competitive (Balkanski et al. 2023)."""
    size, guess = c.variable("size", NUMBERS), c.variable("guess", NUMBERS)
    plan, rival, eta = (
        c.variable("plan", ASSIGNMENT),
        c.variable("rival", ASSIGNMENT),
        c.real("eta", at_least=1),
    )
    makespan = lambda p, on: greatest(lambda m: total(lambda i: where(on[i] == m, p[i])), over=CENTRES)
    c.assume(
        error=forall(lambda i: (size[i] > 0) & (size[i] / eta <= guess[i]) & (guess[i] <= eta * size[i]))
    )
    c.assume(planned=makespan(guess, plan) <= makespan(guess, rival))
    c.show(makespan(size, plan) <= c.constant(off * eta**2) * makespan(size, rival))
