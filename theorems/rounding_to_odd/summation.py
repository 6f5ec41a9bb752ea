"""Algorithm 2: a correctly rounded sum of n floats, accumulated with rounding to odd."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from fpsmt import Claim, Format, Term, all_of, implies, named, reals, rn, ro, theorem

from ..helpers.definitions import same_in_other_modes
from ..helpers.extended import ALGORITHM_1, BITS, ONE_MORE_EXPONENT, TWO_MORE_DIGITS, checked_count, extended
from ..helpers.instances import ANY_P
from ..helpers.papers import ODD

FORMATS = ["binary32", "binary64"]


@theorem(
    source=ODD("§V, without its open condition"), formats=FORMATS, expect="refuted", requires=BITS | TWO_MORE_DIGITS
)
def odd_add_lemma_as_printed(f: Format, k: int = 2, d: int = 0) -> Claim:
    """Rounding a real x to odd before adding a float of at least twice its magnitude does not change the sum rounded
    to odd, whatever Ee = E + d."""
    (x,), (y,) = reals("x"), f.variables("y")
    wide = extended(f, k, d)
    t = named("t", ro(x, wide))
    return implies(abs(y) >= 2 * abs(x), named("once", ro(x + y, wide)) == named("twice", ro(t + y, wide)))


@theorem(
    source=ODD("§V, with its open condition filled in"),
    formats=[*FORMATS, ANY_P],
    requires=BITS | TWO_MORE_DIGITS | ONE_MORE_EXPONENT,
)
def odd_add_lemma(f: Format, k: int = 2, d: int = 1) -> Claim:
    """If Ee > E, rounding a real x to odd before adding a float of at least twice its magnitude does not change the
    sum rounded to odd."""
    return odd_add_lemma_as_printed(f, k, d)


@theorem(
    source=ODD("§V, last paragraph"), formats=[*FORMATS, ANY_P], requires=BITS | TWO_MORE_DIGITS | ONE_MORE_EXPONENT
)
def odd_half_bound(f: Format, k: int = 2, d: int = 1) -> Claim:
    """A real of at most half a float's magnitude is still so once rounded to odd in the extended format."""
    (x,), (y,) = reals("x"), f.variables("y")
    return implies(abs(y) >= 2 * abs(x), abs(y) >= 2 * abs(named("t", ro(x, extended(f, k, d)))))


class Summation(NamedTuple):
    terms: Sequence[Term]
    exact: Term
    last: Term  # g_n, before the final rounding
    hypothesis: Claim
    conclusion: Claim


def algorithm_2(f: Format, n: int, wide: Format) -> Summation:
    terms = f.variables(" ".join(f"f{i}" for i in range(1, checked_count(n) + 1)))
    g, dominant = terms[0], []
    for i, term in enumerate(terms[1:], start=2):
        dominant.append(abs(term) >= 2 * abs(g))
        g = named(f"g{i}", ro(g + term, wide))
    exact = named("sum", sum(terms[1:], terms[0]))
    increasing = [abs(before) <= abs(term) for before, term in pairwise(terms)]
    correct = (g == ro(exact, wide)) & (named("s", rn(g, f)) == rn(exact, f))
    return Summation(terms, exact, last=g, hypothesis=all_of(*increasing, *dominant), conclusion=correct)


@theorem(
    source=ODD("Algorithm 2"),
    formats=["binary64", ("binary32", {"n": 4}), ("binary64", {"n": 6}), ANY_P],
    requires=ALGORITHM_1,
)
def odd_sum(f: Format, n: int = 3, k: int = 2, d: int = 2) -> Claim:
    """If each of n floats is at least twice the running sum in magnitude, accumulating them with rounding to odd gives
    their sum rounded to odd, and so their correctly rounded sum."""
    run = algorithm_2(f, n, extended(f, k, d))
    return implies(run.hypothesis, run.conclusion)


@theorem(source=ODD("§V"), formats=["binary64", ("binary32", {"n": 4}), ANY_P], requires=ALGORITHM_1)
def odd_sum_ratio_3(f: Format, n: int = 3, k: int = 2, d: int = 2) -> Claim:
    """If each of n floats is at least three times the one before in magnitude, the hypothesis of Algorithm 2 holds,
    and so does its conclusion."""
    run = algorithm_2(f, n, extended(f, k, d))
    growing = all_of(*(abs(term) >= 3 * abs(before) for before, term in pairwise(run.terms)))
    return implies(growing, run.hypothesis & run.conclusion)


@theorem(source=ODD("§VI"), formats=[*FORMATS, ANY_P], requires=ALGORITHM_1)
def odd_sum_any_mode(f: Format, n: int = 3, k: int = 2, d: int = 2) -> Claim:
    """Algorithm 2 is also correct when the last rounding is down, up, toward zero, or to nearest with ties away.
    It is not for every rounding: see `odd-any-rounding`."""
    run = algorithm_2(f, n, extended(f, k, d))
    return implies(run.hypothesis, same_in_other_modes(run.last, run.exact, f))


@theorem(source=ODD("§VI"), formats=FORMATS, expect="refuted", requires=ALGORITHM_1)
def odd_fma(f: Format, k: int = 2, d: int = 2) -> Claim:
    """Algorithm 2 extends to a fused multiply-add: if |y| >= 2|a*x|, rounding the real x and then a*x + y to odd
    does not change the result rounded to nearest."""
    (a, y), (x,) = f.variables("a y"), reals("x")
    wide = extended(f, k, d)
    g = named("g", ro(a * named("t", ro(x, wide)) + y, wide))
    return implies(abs(y) >= 2 * abs(a * x), named("computed", rn(g, f)) == named("correct", rn(a * x + y, f)))
