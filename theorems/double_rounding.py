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
    rd,
    reals,
    representable,
    rn,
    ru,
    theorem,
    ulp,
)

from .conditions import PRECISION
from .definitions import assumed, is_faithful
from .extended import BITS, NO_FEWER_DIGITS, NORMAL_STAYS_NORMAL, TWO_MORE_DIGITS, checked_count, extended
from .papers import EXACT, ODD, cite


@theorem(source=ODD("§II.B, Figure 2"), formats=["binary32", "binary64"], expect="refuted", requires=BITS)
def double_rounding_nearest(f: Format, k: int = 11, d: int | None = None) -> Claim:
    """Rounding a real to nearest with k more bits, and then to nearest again, is the same as rounding it once."""
    (x,) = reals("x")
    t = named("t", rn(x, extended(f, k, d)))
    return named("twice", rn(t, f)) == named("once", rn(x, f))


def error_bound(result: Term, f: Format, k: int) -> Term:
    return named("bound", (1 + constant(f.power(-k))) / 2 * ulp(result, f))


@theorem(source=ODD("§II.B"), formats=["binary32", "binary64"], expect="refuted", requires=BITS | NO_FEWER_DIGITS)
def double_rounding_error_as_printed(f: Format, k: int = 11, d: int = 2) -> Claim:
    """Two roundings to nearest, the first with k more bits, err by at most 1/2 + 2^(-k-1) ulps, whatever Ee = E + d."""
    (x,) = reals("x")
    result = named("result", rn(named("t", rn(x, extended(f, k, d))), f))
    return abs(result - x) <= error_bound(result, f, k)


@theorem(
    source=ODD("§II.B, repaired"),
    formats=["binary64", ("binary32", {"k": 1})],
    requires=BITS | NO_FEWER_DIGITS | NORMAL_STAYS_NORMAL,
)
def double_rounding_error(f: Format, k: int = 11, d: int | None = None) -> Claim:
    """Two roundings to nearest, the first with k more bits and Ee >= E + k, err by at most 1/2 + 2^(-k-1) ulps."""
    (x,) = reals("x")
    result = named("result", nearest(named("t", nearest(x, extended(f, k, d))), f))
    return abs(result - x) <= error_bound(result, f, k)


@theorem(source=ODD("§II.B"), formats=["binary64", ("binary32", {"k": 2})], requires=BITS | TWO_MORE_DIGITS)
def double_rounding_error_attained(f: Format, k: int = 11) -> Claim:
    """Some real makes two roundings to nearest even err by a full 1/2 + 2^(-k-1) ulps."""
    midpoint = named("midpoint", f.least_normal() + constant(f.eta) / 2)
    x = named("x", midpoint + ulp(midpoint, extended(f, k)) / 2)
    result = named("result", rn(named("t", rn(x, extended(f, k))), f))
    return abs(result - x) == error_bound(result, f, k)


@theorem(source=ODD("§II.A"), formats=["binary64", "decimal64"])
def faithful_count(f: Format) -> Claim:
    """A float is its own only faithful rounding. Any other real has exactly two."""
    f = f.unbounded
    (x,), (c, rival) = reals("x"), f.variables("c rival")
    down, up = named("down", rd(x, f)), named("up", ru(x, f))
    return all_of(
        is_faithful(x, down, rival, f) & is_faithful(x, up, rival, f),
        implies(assumed(is_faithful, x, c, f), (c == down) | (c == up)),
        representable(x, f) == (down == up),
    )


@theorem(
    source=cite(ODD("§II.C, Figure 3"), EXACT("Theorem 2", "DblRndStable")),
    formats=["binary64", ("decimal64", {"k": 3, "d": 0})],
    requires=PRECISION | NO_FEWER_DIGITS | {"Ee >= E": lambda f, d: d is None or d >= 0},
)
def double_rounding_faithful(f: Format, k: int = 11, d: int | None = None) -> Claim:
    """A faithful rounding to a format that contains this one, and then to this one, is faithful."""
    (x,), (rival,) = reals("x"), f.variables("rival")
    t = named("t", faithful(x, extended(f, k, d)))
    return is_faithful(x, named("result", faithful(t, f)), rival, f)


@theorem(source=ODD("§II.C"), formats=["binary32", ("decimal32", {"n": 3})], requires=PRECISION | NO_FEWER_DIGITS)
def rounding_chain_faithful(f: Format, n: int = 4, k: int = 10) -> Claim:
    """A chain of n faithful roundings, each to k fewer digits than the last, is faithful."""
    (x,), (rival,) = reals("x"), f.variables("rival")
    t = x
    for i in range(1, checked_count(n)):
        t = named(f"t{i}", faithful(t, extended(f, (n - i) * k)))
    return is_faithful(x, named("result", faithful(t, f)), rival, f)


@theorem(
    source=ODD("§II.C and §III.B"),
    formats=["binary64", ("binary64", {"d": 10}), ("binary32", {"k": 29, "d": 925})],
    requires=PRECISION | NO_FEWER_DIGITS,
)
def normal_stays_normal(f: Format, k: int = 11, d: int | None = None) -> Claim:
    """Every normal float is normal with k more digits and Ee = E + d if and only if k <= d. So if they all are,
    k >= 2 gives d >= 2."""
    (x,) = f.pairs("x")
    wide, digits, exponents = extended(f, k, d), named("k", constant(k)), named("d", constant(k if d is None else d))
    least_stays_normal = normal(normalize(f.least_normal(), wide), wide)
    return all_of(
        implies((digits <= exponents) & normal(x, f), normal(normalize(x, wide), wide)),
        implies(least_stays_normal, (digits <= exponents) & implies(digits >= 2, exponents >= 2)),
        normal(normalize(f.least_normal(), f), f),
    )
