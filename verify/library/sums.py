"""Picking terms out of sums, and regrouping them."""

from __future__ import annotations

from verify.language.builder import Builder
from verify.language.library_claim import LibraryClaim
from verify.language.tactics import Proof
from verify.language.terms import Term, count, forall, total, where
from verify.language.words.defining import index_of


def picked(p: Proof, index: Term, value: Term) -> None:
    """Prove that the sum of the value at one index, and of 0 at the others, is the value."""
    once = count(lambda j: j == index, index.sort) - 1
    p.have(
        total(lambda j: where(j == index, value), index.sort) == value,
        p.single(index),
        products=[(once, value)],
    )


@LibraryClaim
def term_below_sum(c: Builder, f: Term) -> None:
    """If no term of a sum is negative, none exceeds the sum."""
    over = index_of(f)
    whole = total(lambda i: f[i], over)
    c.assume(signs=forall(lambda i: f[i] >= 0, over))
    c.show(forall(lambda j: f[j] <= whole, over))

    @c.proof
    def proof(p: Proof) -> None:
        with p.fix("j", over) as j:
            picked(p, j, f[j])
            p.have(f[j] <= whole, p.last, p.sum_up(lambda i: where(i == j, f[j]) <= f[i], "signs", over=over))


@LibraryClaim
def diagonal(c: Builder, f: Term) -> None:
    """A single sum is the sum over the pairs with i = j."""
    over = index_of(f)
    row = lambda i: total(lambda j: where(j == i, f[i]), over)
    c.show(total(row, over) == total(lambda i: f[i], over))

    @c.proof
    def proof(p: Proof) -> None:
        with p.fix("i", over) as i:
            picked(p, i, f[i])
        p.sum_up(lambda i: row(i) == f[i], p.last, over=over)


@LibraryClaim
def partition(c: Builder, table: Term, part: Term, f: Term) -> None:
    """The sums over the parts of a partition add up to the sum over the whole. Index i is in the part `part[i]`."""
    members, parts = index_of(part), index_of(table)
    whole = total(lambda m: total(lambda i: table[m][i], members), parts)
    c.assume(
        entries=forall(lambda m: forall(lambda i: table[m][i] == where(m == part[i], f[i]), members), parts)
    )
    c.show(whole == total(lambda i: f[i], members))

    @c.proof
    def proof(p: Proof) -> None:
        column = lambda i: total(lambda m: table[m][i], parts)
        with p.fix("i", members) as i:
            entries = p.sum_up(lambda m: table[m][i] == where(m == part[i], f[i]), "entries", over=parts)
            picked(p, part[i], f[i])
            p.have(column(i) == f[i], entries, p.last)
        p.sum_up(lambda i: column(i) == f[i], p.last, over=members)
        p.swap(whole)
