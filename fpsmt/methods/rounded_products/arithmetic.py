"""Exact operations on quantities. A sum brings its operands to one scale, and splits the case if it cannot."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from functools import partial
from math import ceil, floor, inf

from fpsmt.methods.rounded_products.cases import Case, Declined, Exponent, Split, pivot_of
from fpsmt.methods.rounded_products.exponents import (
    Empty,
    Limit,
    Span,
    Vector,
    ceil_log,
    combined,
    grid_of,
    opposite,
    primitive,
    two,
)
from fpsmt.methods.rounded_products.floats import KnownFloats, unlimited
from fpsmt.methods.rounded_products.lemmas import clear_of, root_gap
from fpsmt.methods.rounded_products.quantities import (
    NO_GRID,
    Grid,
    Quanta,
    Quantity,
    constant,
    quanta_of_product,
    quanta_of_sum,
)
from fpsmt.methods.rounded_products.space import Space
from fpsmt.numbers.intervals import Interval
from fpsmt.numbers.polynomial import ONE, Poly, as_poly, atom_number, constant_of, times
from fpsmt.numbers.rounding import Root, exponent_of, round_exactly

NEAR = 2  # operands whose sizes are within so many binades of each other get a case for each ratio
FAR = 500  # binades past which the limits of a ratio are loosened, to keep coefficients short
MOST_EXPONENT = 2**17
MOST_POWERS = 4  # in the range of one quotient or root


class Arithmetic:
    def __init__(self, case: Case) -> None:
        self.case = case
        self.space = Space()
        self.floats = KnownFloats()
        self.ratios: dict[Vector, Poly] = {}  # the atom that stands for 2**vector
        self._quotients: dict[tuple[Poly, Poly], Poly] = {}
        self._roots: dict[Poly, Poly] = {}
        self._magnitudes: dict[Poly, Poly] = {}

    def number(self, value: Fraction | int) -> Quantity:
        return constant(Fraction(value), (0,) * len(self.case.signs))

    def quanta(self, exponent: Limit) -> Quanta:
        """Those of a multiple of 2**exponent."""
        return () if exponent == -inf else (Exponent((0,) * len(self.case.signs), int(exponent)),)

    def least(self, quanta: Quanta) -> Limit:
        return min((self.case.span(vector).low + offset for vector, offset in quanta), default=-inf)

    def tightened(self, value: Quantity) -> Quantity:
        """The same value, with what is known of its polynomial."""
        poly = self.space.reduced(value.poly)
        if not poly.terms:
            return self.number(0)
        box, grid = value.box.meet(self.space.enclose(poly)), value.grid
        if (number := constant_of(poly)) is not None:
            grid = Grid(grid_of(number))
        elif (known := self.floats.grid(poly)) and known.steps and known.fixed >= grid.fixed:
            grid = known
        if grid.fixed:
            box = Interval(ceil(box.low / grid.fixed) * grid.fixed, floor(box.high / grid.fixed) * grid.fixed)
        if box.is_empty:
            raise Empty
        return replace(value, poly=poly, box=box, grid=grid) if box.furthest else self.number(0)

    def add(self, a: Quantity, b: Quantity) -> Quantity:
        if a.is_zero or b.is_zero:
            return b if a.is_zero else a
        if a.scale != b.scale:
            scale = self._common_scale(a, b)
            a, b = self.rescaled(a, scale), self.rescaled(b, scale)
        if a.signs != b.signs:
            raise self.case.by_sign(a.signs ^ b.signs)
        quanta = quanta_of_sum(a.quanta, b.quanta)
        total = Quantity(a.scale, a.signs, a.poly + b.poly, a.box.plus(b.box), a.grid.plus(b.grid), quanta)
        return self.tightened(replace(total, divisors=a.divisors | b.divisors))

    def multiply(self, a: Quantity, b: Quantity) -> Quantity:
        if a.is_zero or b.is_zero:
            return self.number(0)
        box = a.box.meet(b.box).power(2) if a.poly == b.poly else a.box.times(b.box)
        scale, signs, quanta = combined(a.scale, b.scale), a.signs ^ b.signs, quanta_of_product(a.quanta, b.quanta)
        product = Quantity(scale, signs, a.poly * b.poly, box, a.grid.times(b.grid), quanta, a.divisors | b.divisors)
        return self.tightened(product)

    def absolute(self, value: Quantity) -> Quantity:
        if value.poly not in self._magnitudes:
            size = self.space.magnitude(value.poly, value.box)
            self._magnitudes[value.poly] = self._magnitudes[-value.poly] = size
        return replace(value.unsigned, poly=self._magnitudes[value.poly], box=value.box.absolute())

    def divide(self, a: Quantity, b: Quantity) -> Quantity:
        if a.is_zero or b.is_zero:
            return self.number(0)  # in a goal, x/0 is 0
        if not b.box.nearest:
            raise Declined("a divisor may be as small as it likes")
        if b.box.low < 0:
            a, b = -a, -b
        if (number := constant_of(b.poly)) is not None:
            inverse = constant(1 / number, opposite(b.scale))
            return self.multiply(a, replace(inverse, signs=b.signs))
        box = a.box.times(b.box.power(-1))
        poly = self._quotient(a.poly, b, box)
        self.space.fine_points += [clear_of(poly, power, a.grid, b) for power in _powers_in(box)]
        divisors = a.divisors | {b.poly}
        return self.tightened(Quantity(combined(a.scale, b.scale, -1), a.signs ^ b.signs, poly, box, divisors=divisors))

    def _quotient(self, dividend: Poly, divisor: Quantity, box: Interval) -> Poly:
        """What the leading term of the divisor divides is divided out. The rest over the divisor is a new atom."""
        space, whole = self.space, as_poly(0)
        leading = space.leading(divisor.poly)
        head = Poly({leading: divisor.poly.terms[leading]})
        if 4 * space.enclose(divisor.poly - head).furthest <= divisor.box.low:
            whole = dividend.divmod(leading)[0] * (1 / Fraction(head.single[1]))
        rest = space.reduced(dividend - whole * divisor.poly)
        if not rest.terms:
            return whole
        if (rest, divisor.poly) not in self._quotients:
            rest_box = space.enclose(rest).times(divisor.box.power(-1))
            atom = space.atom(rest_box.meet(box.minus(space.enclose(whole))))
            space.confine(divisor.poly, divisor.box)
            space.define(atom * divisor.poly - rest, None if leading == ONE else times(atom.single[0], leading))
            self._quotients[rest, divisor.poly] = atom
        return whole + self._quotients[rest, divisor.poly]

    def root(self, value: Quantity) -> Quantity:
        if value.signs:
            raise self.case.by_sign(value.signs)
        if value.box.high <= 0:
            return self.number(0)  # in a goal, so is the root of a negative number
        if value.box.low < 0:
            raise Declined("the argument of a root may be negative")
        for unknown, entry in enumerate(value.scale):
            if entry % 2:
                raise self.case.by_parity(unknown)
        box = Interval(*(end if end == 0 else _root(end, up) for end, up in zip(value.box, (0, 1), strict=True)))
        if value.poly not in self._roots:
            atom = self._roots[value.poly] = self.space.atom(box)
            self.space.confine(value.poly, value.box)
            self.space.define(atom * atom - value.poly, (atom * atom).single[0])
            for power, grid in ((power, value.grid.fixed) for power in _powers_in(box) if value.grid.fixed):
                middle = floor(power**2 / grid)
                self.space.fine_points += [root_gap(atom, grid, count) for count in range(middle - 2, middle + 2)]
            self.space.roots[atom_number(atom)] = value.poly * (1 / Fraction(atom.single[1]) ** 2)
        poly = as_poly(box.low) if isinstance(box.low, Fraction) and box.low == box.high else self._roots[value.poly]
        return self.tightened(Quantity(tuple(entry // 2 for entry in value.scale), 0, poly, box))

    def _common_scale(self, a: Quantity, b: Quantity) -> Vector:
        gap = combined(a.scale, b.scale, -1)
        low, high = self.case.span(gap)
        direction, steps = primitive(gap)
        if low == high and pivot_of(direction) is not None:
            raise Split([partial(self.case.narrowed, gap, Span(low, high))])
        if low == high or high < -NEAR or low > NEAR:
            return b.scale if high < 0 else a.scale
        balance = ceil_log(b.box.furthest) - ceil_log(a.box.furthest)  # the gap at which their sizes are alike
        if high < balance - NEAR or low > balance + NEAR:
            return b.scale if high < balance else a.scale
        raise self.case.by_exponent(direction, -((NEAR - balance) // steps), (balance + NEAR) // steps)

    def rescaled(self, value: Quantity, scale: Vector) -> Quantity:
        """The same value at another scale, which the case keeps from being far smaller than its own."""
        if value.scale == scale:
            return value
        ratio = self.ratio(combined(value.scale, scale, -1))
        box = self.space.enclose(ratio)
        least = two(ceil_log(box.low)) if box.low else NO_GRID
        is_linear = len(ratio.single[0]) == 1 and ratio.single[0][0][1] == 1
        grid = value.grid.times(Grid(least, (ratio,) if is_linear else ()))
        return replace(value, scale=scale, poly=value.poly * ratio, box=value.box.times(box), grid=grid)

    def ratio(self, vector: Vector) -> Poly:
        """2**vector, which the case bounds from above."""
        direction, steps = primitive(vector)
        if direction not in self.ratios:
            for known, atom in self.ratios.items():
                if (rest := combined(vector, known, -1)) in self.ratios:
                    return atom * self.ratios[rest]
            low, high = self.case.span(direction)
            if high > MOST_EXPONENT:
                raise Declined("the sizes of two terms are too far apart")
            high = max(high, -FAR)
            self.ratios[direction] = self.space.power(two(low if high - low < FAR else -inf), two(high))
        result = self.ratios[direction]
        for _ in range(steps - 1):
            result *= self.ratios[direction]
        return result


def _powers_in(box: Interval) -> list[Fraction]:
    """The first few, with its sign. A relative error is greatest next to one."""
    exponents = range(exponent_of(box.nearest), ceil_log(box.furthest) + 1) if box.nearest else range(0)
    return [two(exponent) if box.low > 0 else -two(exponent) for exponent in exponents[:MOST_POWERS]]


def _root(square: Fraction | float, up: int) -> Fraction:
    """A short number just above the root if `up` is 1, and else just below. It is the root, if that is short."""
    assert isinstance(square, Fraction)
    digits = max(16, min(square.numerator.bit_length() + 4, 256))
    return round_exactly(Root(square), unlimited(digits), "ru" if up else "rd").value
