"""Unknowns that each lie in an interval, and bounds on polynomials in them."""

from fractions import Fraction
from functools import cache, reduce

from fpsmt.numbers.intervals import Interval, within
from fpsmt.numbers.polynomial import Monomial, Poly, Scalar, as_poly, from_monomial

ZERO, UNIT = Interval(Fraction(0), Fraction(0)), Interval(Fraction(1), Fraction(1))


class Atoms:
    def __init__(self) -> None:
        self.intervals: list[Interval] = []
        self._errors: set[int] = set()  # the small ones, whose products are not worth keeping apart
        self._monomial_bounds = cache(self._bounds_of_monomial)
        self._inverse = cache(self._inverse_of_exact)

    def new(self, interval: Interval, is_error: bool = False) -> Poly:
        if interval.low == interval.high:
            return as_poly(Fraction(interval.low))
        if is_error:
            self._errors.add(len(self.intervals))
        self.intervals.append(interval)
        return from_monomial(((len(self.intervals) - 1, 1),))

    def centred(self, interval: Interval) -> Poly:
        """The middle of a finite interval plus an offset. Terms that nearly cancel then do so in the coefficients."""
        low, high = Fraction(interval.low), Fraction(interval.high)
        return self.new(within((high - low) / 2)) + (low + high) / 2

    def product(self, left: Poly, right: Poly) -> Poly:
        """The terms with two errors or more become one new error."""
        kept, small = self._by_errors(left * right, 1)
        return kept + self.new(self.bounds(small), is_error=True) if small.terms else kept

    def inverse(self, poly: Poly, interval: Interval) -> Poly | None:
        """Of a value in that interval, which excludes 0. 1/(b + e) is 1/b - e/(b*(b + e)), and each b has one 1/b."""
        exact, error = self._by_errors(poly, 0)
        if not (size := self.bounds(exact)).nearest:
            return None
        rest = self.bounds(-error).times(size.power(-1)).times(interval.power(-1))
        return self._inverse(exact) + self.new(rest, is_error=True)

    def bounds(self, poly: Poly) -> Interval:
        """Each error is multiplied by the sum of its cofactors, so that those can cancel."""
        cofactors: dict[Monomial, Interval] = {}
        for monomial, coefficient in poly.terms.items():
            errors = tuple(item for item in monomial if item[0] in self._errors)
            rest = tuple(item for item in monomial if item[0] not in self._errors)
            cofactors[errors] = cofactors.get(errors, ZERO).plus(self._monomial_bounds(rest).scaled(coefficient))
        return reduce(Interval.plus, (self._monomial_bounds(m).times(c) for m, c in cofactors.items()), ZERO)

    def _by_errors(self, poly: Poly, most: int) -> tuple[Poly, Poly]:
        """The terms with at most that many errors as factors, and the others."""
        few: dict[Monomial, Scalar] = {}
        many: dict[Monomial, Scalar] = {}
        for monomial, coefficient in poly.terms.items():
            (few if sum(k for atom, k in monomial if atom in self._errors) <= most else many)[monomial] = coefficient
        return Poly(few), Poly(many)

    def _inverse_of_exact(self, poly: Poly) -> Poly:
        if len(poly.terms) == 1 and all(self.intervals[atom].nearest for atom, _ in poly.single[0]):
            return poly.inverse()
        return self.new(self.bounds(poly).power(-1))

    def _bounds_of_monomial(self, monomial: Monomial) -> Interval:
        if not monomial:
            return UNIT
        atom, exponent = monomial[-1]
        power = self.intervals[atom].power(exponent)
        return self._monomial_bounds(monomial[:-1]).times(power) if monomial[1:] else power
