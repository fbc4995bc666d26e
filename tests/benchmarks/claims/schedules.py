"""Claims about jobs on machines, and about agents who come in some order."""

from pairs import pair

from verify import (
    AGENTS,
    BOOL,
    CENTRES,
    REAL,
    count,
    family_of,
    forall,
    greatest,
    implies,
    least,
    total,
    where,
)


def sizes(c):
    size = c.variable("size", family_of(AGENTS, REAL))
    c.assume(sizes=forall(lambda i: size[i] >= 0))
    return size


def arrivals(c):
    time = c.variable("time", family_of(AGENTS, REAL))
    c.assume(order=forall(lambda i, j: implies(i != j, time[i] != time[j])))
    return time


def schedule(c, name):
    return c.variable(name, family_of(AGENTS, CENTRES))


def load(size, on, m):
    return total(lambda i: where(on[i] == m, size[i]))


def makespan(size, on):
    return greatest(lambda m: load(size, on, m), over=CENTRES)


def listed(c, size):
    """Each job in turn goes to a machine with the least load."""
    time, on = arrivals(c), schedule(c, "on")
    before = lambda i, m: total(lambda j: where((time[j] < time[i]) & (on[j] == m), size[j]))
    c.assume(greedy=forall(lambda i: before(i, on[i]) == least(lambda m: before(i, m), over=CENTRES)))
    return on


def stable(c, size):
    """No job would finish sooner on another machine."""
    on = schedule(c, "on")
    stays = lambda i, m: implies(m != on[i], load(size, on, on[i]) <= load(size, on, m) + size[i])
    c.assume(stable=forall(lambda i: forall(lambda m: stays(i, m), over=CENTRES)))
    return on


@pair("list-scheduling")
def _(c, off):
    """List scheduling is within 2 − 1/k of any makespan (Graham 1966)."""
    size = sizes(c)
    alg, opt = makespan(size, listed(c, size)), makespan(size, schedule(c, "rival"))
    c.show(alg <= c.constant(off * (2 - 1 / c.k)) * opt)


@pair("list-scheduling-spread")
def _(c, off):
    """After list scheduling, the loads differ by at most the largest job."""
    size = sizes(c)
    on = listed(c, size)
    lightest = least(lambda m: load(size, on, m), over=CENTRES)
    c.show(makespan(size, on) - lightest <= c.constant(off) * greatest(lambda i: size[i]))


@pair("stable-above-average")
def _(c, off):
    """A stable schedule exceeds the average load by at most 1 − 1/k of the largest job."""
    size = sizes(c)
    excess = makespan(size, stable(c, size)) - total(lambda i: size[i]) / c.k
    c.show(excess <= c.constant(off * (1 - 1 / c.k)) * greatest(lambda i: size[i]))


@pair("selfish-jobs")
def _(c, off):
    """Selfish jobs on identical machines have a price of anarchy of 2 − 2/(k + 1) (Finn and Horowitz 1979)."""
    size = sizes(c)
    alg, opt = makespan(size, stable(c, size)), makespan(size, schedule(c, "rival"))
    c.show(alg <= c.constant(off * (2 - 2 / (c.k + 1))) * opt)


@pair("overflow-by-one-item")
def _(c, off):
    """Taking items while the earlier ones fit overfills by at most the largest item."""
    size, time, room = sizes(c), arrivals(c), c.real("room", at_least=0)
    taken = lambda i: total(lambda j: where(time[j] < time[i], size[j])) <= room
    c.show(total(lambda i: where(taken(i), size[i])) <= room + c.constant(off) * greatest(lambda i: size[i]))


@pair("short-by-one-item")
def _(c, off):
    """If not all items fit, the longest prefix that does leaves at most the largest item's room (Dantzig 1957)."""
    size, time, room = sizes(c), arrivals(c), c.real("room", at_least=0)
    c.assume(too_many=total(lambda i: size[i]) > room)
    taken = lambda i: total(lambda j: where(time[j] <= time[i], size[j])) <= room
    c.show(room <= total(lambda i: where(taken(i), size[i])) + c.constant(off) * greatest(lambda i: size[i]))


@pair("served-within-budget")
def _(c, off):
    """Serving requests of at most the budget while some of it is left spends at most twice the budget."""
    size, time, budget = sizes(c), arrivals(c), c.real("budget", at_least=0)
    served = c.variable("served", family_of(AGENTS, BOOL))
    spent = lambda i: total(lambda j: where(served[j] & (time[j] < time[i]), size[j]))
    c.assume(small=forall(lambda i: size[i] <= budget))
    c.assume(left=forall(lambda i: implies(served[i], spent(i) < budget)))
    c.show(total(lambda i: where(served[i], size[i])) <= c.constant(2 * off) * budget)


@pair("few-high-ranks")
def _(c, off):
    """At most s scores are matched by at most s scores, so conformal p-values are valid (Vovk et al. 2005)."""
    x, s = c.locations("x"), c.real("s", at_least=0)
    c.show(count(lambda i: count(lambda j: x[j] >= x[i]) <= s) <= c.constant(off) * s)


@pair("one-strict-winner")
def _(c, off):
    """The bidders who outbid all others have at most the highest value in all."""
    value = sizes(c)
    wins = lambda i: forall(lambda j: implies(j != i, value[j] < value[i]))
    c.show(total(lambda i: where(wins(i), value[i])) <= c.constant(off) * greatest(lambda i: value[i]))
