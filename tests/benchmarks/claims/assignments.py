"""Assignments, higher moments and bounds that grow with n."""

from pairs import average, ends, pair, social

from verify import (
    AGENTS,
    BOOL,
    CENTRES,
    REAL,
    AnyMetric,
    Lottery,
    count,
    dist,
    exists,
    family_of,
    forall,
    greatest,
    implies,
    least,
    leftmost,
    mean,
    minimum,
    social_cost,
    subset,
    total,
    where,
)


def numbers(c, name):
    return c.variable(name, family_of(AGENTS, REAL))


def some_set(c, name):
    member = c.variable(name, family_of(AGENTS, BOOL))
    return subset(name.upper(), lambda i: member[i])


def assignment(c, name):
    return c.variable(name, family_of(AGENTS, CENTRES))


def ordering(c, name):
    time = numbers(c, name)
    c.assume(**{f"{name}_distinct": forall(lambda i, j: implies(i != j, time[i] != time[j]))})
    return time


def completion(size, time, i):
    return total(lambda j: where(time[j] <= time[i], size[j]))


def load(size, on, m):
    return total(lambda i: where(on[i] == m, size[i]))


@pair("mean-for-sums")
def _(c, off):
    """The average has ratio 2 - 2/n for the social cost (textbook, by Jensen's inequality)."""
    x, z = c.locations("x"), c.point("z")
    mu = average(c, x)
    alg, opt = total(lambda i: abs(x[i] - mu)), total(lambda i: abs(x[i] - z))
    c.show(c.n * alg <= c.constant(off * 2) * (c.n - 1) * opt)


@pair("two-extremes-social")
def _(c, off):
    """Two facilities at the extremes have ratio n - 2 for the social cost (Procaccia & Tennenholtz)."""
    x, a, b = c.locations("x"), c.point("a"), c.point("b")
    c.assume(three=c.n >= 3)
    lo, hi = ends(x)
    alg = total(lambda i: minimum(x[i] - lo, hi - x[i]))
    c.show(alg <= c.constant(off * (c.n - 2)) * total(lambda i: minimum(abs(x[i] - a), abs(x[i] - b))))


@pair("plurality-of-k", space=AnyMetric)
def _(c, off):
    """Plurality among k candidates has distortion 2k - 1 (Anshelevich, Bhardwaj & Postl)."""
    x, cands, vote = c.locations("x"), c.centres("cands"), c.variable("vote", family_of(AGENTS, CENTRES))
    winner, rival = c.variable("winner", CENTRES), c.variable("rival", CENTRES)
    score = lambda j: count(lambda i: vote[i] == j)
    closest = lambda i: least(lambda j: dist(x[i], cands[j]), over=CENTRES)
    c.assume(sincere=forall(lambda i: dist(x[i], cands[vote[i]]) == closest(i)))
    c.assume(wins=forall(lambda j: score(j) <= score(winner), over=CENTRES))
    c.show(social(x, cands[winner]) <= c.constant(off * (2 * c.k - 1)) * social(x, cands[rival]))


@pair("matched-candidate", space=AnyMetric)
def _(c, off):
    """A candidate whose domination graph has a perfect matching has distortion 3 (Gkatzelis et al. 2020)."""
    x, cands, a, z = c.locations("x"), c.centres("cands"), c.point("a"), c.point("z")
    top, veto = c.variable("top", family_of(AGENTS, CENTRES)), c.variable("veto", family_of(AGENTS, CENTRES))
    c.assume(
        favourite=forall(lambda i: dist(x[i], cands[top[i]]) <= dist(x[i], z)),
        dominates=forall(lambda i: dist(x[i], a) <= dist(x[i], cands[veto[i]])),
        matched=forall(lambda j: count(lambda i: veto[i] == j) == count(lambda i: top[i] == j), over=CENTRES),
    )
    c.show(social(x, a) <= c.constant(off * 3) * social(x, z))


@pair("snap-centres", space=AnyMetric)
def _(c, off):
    """Moving each centre to its nearest input point at most doubles the k-median cost (Guha et al.)."""
    x, free, snapped = c.locations("x"), c.centres("free"), c.centres("snapped")
    gap = lambda j: least(lambda i: dist(x[i], free[j]))
    c.assume(on_input=forall(lambda j: exists(lambda i: dist(x[i], snapped[j]) == 0), over=CENTRES))
    c.assume(closest=forall(lambda j: dist(snapped[j], free[j]) == gap(j), over=CENTRES))
    c.show(social_cost(x, snapped) <= c.constant(off * 2) * social_cost(x, free))


