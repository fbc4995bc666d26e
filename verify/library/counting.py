"""Counting the members of sets."""

from __future__ import annotations

from verify.language.builder import Builder
from verify.language.library_claim import LibraryClaim
from verify.language.tactics import Proof
from verify.language.terms import Term, count, exists, family, forall, greatest, implies, least, size, where
from verify.language.words.defining import index_of
from verify.library.sums import partition


@LibraryClaim
def only_index(c: Builder, a: Term) -> None:
    """If there is only one index, each is this one."""
    c.assume(size(a.sort) <= 1)
    c.show(forall(lambda j: j == a, a.sort))

    @c.proof
    def proof(p: Proof) -> None:
        with p.fix("j", a.sort) as j:
            with p.suppose(j != a):
                p.sum_up(lambda i: where(i == j, 1) + where(i == a, 1) <= 1, over=a.sort)
            p.have(j == a, p.last, p.single(j), p.single(a))


@LibraryClaim
def some_counted(c: Builder, S: Term) -> None:
    """A set with a member has a size of at least 1."""
    over = index_of(S)
    c.assume(inhabited=exists(lambda i: S[i], over))
    c.show(count(S) >= 1)

    @c.proof
    def proof(p: Proof) -> None:
        a = p.obtain(p.given("inhabited"), "a")
        p.sum_up(lambda i: where(i == a, 1) <= where(S[i], 1), p.last, "inhabited", over=over)
        p.single(a)


@LibraryClaim
def last_member(c: Builder, S: Term, key: Term) -> None:
    """A set with a member has one whose key is greatest."""
    over = index_of(S)
    is_last = lambda a: S[a] & forall(lambda i: implies(S[i], key[i] <= key[a]), over)
    c.assume(inhabited=exists(lambda i: S[i], over))
    c.show(some_last=exists(is_last, over))

    @c.proof
    def proof(p: Proof) -> None:
        bottom = least(lambda i: key[i], over)
        top = greatest(lambda i: where(S[i], key[i], bottom - 1), over)
        a, last = p.obtain(p.given("inhabited"), "a"), p.argument(top)
        member, ends = p.last, (p.extreme(top), p.extreme(bottom))
        belongs = p.have(S[a] & S[last], member, "inhabited", *ends)
        with p.fix("i", over) as i:
            p.have(implies(S[i], key[i] <= key[last]), belongs, ends[0])
        p.use(p.goal(), last)


@LibraryClaim
def pigeonhole(c: Builder, hole: Term) -> None:
    """Unless two pigeons share a hole, there are no more pigeons than holes."""
    pigeons, holes = hole.sort.parts
    c.assume(apart=forall(lambda i, j: implies(hole[i] == hole[j], i == j), pigeons))
    c.show(size(pigeons) <= size(holes))

    @c.proof
    def proof(p: Proof) -> None:
        inside = family(lambda m: family(lambda i: where(m == hole[i], 1), pigeons), holes)
        held = lambda m: count(lambda i: m == hole[i], pigeons)
        with p.fix("m", holes) as m:
            taken = exists(lambda i: m == hole[i], pigeons)
            a = p.obtain(taken, "a")
            p.sum_up(lambda i: where(m == hole[i], 1) <= where(i == a, 1), p.last, "apart", over=pigeons)
            p.have(held(m) <= 1, p.last, p.single(a))
        p.sum_up(lambda m: held(m) <= 1, p.last, over=holes)
        p.have(forall(lambda m: forall(lambda i: inside[m][i] == inside[m][i], pigeons), holes), p.nothing)
        p.recall(partition, inside, hole, family(lambda i: 1, pigeons))
