"""Rounding to odd is a rounding mode, and is cheap to compute."""

from fpsmt import Claim, Format, Term, all_of, implies, named, rd, reals, representable, ro, ru, rz, theorem, ulp, where

from ..helpers.definitions import Number, is_even, is_faithful, is_rounding_mode, is_unique
from ..helpers.extended import BITS, extended
from ..helpers.instances import ANY_P
from ..helpers.papers import ODD

FORMATS = ["binary32", "binary64"]


def round_to_odd(x: Term, f: Format) -> Term:
    """The paper's definition by cases."""
    return where(representable(x, f), x, where(is_even(ru(x, f), f), rd(x, f), ru(x, f)))


def is_odd_rounding(r: Number, c: Number, rival: Number, f: Format) -> Claim:
    return is_faithful(r, c, rival, f) & ((c == r) | ~is_even(c, f))


@theorem(source=ODD("§III.A"), formats=FORMATS, requires=BITS)
def odd_rounding_mode(f: Format) -> Claim:
    """Rounding to odd is total, faithful and monotone, and the paper's definition by cases agrees with `ro`."""
    f = f.unbounded
    (x,) = reals("x")
    return is_rounding_mode(is_odd_rounding, ro, f) & named("by_cases", round_to_odd(x, f) == ro(x, f))


@theorem(source=ODD("§III.A"), formats=[*FORMATS, ANY_P], requires=BITS)
def odd_unique(f: Format) -> Claim:
    """Exactly one faithful rounding of a real is exact or odd."""
    f = f.unbounded
    (r,), (rival,) = reals("r"), f.variables("rival")
    return named("exists", is_odd_rounding(r, ro(r, f), rival, f)) & is_unique(is_odd_rounding, f)


@theorem(source=ODD("§III.A"), formats=FORMATS, requires=BITS)
def odd_symmetric(f: Format) -> Claim:
    """Rounding to odd, as the paper defines it, commutes with negation."""
    (x,) = reals("x")
    return named("of_opposite", round_to_odd(-x, f.unbounded)) == -named("of_x", round_to_odd(x, f.unbounded))


@theorem(source=ODD("§III.A"), formats=[*FORMATS, ANY_P], requires=BITS)
def odd_even_only_if_exact(f: Format) -> Claim:
    """Rounding to odd, as the paper defines it, gives an even float only when it is exact."""
    f = f.unbounded
    (x,) = reals("x")
    t = named("t", round_to_odd(x, f))
    return implies(is_even(t, f), all_of(representable(x, f), t == x))


def with_sign_of(x: Term, magnitude: Term) -> Term:
    magnitude = named("magnitude", magnitude)
    return where(x < 0, -magnitude, magnitude)


@theorem(source=ODD("§IV.A"), formats=[*FORMATS, ANY_P], requires=BITS)
def odd_by_sticky_or(f: Format) -> Claim:
    """Rounding toward zero, then or-ing the inexact flag into the last bit, rounds to odd."""
    f = f.unbounded
    (x,) = reals("x")
    z = named("z", rz(x, f))
    bit_turns_on = named("inexact", z != x) & named("even", is_even(z, f))
    return ro(x, f) == with_sign_of(x, abs(z) + where(bit_turns_on, ulp(z, f), 0))


@theorem(source=ODD("§IV.A"), formats=[*FORMATS, ANY_P], requires=BITS)
def odd_by_sticky_append(f: Format) -> Claim:
    """Rounding toward zero with one bit less and the same least normal value, then appending the inexact flag,
    rounds to odd."""
    (x,) = reals("x")
    shorter = extended(f, -1)
    z = named("z", rz(x, shorter))
    return ro(x, f.unbounded) == with_sign_of(x, abs(z) + where(named("inexact", z != x), ulp(z, shorter) / 2, 0))