@pair("pearson-kurtosis")
def _(c, off):
    """Kurtosis is at least the squared skewness plus one (Pearson 1916)."""
    x = c.locations("x")
    moment = lambda r: total(lambda i: x[i] ** r) / c.n
    m2, m3, m4 = map(moment, (2, 3, 4))
    c.assume(centred=total(lambda i: x[i]) == 0, standardised=m2 == 1)
    c.show(m3**2 + 1 <= c.constant(off) * m4)


@pair("first-welfare")
def _(c, off):
    """Market-clearing prices give a matching of greatest welfare (Shapley & Shubik 1971)."""
    v = c.variable("v", family_of(AGENTS, family_of(CENTRES, REAL)))
    price = c.variable("price", family_of(CENTRES, REAL))
    gets, rival = assignment(c, "gets"), assignment(c, "rival")
    perfect = lambda to: forall(lambda h: count(lambda i: to[i] == h) == 1, over=CENTRES)
    content = lambda i: forall(lambda h: v[i][gets[i]] - price[gets[i]] >= v[i][h] - price[h], over=CENTRES)
    c.assume(clears=perfect(gets), matching=perfect(rival), demand=forall(content))
    c.show(total(lambda i: v[i][rival[i]]) <= c.constant(off) * total(lambda i: v[i][gets[i]]))


@pair("fastest-machine")
def _(c, off):
    """Giving each job to its fastest machine is a k-approximation of the makespan (Nisan & Ronen 2001)."""
    t = c.variable("t", family_of(AGENTS, family_of(CENTRES, REAL)))
    on, rival = assignment(c, "on"), assignment(c, "rival")
    c.assume(times=forall(lambda i: forall(lambda m: t[i][m] >= 0, over=CENTRES)))
    c.assume(fastest=forall(lambda i: t[i][on[i]] == least(lambda m: t[i][m], over=CENTRES)))
    makespan = lambda to: greatest(lambda m: total(lambda i: where(to[i] == m, t[i][m])), over=CENTRES)
    c.show(makespan(on) / c.k <= c.constant(off) * makespan(rival))


@pair("nesbitt-for-n")
def _(c, off):
    """For n >= 2 positive numbers with sum s, the sum of a/(s - a) is at least n/(n - 1) (Nesbitt 1903)."""
    a = numbers(c, "a")
    s = total(lambda i: a[i])
    c.assume(two=c.n >= 2, positive=forall(lambda i: a[i] > 0))
    c.show(c.n / (c.n - 1) <= c.constant(off) * total(lambda i: a[i] / (s - a[i])))


@pair("round-robin")
def _(c, off):
    """Round robin is (2 - 2/(n + 1))-competitive for total completion time (Motwani et al. 1994)."""
    size, rival = numbers(c, "size"), ordering(c, "rival")
    c.assume(positive=forall(lambda i: size[i] > 0))
    shared = total(lambda i: total(lambda j: minimum(size[i], size[j])))
    c.show(shared <= c.constant(off * (2 - 2 / (c.n + 1))) * total(lambda i: completion(size, rival, i)))


@pair("mean-variance-price")
def _(c, off):
    """The price mu - t sigma earns at least t^2/(1 + t^2) of itself per buyer (Azar & Micali 2013)."""
    v, t, sigma = c.locations("v"), c.real("t", above=0), c.real("sigma", above=0)
    price = mean(v) - t * sigma
    c.assume(values=leftmost(v) >= 0, positive_price=price > 0)
    c.assume(variance=mean(lambda i: (v[i] - mean(v)) ** 2) <= sigma**2)
    revenue = Lottery.over_agents(v).expectation(lambda value: where(value >= price, price))
    c.show(c.constant(off) * revenue >= price * t**2 / (1 + t**2))


@pair("greedy-matching")
def _(c, off):
    """A greedy (maximal) matching has half the edges of any matching (Karp, Vazirani & Vazirani 1990)."""
    served, could = some_set(c, "served"), some_set(c, "could")
    greedy, rival = assignment(c, "greedy"), assignment(c, "rival")
    once = lambda S, to: forall(lambda m: count(lambda i: to[i] == m, over=S) <= 1, over=CENTRES)
    taken = lambda m: exists(lambda j: greedy[j] == m, over=served)
    c.assume(greedy_matches=once(served, greedy), rival_matches=once(could, rival))
    c.assume(maximal=forall(lambda i: served[i] | taken(rival[i]), over=could))
    c.show(count(could) <= c.constant(2 * off) * count(served))
