"""Finds sums that a model places between two points of their grid.

Any such sum gives a valid lemma, but most exclude one mantissa among 2**p. The useful ones are those that the query
pins down: combinations of its own comparisons that come out near zero, or near a mark such as the end of a binade.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cache, lru_cache, reduce
from math import floor, gcd

from fpsmt.methods.linear_relaxation import lemmas
from fpsmt.methods.linear_relaxation.model import Model
from fpsmt.methods.linear_relaxation.space import MIXED, Space
from fpsmt.methods.lra.formulas import Formula
from fpsmt.numbers.format import radix_power, rational_gcd
from fpsmt.numbers.polynomial import Monomial, Poly, Row, as_poly, from_monomial, to_row
from fpsmt.numbers.rounding import floor_log

PER_ROUND = 8
MOST_SUMS = 3000
Mark = tuple[int, int, Poly]


class GridSearch:
    def __init__(self, space: Space) -> None:
        self.space = space
        self._split = cache(self._sum_and_mark)
        self._levels = cache(self._level)

    def _sum_and_mark(self, row: Row) -> tuple[Row, Poly]:
        """A comparison's unknowns, and the powers that it sets them against, up to sign."""
        unknowns = {m: c for m, c in row if not self.space.is_power(m)}
        if not unknowns:
            return (), as_poly(0)
        mark = Poly({m: Fraction(c, gcd(*unknowns.values())) for m, c in row if m not in unknowns})
        return to_row(unknowns), mark if not mark.terms or mark.row()[1] else -mark

    def _level(self, base: tuple[Row, ...], depth: int) -> dict[Row, int]:
        """The sums reached by cancelling one unknown between two sums, up to `depth` times, each with its depth."""
        if depth == 0:
            return dict.fromkeys(base, 0)
        sums = dict(self._levels(base, depth - 1))
        sharing: dict[Monomial, list[Row]] = defaultdict(list)
        for row in base:
            for monomial, _ in row:
                sharing[monomial].append(row)
        for left in [row for row, level in sums.items() if level == depth - 1]:
            for monomial, _ in left:
                for right in sharing[monomial]:
                    if row := _resolvent(left, right, monomial):
                        sums.setdefault(row, depth)
            if len(sums) > MOST_SUMS * depth:
                break
        return sums

    def _sums_and_marks(self, model: Model, rows: Iterable[Row]) -> tuple[tuple[Row, ...], list[Mark]]:
        split = [self._split(row) for row in rows]
        singles = {((m, 1),) for row, _ in split for m, _ in row}
        base = tuple(sorted({row for row, _ in split if row} | singles))
        return base, self._marks(model, (mark for _, mark in split))

    def coincidences(self, model: Model) -> Iterator[Poly]:
        """Sums of several unknowns that the model puts exactly on a mark, less that mark."""
        base, marks = self._sums_and_marks(model, model.rows)
        at_height = defaultdict(list)
        for height, _, mark in marks:
            at_height[height].append(mark)
        for row in self._levels(base, 2):
            total = model.row_value(row)
            for mark in at_height[abs(total)] if len(row) > 1 else ():
                yield Poly(dict(row)) - (mark if total > 0 else -mark)

    def violated(self, model: Model, rows: Iterable[Row], depth: int) -> Iterator[Formula]:
        """Lemmas on sums that lie within `depth` grid steps of a mark, the simplest first."""
        base, marks = self._sums_and_marks(model, rows)
        heights = [height for height, *_ in marks]
        steps = {m: g[1] * model.values[g[0]] for row in base for m, _ in row if (g := self.space.grid(m))}
        found: list[tuple[int, int, int, Row, Poly]] = []
        for row, level in self._levels(base, depth).items():
            if not all(m in steps for m, _ in row):
                continue
            total, step = model.row_value(row), min([abs(c) * steps[m] for m, c in row])
            for height, fineness, mark in marks[bisect_left(heights, abs(total) - depth * step) :][:12]:
                distance = abs(abs(total) - height)
                if distance >= depth * step:
                    break
                if distance % step and (not mark.terms or distance < depth * fineness):
                    size = len(row) + len(mark.terms)
                    found.append((distance // step, level + size, len(found), row, mark if total > 0 else -mark))
        used: set[Row] = set()
        for *_, row, mark in sorted(found):
            if row in used:
                continue
            if (lemma := self.between(model, Poly(dict(row)) - mark, depth)) is not None:
                yield lemma
                used.add(row)
                if len(used) == PER_ROUND:
                    return

    def _marks(self, model: Model, marks: Iterable[Poly]) -> list[Mark]:
        """Each mark with the sign that makes it positive, after its height and the size of its smallest term."""
        found = []
        for mark in dict.fromkeys([as_poly(0), *marks]):
            terms = [c.numerator * model.values[m] // c.denominator for m, c in mark.terms.items()]
            found.append((abs(sum(terms)), min(map(abs, terms), default=0), mark if sum(terms) >= 0 else -mark))
        return sorted(found, key=lambda item: (item[0], len(item[2].terms)))

    def off_grid(self, model: Model) -> Iterator[Formula]:
        """The last resort: plain branching on each unknown that is off its grid."""
        for monomial in model.monomials:
            if not self.space.is_power(monomial) and self.space.grid(monomial):
                lemma = self.between(model, from_monomial(monomial), None)
                if lemma is not None:
                    yield lemma

    def between(self, model: Model, value: Poly, reach: int | None) -> Formula | None:
        """The lemma for the coarsest grid that the value lies on, given the model's powers, if the model breaks it."""
        grids: list[tuple[Monomial, Fraction]] = []
        for monomial, coefficient in value.terms.items():
            grid = self.space.grid(monomial)
            assert grid is not None
            grids.append((grid[0], abs(Fraction(coefficient * grid[1]))))
        radix = self.space.radix(unit for unit, _ in grids)
        if radix == MIXED:
            return None
        base = min(grids, key=lambda grid: grid[1] * model.values[grid[0]])[0]
        bottom = model.values[base]
        factor = reduce(
            rational_gcd,
            (c if u == base else c * radix_power(radix, floor_log(model.values[u], bottom, radix)) for u, c in grids),
        )
        position = model.value(value) / (factor * bottom)
        if position.denominator == 1 or (reach is not None and abs(position) > 4 * reach):
            return None
        return lemmas.grid_gap(self.space, value, base, factor, floor(position))


@lru_cache(maxsize=2**16)
def _resolvent(left: Row, right: Row, shared: Monomial) -> Row:
    a, b = dict(left)[shared], dict(right)[shared]
    terms = {monomial: coefficient * b for monomial, coefficient in left}
    for monomial, coefficient in right:
        terms[monomial] = terms.get(monomial, 0) - coefficient * a
    return to_row(terms)
