"""The atoms of one case, and all that is known of them."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import reduce
from typing import NamedTuple

from fpsmt.methods.lra.formulas import Formula, all_of, any_of, at_least, at_most, equal
from fpsmt.methods.rounded_products.cases import Declined
from fpsmt.methods.rounded_products.exponents import Empty, ceil_log, two
from fpsmt.numbers.intervals import Interval
from fpsmt.numbers.polynomial import Monomial, Poly, Scalar, as_poly, atom_number, constant_of, over

MOST_TERMS = 300  # in one polynomial
REWRITING_PASSES = 4  # rules may loop; to stop early only leaves a polynomial in another form


class Ceiling(NamedTuple):
    """|atom| <= |bound|, unless |atom| <= `excuse`. If `is_reached`, |atom| = |bound|."""

    bound: Poly
    excuse: Poly | None = None
    is_reached: bool = False


class Exclusion(NamedTuple):
    """A formula that intervals showed to be false, and how many facts there were by then."""

    formula: Formula
    facts: int


class Multiple(NamedTuple):
    """An integer multiple of the least of `steps`, each a power of two or zero, if there are any."""

    poly: Poly
    steps: tuple[Poly, ...]


class Rounding(NamedTuple):
    """One that does not underflow."""

    argument: Multiple
    result: Multiple


def point(value: Scalar) -> Interval:
    return Interval(Fraction(value), Fraction(value))


def split_off_atom(monomial: Monomial) -> tuple[Monomial, Monomial]:
    """Its latest atom, and the rest."""
    last = ((monomial[-1][0], 1),)
    return last, over(monomial, last)


class Space:
    def __init__(self) -> None:
        self.boxes: list[Interval] = []  # by atom
        self.facts: list[Formula] = []
        self.relative_bounds: list[Formula] = []  # with the facts, they make the first query of a case
        self.details: list[Formula] = []  # with the facts, they make the second
        self.fine_points: list[Formula] = []  # stated only once a model breaks them
        self.deferred: list[Callable[[], None]] = []  # they add to these lists, in the few cases that come to a query
        self.conditions: list[Poly] = []  # that the goal says are not negative
        self.powers: list[Poly] = []  # each is a power of two, or zero
        self.ceilings: dict[int, Ceiling] = {}
        self.roots: dict[int, Poly] = {}  # the square of each atom that is a non-negative root
        self.roundings: list[Rounding] = []
        self.multiples: list[Multiple] = []
        self.exclusions: list[Exclusion] = []
        self._rules: dict[Monomial, Poly] = {}
        self._monomials: dict[Monomial, Interval] = {}
        self._ranges: dict[Poly, Interval] = {}  # by polynomial with no constant, and 1 as its last coefficient

    def atom(self, box: Interval) -> Poly:
        """A new unknown in that box. The atom itself is at most 1 in size, so that coefficients tell what matters."""
        unit = two(ceil_log(box.furthest)) if box.is_finite and box.furthest else Fraction(1)
        self.boxes.append(box.scaled(1 / unit))
        return Poly({((len(self.boxes) - 1, 1),): unit})

    def power(self, low: Fraction, high: Fraction) -> Poly:
        if low == high:
            return as_poly(low)
        self.powers.append(self.atom(Interval(low, high)))
        return self.powers[-1]

    def magnitude(self, poly: Poly, box: Interval) -> Poly:
        """|poly|, given that it lies in the box."""
        if box.low >= 0 or box.high <= 0:
            return poly if box.low >= 0 else -poly
        size = self.atom(box.absolute())
        self.facts.append(any_of(equal(size, poly), equal(size, -poly)))
        self.facts.append(all_of(at_least(size, poly), at_least(size, -poly)))
        self.limit(size, Ceiling(poly, is_reached=True))
        return size

    def limit(self, poly: Poly, ceiling: Ceiling) -> None:
        """Records a ceiling on a multiple of one atom."""
        factor = 1 / Fraction(poly.single[1])
        excuse = ceiling.excuse and ceiling.excuse * factor
        self.ceilings[atom_number(poly)] = ceiling._replace(bound=ceiling.bound * factor, excuse=excuse)

    def box_of(self, monomial: Monomial) -> Interval:
        if monomial not in self._monomials:
            box = point(1)
            if monomial:
                atom, power = monomial[-1]
                box = self.boxes[atom].power(power)
                box = box.times(self.box_of(monomial[:-1])) if monomial[:-1] else box
            self._monomials[monomial] = box
        return self._monomials[monomial]

    def enclose(self, poly: Poly) -> Interval:
        boxes = [self.box_of(monomial).scaled(coefficient) for monomial, coefficient in poly.terms.items()]
        box = reduce(Interval.plus, boxes) if boxes else point(0)
        if constant_of(poly) is None and self._ranges:
            shape, factor, constant = poly.kinship()
            if shape in self._ranges:
                return box.meet(self._ranges[shape].scaled(factor).plus(point(constant)))
        return box

    def confine(self, poly: Poly, box: Interval) -> None:
        """States that the polynomial lies in the box."""
        known = self.enclose(poly)
        if known.meet(box).is_empty:
            raise Empty
        if isinstance(box.low, Fraction) and box.low > known.low:
            self.facts.append(at_least(poly, box.low))
        if isinstance(box.high, Fraction) and box.high < known.high:
            self.facts.append(at_most(poly, box.high))
        if constant_of(poly) is not None:
            return
        shape, factor, constant = poly.kinship()
        self._ranges[shape] = known.meet(box).plus(point(-constant)).scaled(1 / factor)
        if len(shape.terms) == 1 and shape.single[0] == ((atom_number(shape), 1),):
            self.boxes[atom_number(shape)] = self._ranges[shape]
            self._monomials.clear()

    def exclude(self, formula: Formula) -> None:
        """Notes a conclusion that was reached without the solver, so that a cross-check can ask one."""
        self.exclusions.append(Exclusion(formula, len(self.facts)))

    def size_of(self, monomial: Monomial, poly: Poly) -> Fraction | float:
        return self.box_of(monomial).scaled(poly.terms[monomial]).furthest

    def leading(self, poly: Poly) -> Monomial:
        return max(poly.terms, key=lambda monomial: (self.size_of(monomial, poly), monomial))

    def define(self, zero: Poly, monomial: Monomial | None) -> None:
        """States that a polynomial is zero. From now on, that monomial of it is written in terms of the others."""
        self.facts.append(equal(zero))
        if monomial in zero.terms and monomial:
            self._rules[monomial] = Poly({monomial: 1}) - zero * (1 / Fraction(zero.terms[monomial]))

    def reduced(self, poly: Poly) -> Poly:
        """An equal polynomial, in which the definitions have been used."""
        for _ in range(REWRITING_PASSES):
            before = poly
            for head, body in self._rules.items():
                cofactor, rest = poly.divmod(head)
                poly = rest + cofactor * body if cofactor.terms else poly
            if poly is before:
                break
        if len(poly.terms) > MOST_TERMS:
            raise Declined("its polynomials grow too long")
        return poly
