"""Polynomials over numbered atoms, with rational coefficients. An atom that is a power may have a negative exponent."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from math import gcd, lcm, prod
from typing import NamedTuple

Monomial = tuple[tuple[int, int], ...]  # (atom, exponent), by atom
Row = tuple[tuple[Monomial, int], ...]  # a polynomial up to a factor: coprime integers, by monomial, the last positive
Scalar = Fraction | int
ONE: Monomial = ()


@lru_cache(maxsize=2**16)
def times(left: Monomial, right: Monomial, sign: int = 1) -> Monomial:
    """left * right**sign."""
    if not right:
        return left
    exponents = dict(left)
    for atom, exponent in right:
        exponents[atom] = exponents.get(atom, 0) + sign * exponent
    return tuple(sorted(item for item in exponents.items() if item[1]))


def over(left: Monomial, right: Monomial) -> Monomial:
    return times(left, right, -1)


def common_factor(monomials: Sequence[Monomial]) -> Monomial:
    """Each atom at its least exponent, so that no quotient by the result has a negative one."""
    if len(monomials) == 1:
        return monomials[0]
    tables = [dict(monomial) for monomial in monomials]
    least = ((atom, min(table.get(atom, 0) for table in tables)) for atom in sorted(set().union(*tables)))
    return tuple(item for item in least if item[1])


@lru_cache(maxsize=2**16)
def degree(monomial: Monomial) -> int:
    return sum(exponent for _, exponent in monomial)


def to_row(terms: Mapping[Monomial, int]) -> Row:
    items = sorted([item for item in terms.items() if item[1]])
    divisor = gcd(*terms.values()) * (-1 if items and items[-1][1] < 0 else 1)
    return tuple(items if divisor == 1 else [(monomial, coefficient // divisor) for monomial, coefficient in items])


class Poly:
    __slots__ = ("terms",)

    def __init__(self, terms: Mapping[Monomial, Scalar]) -> None:
        self.terms = dict(terms) if all(terms.values()) else {m: c for m, c in terms.items() if c}

    def __add__(self, other: Poly | Scalar) -> Poly:
        terms = dict(self.terms)
        for monomial, coefficient in as_poly(other).terms.items():
            terms[monomial] = terms[monomial] + coefficient if monomial in terms else coefficient
        return Poly(terms)

    def __neg__(self) -> Poly:
        return Poly({monomial: -coefficient for monomial, coefficient in self.terms.items()})

    def __sub__(self, other: Poly | Scalar) -> Poly:
        terms = dict(self.terms)
        for monomial, coefficient in as_poly(other).terms.items():
            terms[monomial] = terms[monomial] - coefficient if monomial in terms else -coefficient
        return Poly(terms)

    def __mul__(self, other: Poly | Scalar) -> Poly:
        if not isinstance(other, Poly):
            other = _plain(other)
            return Poly({monomial: coefficient * other for monomial, coefficient in self.terms.items()})
        terms: dict[Monomial, Scalar] = {}
        for left, a in self.terms.items():
            for right, b in other.terms.items():
                monomial = times(left, right)
                terms[monomial] = terms.get(monomial, 0) + a * b
        return Poly(terms)

    __rmul__ = __mul__

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Poly) and self.terms == other.terms

    def __hash__(self) -> int:
        return hash(frozenset(self.terms.items()))

    @property
    def single(self) -> tuple[Monomial, Scalar]:
        """The only term."""
        (term,) = self.terms.items()
        return term

    def inverse(self) -> Poly:
        """Of a single term."""
        monomial, coefficient = self.single
        return Poly({over(ONE, monomial): 1 / Fraction(coefficient)})

    def divided(self, factor: Monomial) -> Poly:
        if factor == ONE:
            return self
        return Poly({over(monomial, factor): coefficient for monomial, coefficient in self.terms.items()})

    def divmod(self, divisor: Monomial) -> tuple[Poly, Poly]:
        """(q, r) such that this is q * divisor + r, where the divisor divides no term of r."""
        quotient, rest = {}, {}
        for monomial, coefficient in self.terms.items():
            divided = over(monomial, divisor)
            if any(power < 0 for _, power in divided):
                rest[monomial] = coefficient
            else:
                quotient[divided] = coefficient
        return Poly(quotient), Poly(rest)

    def kinship(self) -> Kinship:
        offset = Fraction(self.terms.get(ONE, 0))
        scale = Fraction(self.terms[max(self.terms)] if self.terms.keys() - {ONE} else 1)
        return Kinship(Poly({m: c / scale for m, c in self.terms.items() if m}), scale, offset)

    def row(self) -> tuple[Row, bool]:
        """The row of a non-zero polynomial, and whether it is a positive multiple of the polynomial."""
        scale = lcm(*[coefficient.denominator for coefficient in self.terms.values()])
        row = to_row({m: c.numerator * (scale // c.denominator) for m, c in self.terms.items()})
        return row, self.terms[row[-1][0]] > 0

    def at(self, atoms: Sequence[Fraction]) -> Fraction:
        """The value, given that of each atom."""
        return Fraction(sum(c * prod(atoms[a] ** k for a, k in m) for m, c in self.terms.items()))


class Kinship(NamedTuple):
    """A polynomial as offset + scale * family. Where one of a family is bounded, so are the others."""

    family: Poly
    scale: Fraction
    offset: Fraction


def _plain(value: Scalar) -> Scalar:
    """An int where that will do, as fractions are many times slower."""
    return value.numerator if value.denominator == 1 else value


def as_poly(value: Poly | Scalar) -> Poly:
    return value if isinstance(value, Poly) else Poly({ONE: _plain(value)})


def constant_of(poly: Poly) -> Fraction | None:
    return Fraction(poly.terms.get(ONE, 0)) if poly.terms.keys() <= {ONE} else None


def from_monomial(monomial: Monomial) -> Poly:
    return Poly({monomial: 1})


def atom_number(poly: Poly) -> int:
    """Of a multiple of one atom."""
    monomial, _ = poly.single
    return monomial[0][0]
