"""Finds comparisons that a model respects but whose multiples it does not."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from itertools import combinations, combinations_with_replacement, product
from math import floor

from fpsmt.encodings.linear import lemmas
from fpsmt.encodings.linear.model import Model
from fpsmt.encodings.linear.polynomial import ONE, Monomial, Poly, Row, degree, from_monomial, over, times
from fpsmt.encodings.linear.space import Space
from fpsmt.numbers.format import radix_power
from fpsmt.numbers.rounding import floor_log
from fpsmt.solvers.session import Formula

MOST_MONOMIALS = 400
PER_ROUND = 40


def sign(value: Fraction | int) -> int:
    return (value > 0) - (value < 0)


@cache
def _factorings(monomial: Monomial) -> list[tuple[Monomial, Monomial]]:
    """Each way to write it as part * factor, with a factor other than 1."""
    exponents = product(*(range(exponent + 1) for _, exponent in monomial))
    parts = (tuple((atom, k) for (atom, _), k in zip(monomial, ks, strict=True) if k) for ks in exponents)
    return [(part, over(monomial, part)) for part in parts if part != monomial]


class ProductSearch:
    def __init__(self, space: Space) -> None:
        self.space = space
        self.rows: dict[Row, None] = {}  # the multiples stated so far
        self._remoteness: dict[Monomial, int] = defaultdict(int)  # how many unrelated steps led to a monomial
        self._stated: set[tuple[Row, Row]] = set()

    def _products(self, model: Model) -> list[Monomial]:
        return [monomial for monomial in model.monomials if 1 < degree(monomial) <= 8]

    def _state(self, left: Poly, right: Poly) -> Iterator[Formula]:
        key = left.row()[0], right.row()[0]
        if key not in self._stated:
            self._stated.add(key)
            self.rows[(left * right).row()[0]] = None
            yield lemmas.product_sign(self.space, left, right)

    def multiples(self, model: Model, remoteness: int) -> Iterator[Formula]:
        """The comparisons in use, times a factor that one of their monomials has in some product."""
        rows_with: dict[Monomial, list[Row]] = defaultdict(list)
        for row in model.rows:
            for monomial, _ in row:
                rows_with[monomial].append(row)
        for whole in self._products(model):
            for part, factor in _factorings(whole):
                if part == ONE or factor not in model.values:
                    continue
                for row in rows_with[part]:
                    if self._is_useful(model, row, part, factor, remoteness):
                        yield from self._state(Poly(dict(row)), from_monomial(factor))

    def _is_useful(self, model: Model, row: Row, part: Monomial, factor: Monomial, remoteness: int) -> bool:
        missing = [monomial for monomial, _ in row if times(monomial, factor) not in model.values]
        if not missing:
            total = model.row_value(tuple((times(monomial, factor), c) for monomial, c in row))
            return sign(total) != sign(model.row_value(row)) * sign(model.values[factor])
        relatives = self.space.atoms[part[0][0]].relatives if degree(part) == 1 else set()
        distance = self._remoteness[times(part, factor)] + (not relatives.issuperset(missing))
        if distance > remoteness or len(self.space.symbols) > MOST_MONOMIALS:
            return False
        for monomial in missing:
            self._remoteness.setdefault(times(monomial, factor), distance)
        return True

    def ratios(self, model: Model, simple: bool) -> Iterator[Formula]:
        """a*m and b*m stand in the ratio of a and b. Where they do not, a constant between the two ratios tells."""
        parts_of: dict[Monomial, list[Monomial]] = defaultdict(list)
        for whole in self._products(model):
            for part, factor in _factorings(whole):
                if part in model.values and factor in model.values:
                    parts_of[factor].append(part)
        count = 0
        for factor, parts in parts_of.items():
            for a, b in combinations(parts, 2):
                constant = self._separator(model, a, b, factor, simple)
                if constant is not None:
                    yield from self._state(from_monomial(a) - from_monomial(b) * constant, from_monomial(factor))
                    if (count := count + 1) == PER_ROUND:
                        return

    def _separator(self, model: Model, a: Monomial, b: Monomial, factor: Monomial, simple: bool) -> Fraction | None:
        s, values = self.space, model.values
        top, bottom = values[times(a, factor)], values[times(b, factor)]
        if not values[b] or not bottom or values[a] * bottom == values[b] * top:
            return None
        low, high = sorted([Fraction(values[a], values[b]), Fraction(top, bottom)])
        if s.is_power(a) and s.is_power(b) and (radix := s.radix([a, b])) > 0:
            k = floor_log(high.numerator, high.denominator, radix) if high < 1 else 0
            k = floor_log(low.numerator, low.denominator, radix) + 1 if low > 1 else k
            if low <= radix_power(radix, k) <= high and (not simple or abs(k) <= 2):
                return radix_power(radix, k)
            return None
        if not simple:
            return _simplest_between(low, high)
        for value, unit, exponent in ((a, b, 1), (b, a, -1)):  # few units of its own grid
            if (grid := s.grid(value)) and grid[0] == unit:
                options = (Fraction(n * grid[1]) ** exponent for n in (1, -1, 2, -2))
                return next((c for c in options if low <= c <= high), None)
        return None

    def pairs(self, model: Model) -> Iterator[Formula]:
        """Products of two comparisons in use, squares included, that need no new monomial."""
        factors = {part for whole in self._products(model) for part, _ in _factorings(whole)}
        rows = [Poly(dict(row)) for row in model.rows if all(monomial in factors for monomial, _ in row)]
        for left, right in combinations_with_replacement(rows[:60], 2):
            yield from self._if_broken(model, left, right)

    def _if_broken(self, model: Model, left: Poly, right: Poly) -> Iterator[Formula]:
        both = left * right
        if model.knows(both) and sign(model.value(both)) != sign(model.value(left)) * sign(model.value(right)):
            yield from self._state(left, right)

    def tangents(self, model: Model) -> Iterator[Formula]:
        """(a - c*u)(b - d*v), for the constants at which the model has a and b: tangent planes of a*b."""
        for whole in self._products(model):
            for a, b in _factorings(whole):
                if a <= b and a != ONE and a in model.values and b in model.values:
                    for left, right in product(self._offsets(model, a, whole), self._offsets(model, b, whole)):
                        yield from self._if_broken(model, left, right)

    def _offsets(self, model: Model, part: Monomial, whole: Monomial) -> Iterator[Poly]:
        units = {ONE, *(unit for atom, _ in whole for unit in self.space.atoms[atom].relatives)}
        units |= {((atom, 1),) for atom, _ in whole}
        for unit in sorted(units - {part}):
            if model.values.get(unit):
                ratio = Fraction(model.values[part], model.values[unit])
                margin = abs(ratio) / 2**12
                yield from_monomial(part) - from_monomial(unit) * _simplest_between(ratio - margin, ratio + margin)


def _simplest_between(low: Fraction, high: Fraction) -> Fraction:
    """A number from low to high with as few bits as can be."""
    if low <= 0 <= high or low == high:
        return Fraction(0) if low != high else low
    if high < 0:
        return -_simplest_between(-high, -low)
    width = high - low
    step = radix_power(2, floor_log(width.numerator, width.denominator, 2) + 1)
    best = floor(high / step) * step
    return best if best >= low else floor(2 * high / step) * step / 2
