"""Algorithm 1: a first rounding to odd makes the second rounding correct."""

from fpsmt import (
    Claim,
    Format,
    Term,
    all_of,
    max,
    min,
    named,
    pred,
    reals,
    representable,
    rn,
    ro,
    succ,
    theorem,
)

from ..helpers.conditions import BINARY, SUBNORMALS
from ..helpers.definitions import is_even, same_in_other_modes
from ..helpers.derived import derived
from ..helpers.extended import ALGORITHM_1, BITS, TWO_MORE_DIGITS, TWO_MORE_EXPONENTS, extended
from ..helpers.instances import ANY_P
from ..helpers.papers import ODD


@theorem(source=ODD("Algorithm 1"), formats=["binary32", "binary64", ANY_P], requires=ALGORITHM_1)
def odd_double_rounding(f: Format, k: int = 2, d: int = 2) -> Claim:
    """Rounding a real to odd with k more bits and Ee = E + d, and then to nearest, is the same as rounding it once."""
    (x,) = reals("x")
    t = named("t", ro(x, extended(f, k, d)))
    return named("twice", rn(t, f)) == named("once", rn(x, f))


@theorem(source=ODD("§III.B"), formats=["binary32", "binary64", ANY_P], requires=ALGORITHM_1)
def odd_midpoint_even(f: Format, k: int = 2, d: int = 2) -> Claim:
    """The midpoint of two consecutive floats is an even float of the extended format."""
    (g,) = f.variables("g")
    midpoint = named("midpoint", (g + succ(g, f.unbounded)) / 2)
    return representable(midpoint, extended(f, k, d)) & is_even(midpoint, extended(f, k, d))


def clamped(value: Term, limit: Term) -> Term:
    return max(-limit, min(value, limit))


@theorem(
    source=ODD("§III.B, on overflow"),
    formats=["binary64", ("binary32", {"k": 29, "d": 925, "m": 896}), ANY_P],
    requires=ALGORITHM_1 | {"m >= 0": lambda f, m: m >= 0},
)
def odd_double_rounding_overflow(f: Format, k: int = 2, d: int = 2, m: int = 0) -> Claim:
    """Algorithm 1 survives overflow if infinity counts as the even float after the largest, and the extended format
    overflows m binades later. A format with no greatest exponent is given the exponent |E| as one."""
    (x,) = reals("x")
    narrow, wide = f.unbounded, extended(f, k, d)
    largest = f.Ns * f.power(abs(f.E)) if f.largest is None else f.largest
    infinity = named("infinity", succ(largest, narrow))
    wide_largest = named("wide_largest", pred(infinity * f.power(m), wide))  # it is odd, so `ro` goes no further
    t = named("t", clamped(ro(x, wide), wide_largest))
    twice = named("twice", clamped(rn(t, narrow), infinity))
    once = named("once", clamped(rn(x, narrow), infinity))
    return twice == once


@theorem(
    source=ODD("§IV.B, Figure 5"),
    formats=["binary32", ("binary32", {"d": 29, "shrink": 5}), ("binary32", {"shrink": -1})],
    requires=BITS | TWO_MORE_EXPONENTS | {"shrink >= -1": lambda f, shrink: shrink >= -1},
)
def odd_multi_precision(f: Format, d: int = 2, shrink: int = 0) -> Claim:
    """One result rounded to odd with p + 2 bits and Ee = E + d rounds correctly to nearest at every precision from 2
    to p. The exponent ranges may differ: each bit that is dropped raises the least normal exponent by `shrink`."""
    (x,) = reals("x")
    t = named("t", ro(x, extended(f, k=2, d=d)))
    shorter = [Format(radix=f.radix, p=p, emin=f.emin + shrink * (f.p - p)) for p in range(2, f.p)]
    return all_of(*(rn(t, g) == rn(x, g) for g in [*shorter, f.unbounded]))


@theorem(
    source=ODD("§IV.B"),
    formats=["p=24,twos=true,E=150", ("p=24,twos=true,E=150", {"k": 8, "d": 8})],
    requires=SUBNORMALS | BINARY | {"p >= 2": lambda f: f.p >= 2} | TWO_MORE_DIGITS | TWO_MORE_EXPONENTS,
)
def odd_double_rounding_twos(f: Format, k: int = 2, d: int = 2) -> Claim:
    """Algorithm 1 is still correct when both formats have two's complement mantissas."""
    (x,) = reals("x")
    narrow = Format(radix=f.radix, p=f.p, E=f.E, twos=True, subnormals=f.subnormals)
    t = named("t", ro(x, derived("its format of p + k digits", f, p=f.p + k, E=f.E + d, twos=True)))
    return named("twice", rn(t, narrow)) == named("once", rn(x, narrow))


@theorem(source=ODD("§IV.C"), formats=["binary80"])
def odd_constants(f: Format) -> Claim:
    """A constant stored rounded to odd on 66 bits rounds correctly to 24, 53 and 64 bits; on 64 bits, to 24 and 53.
    The claim names its own formats."""
    (c,) = reals("c")
    single, double, long_double = (Format(name).unbounded for name in ("binary32", "binary64", "binary80"))
    c66, c64 = named("c66", ro(c, extended(long_double, 2))), named("c64", ro(c, long_double))
    return all_of(
        *(rn(c66, g) == rn(c, g) for g in (single, double, long_double)),
        *(rn(c64, g) == rn(c, g) for g in (single, double)),
    )


@theorem(source=ODD("§VI"), formats=["binary32", "binary64", ANY_P], requires=ALGORITHM_1)
def odd_double_rounding_any_mode(f: Format, k: int = 2, d: int = 2) -> Claim:
    """Algorithm 1 is also correct when the last rounding is down, up, toward zero, or to nearest with ties away.
    It is not for every rounding: see `odd-any-rounding`."""
    (x,) = reals("x")
    return same_in_other_modes(named("t", ro(x, extended(f, k, d))), x, f)
