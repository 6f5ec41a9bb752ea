"""Every lemma schema of the linear engine, with the reason that it is valid.

The searches only choose arguments, so a poor choice costs time and never soundness: each function here returns a
formula that is true of the atoms' real values, whatever its arguments.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import wraps
from typing import Concatenate, ParamSpec

from fpsmt.methods.linear_relaxation.rounder import Rounded, Rounder
from fpsmt.methods.linear_relaxation.space import MIXED, Space
from fpsmt.methods.lra.formulas import TRUE, Formula, all_of, any_of, iff, implies, negated
from fpsmt.numbers.format import Format, radix_power
from fpsmt.numbers.polynomial import Monomial, Poly, from_monomial
from fpsmt.numbers.rounding import NEAREST
from fpsmt.numbers.text import split_power

LARGEST_MODULUS = 1000
Arguments = ParamSpec("Arguments")


def schema(lemma: Callable[Concatenate[Space, Arguments], Formula]) -> Callable[Concatenate[Space, Arguments], Formula]:
    """Notes how each instance was made, so that a certificate can derive it from the kernel's axioms."""

    @wraps(lemma)
    def noted(s: Space, /, *arguments: Arguments.args, **keywords: Arguments.kwargs) -> Formula:
        formula = lemma(s, *arguments, **keywords)
        s.reasons[formula] = lemma.__name__, arguments
        return formula

    return noted


@schema
def power_gap(s: Space, left: Monomial, right: Monomial, k: int) -> Formula:
    """The ratio of two powers of one radix is a power of it, so it is not strictly between radix**k and the next."""
    radix = s.radix([left, right])
    if radix <= 0 or not (s.is_power(left) and s.is_power(right)):
        return TRUE
    big, step = from_monomial(left), from_monomial(right) * radix_power(radix, k)
    return any_of(s.plain_ge(step - big), s.plain_ge(big - step * radix))


@schema
def grid_gap(s: Space, value: Poly, base: Monomial, factor: Fraction, k: int) -> Formula:
    """A sum of multiples of g = factor * base is not strictly between k*g and (k+1)*g.

    A term that is a multiple of c * u, for a power u, is a multiple of g once u >= radix**j * base, where
    c * radix**j / factor is an integer. Those inequalities are the lemma's conditions. For k = 0 or -1 it states both.
    """
    if not s.is_power(base):
        return TRUE
    conditions = []
    for monomial, coefficient in value.terms.items():
        if (grid := s.grid(monomial)) is None:
            return TRUE
        unit, ratio = grid[0], abs(coefficient * grid[1] / factor)
        if unit == base:
            if ratio.denominator != 1:
                return TRUE
            continue
        radix = s.radix([unit, base])
        if radix == MIXED or (shift := _least_shift(ratio, radix)) is None:
            return TRUE
        conditions.append(s.plain_ge(from_monomial(unit) - from_monomial(base) * radix_power(radix, shift)))
    step = from_monomial(base) * factor
    steps = (-1, 0) if k in (-1, 0) else (k,)
    gaps = (any_of(s.plain_ge(step * j - value), s.plain_ge(value - step * (j + 1))) for j in steps)
    return implies(all_of(*conditions), all_of(*gaps))


def _least_shift(ratio: Fraction, radix: int) -> int | None:
    """The least j, if any, for which ratio * radix**j is an integer."""
    mantissa, exponent = split_power(ratio, radix)
    return -exponent if mantissa.denominator == 1 else None


@schema
def multiplied(s: Space, value: Poly, strict: bool, factor: Poly) -> Formula:
    """If value >= 0, or > 0, then value * factor has the factor's sign. This multiplies a known comparison."""

    def positive(poly: Poly) -> Formula:
        return negated(s.plain_ge(-poly)) if strict else s.plain_ge(poly)

    product = value * factor
    if len(factor.terms) == 1 and s.is_power(factor.single[0]) and factor.single[1] > 0:
        return iff(positive(value), positive(product))
    signs = implies(positive(factor), positive(product)), implies(positive(-factor), positive(-product))
    return implies(positive(value), all_of(*signs))


@schema
def euclid(s: Space, rounder: Rounder, left: Poly, right: Poly, modulus: int) -> Formula:
    """A prime that divides a product of integers divides one of them. For a square, it need only be square-free."""

    def divides(value: Poly) -> Formula:
        part = value * Fraction(1, modulus)
        return s.eq(rounder.floor(part), part)

    factors = [d for d in range(2, min(modulus, LARGEST_MODULUS)) if modulus % (d * d if left == right else d) == 0]
    if factors or not 1 < modulus <= LARGEST_MODULUS or not (_is_integer(s, left) and _is_integer(s, right)):
        return TRUE
    return implies(divides(left * right), any_of(divides(left), divides(right)))


def _is_integer(s: Space, value: Poly) -> bool:
    """Whether it is an atom over that atom's grid."""
    atoms = (from_monomial(((index, 1),)) for monomial in value.terms for index, _ in monomial)
    return any((grid := s.atom_of(atom).grid) and value * grid == atom for atom in atoms)


@schema
def no_float_between(s: Space, rounding: Rounded, other: Poly) -> Formula:
    """A rounding does not jump over a value of its format, and one to nearest leaves none nearer.

    `other` is an atom, or its opposite. The lemma is stated only if it is known to be a value of that format.
    """
    fmt, sign = s.atom_of(other).format, other.single[1]
    if fmt is None or abs(sign) != 1 or not is_within(fmt, rounding.format, sign < 0):
        return TRUE
    t, r = rounding.argument, rounding.result
    if rounding.mode in NEAREST:
        return all_of(any_of(s.ge(other, r), s.le(other + r, 2 * t)), any_of(s.le(other, r), s.ge(other + r, 2 * t)))
    return all_of(implies(s.le(other, t), s.le(other, r)), implies(s.ge(other, t), s.ge(other, r)))


def is_within(narrow: Format, wide: Format, negated: bool) -> bool:
    """A sufficient test that each value of one format, or its opposite, is a value of another."""
    if narrow == wide and not negated:
        return True
    if narrow.is_open or wide.is_open:  # which is sign-magnitude
        return narrow == wide
    low, high = (narrow.Ns, narrow.Ni) if negated else (narrow.Ni, narrow.Ns)
    reaches_as_low = not wide.has_underflow or (narrow.has_underflow and wide.subnormals and narrow.E <= wide.E)
    return narrow.radix == wide.radix and reaches_as_low and low <= wide.Ni and high <= wide.Ns
