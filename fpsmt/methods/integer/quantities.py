"""Exact arithmetic on integer and real terms. Powers of a radix stay outside a term for as long as they can."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction

from fpsmt.methods.integer.formulas import Formulas
from fpsmt.numbers.format import rational_gcd
from fpsmt.numbers.intervals import EVERYTHING, End, Interval, reciprocal, times, within
from fpsmt.solvers.session import Formula

MAX_CONSTANT_BITS = 2**17  # a product of two binary128 or decimal128 values fits
MAX_STAGES = 2**18  # applied in one query; each takes a solver a variable

Stage = tuple[Formula, int]  # multiply by the integer if the truth holds


class Oversized(Exception):
    """The query would be past the engine's size limits."""


@dataclass(frozen=True)
class Quantity:
    """term * scale * (the stages that hold) / denominator. The scale and the denominator are positive.

    A power of a radix has the term 1, so to multiply or divide by one only adds stages, and stays linear.
    """

    term: Formula
    scale: Fraction
    stages: tuple[Stage, ...]
    denominator: Formula
    range: Interval
    greatest_denominator: End = Fraction(1)


class Quantities:
    def __init__(self, formulas: Formulas) -> None:
        self.f = formulas
        self._applied = 0

    def constant(self, value: Fraction | int) -> Quantity:
        sign, value = (value > 0) - (value < 0), Fraction(value)
        return Quantity(self.f.integer(sign), abs(value) or Fraction(1), (), self.f.one, Interval(value, value))

    def plain(self, term: Formula, limits: Interval) -> Quantity:
        return self.settled(Quantity(term, Fraction(1), (), self.f.one, limits))

    def settled(self, a: Quantity) -> Quantity:
        """A constant if the range is one point."""
        for number in (a.scale, *a.range):
            if isinstance(number, Fraction) and max(map(int.bit_length, number.as_integer_ratio())) > MAX_CONSTANT_BITS:
                raise Oversized
        low, high = a.range
        return self.constant(low) if isinstance(low, Fraction) and low == high else a

    def confined(self, a: Quantity, limits: Interval) -> Quantity:
        """Require the quantity to lie within the limits, and return it with the narrower range."""
        low, high = limits
        if isinstance(low, Fraction):
            self.f.require(self.compare("le", self.constant(low), a))
        if isinstance(high, Fraction):
            self.f.require(self.compare("le", a, self.constant(high)))
        narrower = a.range.meet(limits)
        return a if narrower.is_empty else self.settled(replace(a, range=narrower))

    def power(self, hint: str, radix: int, low: int, high: int) -> Quantity:
        """radix**e for an unknown e from low to high, with a stage for each bit of e - low."""
        if (high - low) * (radix.bit_length() - 1) > MAX_CONSTANT_BITS:
            raise Oversized
        stages = tuple((self.f.unknown(f"{hint}_bit", bool), radix**2**i) for i in range((high - low).bit_length()))
        fits = self.f.yes  # whether the bits so far are at most those of high - low
        for i, (bit, _) in enumerate(stages):
            fits = (self.f.disjunction if (high - low) >> i & 1 else self.f.conjunction)(self.f.negation(bit), fits)
        self.f.require(fits)
        least, greatest = Fraction(radix) ** low, Fraction(radix) ** high
        return self.settled(Quantity(self.f.one, least, stages, self.f.one, Interval(least, greatest)))

    def _staged(self, term: Formula, stages: Iterable[Stage]) -> Formula:
        for holds, factor in stages:
            self._applied += 1
            term = self.f.select(holds, self.f.scaled(term, factor), term)
        if self._applied > MAX_STAGES:
            raise Oversized
        return term

    def _side_by_side(self, a: Quantity, b: Quantity) -> tuple[Formula, Formula, Fraction, tuple[Stage, ...]]:
        """Both numerators as multiples of one scale and of the stages that they share."""
        if a.term is self.f.zero or b.term is self.f.zero:
            other = b if a.term is self.f.zero else a
            return a.term, b.term, other.scale, other.stages
        scale, shared = rational_gcd(a.scale, b.scale), Counter(a.stages) & Counter(b.stages)
        x, y = (self._staged(n.term, (Counter(n.stages) - shared).elements()) for n in (a, b))
        return (
            self.f.scaled(x, int(a.scale / scale)),
            self.f.scaled(y, int(b.scale / scale)),
            scale,
            (*shared.elements(),),
        )

    def _over_one_denominator(self, a: Quantity, b: Quantity) -> tuple[Quantity, Quantity]:
        if a.denominator is b.denominator:
            return a, b
        denominator = self.f.product(a.denominator, b.denominator)
        greatest = times(a.greatest_denominator, b.greatest_denominator)
        x, y = (
            replace(n, term=self.f.product(n.term, other), denominator=denominator, greatest_denominator=greatest)
            for n, other in ((a, b.denominator), (b, a.denominator))
        )
        return x, y

    def compare(self, name: str, a: Quantity, b: Quantity) -> Formula:
        """a < b, a <= b or a == b, for the name lt, le or eq."""
        if a.range.low > b.range.high or (name == "lt" and a.range.low == b.range.high):
            return self.f.no
        if a.range.high < b.range.low or (name == "le" and a.range.high == b.range.low):
            return self.f.no if name == "eq" else self.f.yes
        return self.f.relation(name, *self._side_by_side(*self._over_one_denominator(a, b))[:2])

    def is_negative(self, a: Quantity) -> Formula:
        return self.compare("lt", a, self.constant(0))

    def neg(self, a: Quantity) -> Quantity:
        return replace(a, term=self.f.scaled(a.term, -1), range=a.range.negated())

    def abs(self, a: Quantity) -> Quantity:
        term = self.f.select(self.is_negative(a), self.f.scaled(a.term, -1), a.term)
        return replace(a, term=term, range=a.range.absolute())

    def add(self, a: Quantity, b: Quantity) -> Quantity:
        a, b = self._over_one_denominator(a, b)
        x, y, scale, stages = self._side_by_side(a, b)
        return self.settled(replace(a, term=self.f.plus(x, y), scale=scale, stages=stages, range=a.range.plus(b.range)))

    def sub(self, a: Quantity, b: Quantity) -> Quantity:
        return self.add(a, self.neg(b))

    def mul(self, a: Quantity, b: Quantity) -> Quantity:
        if len(a.stages) + len(b.stages) > MAX_STAGES:
            raise Oversized
        scale, stages = a.scale * b.scale, Counter(a.stages)
        for holds, factor in b.stages:
            if stages[opposite := (self.f.negation(holds), factor)]:  # exactly one of the two applies
                scale, stages[opposite] = scale * factor, stages[opposite] - 1
            else:
                stages[holds, factor] += 1
        term, denominator = self.f.product(a.term, b.term), self.f.product(a.denominator, b.denominator)
        greatest = times(a.greatest_denominator, b.greatest_denominator)
        return self.settled(Quantity(term, scale, (*stages.elements(),), denominator, a.range.times(b.range), greatest))

    def div(self, a: Quantity, b: Quantity) -> Quantity:
        return self.mul(a, self._inverse(b))

    def _inverse(self, a: Quantity) -> Quantity:
        """1/a, or 0 if a is 0."""
        f, scale = self.f, 1 / a.scale
        for _, factor in a.stages:
            scale /= factor
        is_zero = self.compare("eq", a, self.constant(0))
        term = f.select(is_zero, f.zero, f.select(self.is_negative(a), f.scaled(a.denominator, -1), a.denominator))
        denominator = f.select(is_zero, f.one, self.abs(a).term)
        greatest = max(times(a.range.furthest, times(a.greatest_denominator, 1 / a.scale)), Fraction(1))
        stages = tuple((f.negation(holds), factor) for holds, factor in a.stages)
        limits = self._inverse_range(a)
        return self.settled(
            Quantity(term, scale, stages, denominator, limits, Fraction(1) if denominator is f.one else greatest)
        )

    def _inverse_range(self, a: Quantity) -> Interval:
        low, high = a.range
        if low > 0 or high < 0:
            magnitudes = Interval(reciprocal(a.range.furthest), reciprocal(a.range.nearest))
            return magnitudes if low > 0 else magnitudes.negated()
        # An integer term that is not zero has a magnitude of at least 1.
        reach = EVERYTHING if self.f.is_real(a.term) else within(times(a.greatest_denominator, 1 / a.scale))
        return Interval(reach.low if low < 0 else Fraction(0), reach.high if high > 0 else Fraction(0))

    def is_multiple_of_scale(self, a: Quantity) -> bool:
        return a.denominator is self.f.one and not self.f.is_real(a.term)

    def floor(self, a: Quantity) -> Quantity:
        if self.is_multiple_of_scale(a) and a.scale.denominator == 1:
            return a
        whole = self.unknown_integer("floor", a.range.floored())
        self.f.require(self.compare("le", whole, a), self.compare("lt", a, self.add(whole, self.constant(1))))
        return whole

    def unknown_integer(self, hint: str, limits: Interval) -> Quantity:
        return self.confined(self.plain(self.f.unknown(hint, int), EVERYTHING), limits)

    def ite(self, test: Formula, a: Quantity, b: Quantity) -> Quantity:
        f = self.f
        if test is f.yes or test is f.no:
            return a if test is f.yes else b
        if a.term is b.term is f.one:  # a choice between two powers is a power
            term, scale = f.one, rational_gcd(a.scale, b.scale)
            stages = (*self._only_if(test, a, scale), *self._only_if(f.negation(test), b, scale))
        else:
            x, y, scale, stages = self._side_by_side(a, b)
            term = f.select(test, x, y)
        denominator = f.select(test, a.denominator, b.denominator)
        greatest = max(a.greatest_denominator, b.greatest_denominator)
        return self.settled(Quantity(term, scale, stages, denominator, a.range.hull(b.range), greatest))

    def _only_if(self, test: Formula, a: Quantity, scale: Fraction) -> list[Stage]:
        """Stages that turn `scale` into a's scale and stages if the test holds, and otherwise do nothing."""
        stages = [(self.f.yes, int(a.scale / scale)), *a.stages]
        return [(self.f.conjunction(test, holds), factor) for holds, factor in stages if factor > 1]
