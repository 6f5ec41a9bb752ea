"""Rounding twice: to an extended format, then to the working one."""

from fpsmt import (
    Claim,
    Format,
    Term,
    all_of,
    constant,
    faithful,
    implies,
    named,
    nearest,
    normal,
    normalize,
    reals,
    rn,
    theorem,
    ulp,
)

from ..helpers.conditions import PRECISION
from ..helpers.definitions import is_faithful
from ..helpers.extended import BITS, NO_FEWER_DIGITS, NORMAL_STAYS_NORMAL, TWO_MORE_DIGITS, checked_count, extended
from ..helpers.instances import ANY_P, UNBOUNDED
from ..helpers.papers import EXACT, ODD, cite


@theorem(source=ODD("§II.B, Figure 2"), formats=["binary32", "binary64"], expect="refuted", requires=BITS)
def double_rounding_nearest(f: Format, k: int = 11, d: int | None = None) -> Claim:
    """Rounding a real to nearest with k more bits, and then to nearest again, is the same as rounding it once."""
    (x,) = reals("x")
    t = named("t", rn(x, extended(f, k, d)))
    return named("twice", rn(t, f)) == named("once", rn(x, f))


def error_bound(result: Term, f: Format, k: int) -> Term:
    return named("bound", (constant(1) / 2 + f.power(-k) / 2) * ulp(result, f))


@theorem(source=ODD("§II.B"), formats=["binary32", "binary64"], expect="refuted", requires=BITS | NO_FEWER_DIGITS)
def double_rounding_error_as_printed(f: Format, k: int = 11, d: int = 2) -> Claim:
    """Two roundings to nearest, the first with k more bits, err by at most 1/2 + 2^(-k-1) ulps, whatever Ee = E + d."""
    (x,) = reals("x")
    result = named("result", rn(named("t", rn(x, extended(f, k, d))), f))
    return abs(result - x) <= error_bound(result, f, k)


@theorem(
    source=ODD("§II.B, repaired"),
    formats=["binary64", ("binary32", {"k": 1}), ANY_P],
    requires=BITS | NO_FEWER_DIGITS | NORMAL_STAYS_NORMAL,
)
def double_rounding_error(f: Format, k: int = 11, d: int | None = None) -> Claim:
    """Two roundings to nearest, the first with k more bits and Ee >= E + k, err by at most 1/2 + 2^(-k-1) ulps."""
    (x,) = reals("x")
    result = named("result", nearest(named("t", nearest(x, extended(f, k, d))), f))
    return abs(result - x) <= error_bound(result, f, k)


@theorem(source=ODD("§II.B"), formats=["binary64", ("binary32", {"k": 2}), ANY_P], requires=BITS | TWO_MORE_DIGITS)
def double_rounding_error_attained(f: Format, k: int = 11) -> Claim:
    """Some real makes two roundings to nearest even err by a full 1/2 + 2^(-k-1) ulps."""
    midpoint = named("midpoint", f.least_normal() + constant(f.eta) / 2)
    x = named("x", midpoint + ulp(midpoint, extended(f, k)) / 2)
    result = named("result", rn(named("t", rn(x, extended(f, k))), f))
    return abs(result - x) == error_bound(result, f, k)


@theorem(
    source=cite(ODD("§II.C, Figure 3"), EXACT("Theorem 2", "DblRndStable")),
    formats=["binary64", ("decimal64", {"k": 3, "d": 0}), ANY_P],
    requires=PRECISION | NO_FEWER_DIGITS | {"Ee >= E": lambda f, d: d is None or d >= 0},
)
def double_rounding_faithful(f: Format, k: int = 11, d: int | None = None) -> Claim:
    """A faithful rounding to a format that contains this one, and then to this one, is faithful."""
    (x,), (rival,) = reals("x"), f.variables("rival")
    t = named("t", faithful(x, extended(f, k, d)))
    return is_faithful(x, named("result", faithful(t, f)), rival, f)


@theorem(
    source=ODD("§II.C"), formats=["binary32", ("decimal32", {"n": 3}), ANY_P], requires=PRECISION | NO_FEWER_DIGITS
)
def rounding_chain_faithful(f: Format, n: int = 4, k: int = 10) -> Claim:
    """A chain of n faithful roundings, each to k fewer digits than the last, is faithful."""
    (x,), (rival,) = reals("x"), f.variables("rival")
    t = x
    for i in range(1, checked_count(n)):
        t = named(f"t{i}", faithful(t, extended(f, (n - i) * k)))
    return is_faithful(x, named("result", faithful(t, f)), rival, f)


@theorem(
    source=ODD("§II.C and §III.B"),
    formats=["binary64", ("binary64", {"d": 10}), ("binary32", {"k": 29, "d": 925}), ANY_P],
    requires=PRECISION | NO_FEWER_DIGITS,
)
def normal_stays_normal(f: Format, k: int = 11, d: int | None = None) -> Claim:
    """Every normal float is normal with k more digits and Ee = E + d if and only if k <= d. So if they all are,
    k >= 2 gives d >= 2."""
    (x,) = f.pairs("x")
    wide = extended(f, k, d)
    more_digits = named("k", constant(k))
    more_exponents = named("d", constant(k if d is None else d))
    least_stays_normal = normal(normalize(f.least_normal(), wide), wide)
    return all_of(
        implies((more_digits <= more_exponents) & normal(x, f), normal(normalize(x, wide), wide)),
        implies(least_stays_normal, (more_digits <= more_exponents) & implies(more_digits >= 2, more_exponents >= 2)),
        normal(normalize(f.least_normal(), f), f),
    )


@theorem(
    source=EXACT("appendix", "DoubleRound2"),
    formats=[*UNBOUNDED, ANY_P],
    requires=PRECISION | NO_FEWER_DIGITS,
)
def double_rounding_faithful_nearest(f: Format, k: int = 11) -> Claim:
    """A faithful rounding to k more digits, then one to nearest, errs by less than 1/2 + radix^(1-k) ulps."""
    (z,) = reals("z")
    t = named("t", faithful(z, extended(f, k)))
    c = named("c", nearest(t, f.unbounded))
    return abs(z - c) < ulp(c, f) * (constant(1) / 2 + f.power(1 - k))
