"""Draws conclusions about ratios, and notes the facts that each rests on."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from decimal import Decimal
from fractions import Fraction
from functools import cache
from math import floor

from fpsmt.methods.lra.formulas import Formula
from fpsmt.methods.rounded_sums.definitions import Bound, Definitions
from fpsmt.methods.rounded_sums.demands import Demands
from fpsmt.methods.rounded_sums.ledger import Ledger
from fpsmt.methods.rounded_sums.quantities import Step
from fpsmt.methods.rounded_sums.ratios import ONE, UNBOUNDED, Accuracy, Entry, Ratios, Reasons, decimal, power
from fpsmt.methods.rounded_sums.schemas import Multiple, Schemas, Source, Why, sides_of_gap
from fpsmt.numbers.format import radix_power
from fpsmt.numbers.rounding import exponent_of

MOST_PASSES = 8  # bounds can creep for ever


class Propagation:
    """The magnitudes are the sizes, and then the units."""

    def __init__(self, definitions: Definitions, accuracy: Accuracy) -> None:
        self._definitions, self._accuracy = definitions, accuracy
        self.steps, self._first_unit = definitions.quantities.steps, len(definitions.quantities.forms)
        self._names = [*definitions.sizes, *definitions.units]
        self.demands, self.ledger = Demands(definitions), Ledger()
        self._fact = self.ledger.fact
        self._triangles = [  # a term, the three others, and the fact; quantity 0 is zero
            (term, *[*(q for q in relation if q != term), 0][:3], self._fact(Schemas.triangle, relation, term))
            for relation in definitions.relations
            for term in relation
        ]
        self._multiples = Schemas(definitions).multiples
        self._conclusion = cache(self._write_conclusion)
        self._power_below = cache(lambda bound: power(self.exponent(bound)))

    def unit_of(self, step: Step) -> int:
        return self._first_unit + step.number

    def start(self) -> Ratios:
        ratios, place = Ratios(len(self._names), self._accuracy), {name: i for i, name in enumerate(self._names)}
        ratios.set_zero(0, 0)
        for bound in self._definitions.bounds:
            fact = self._fact(Schemas.stated, bound.formula)
            ratios.tighten(place[bound.small], place[bound.large], decimal(bound.factor), fact)
        for step in self.steps:
            top = 2**step.rounding.format.p * self._accuracy.strict
            ratios.tighten(step.argument, self.unit_of(step), top, self._fact(Schemas.under_the_top, step.number))
        for quantity in self.demands.zero:
            ratios.set_zero(quantity, 0)
        for small, factor, large, is_strict in self.demands.comparisons:
            ratios.tighten(small, large, decimal(factor) * (self._accuracy.strict if is_strict else 1), 0)
        return ratios

    def sides(self, ratios: Ratios, i: int, j: int, k: int) -> Iterator[tuple[Ratios, Reasons]]:
        """The two cases of a gap between units, each with its assumption."""
        u, v = self._first_unit + i, self._first_unit + j
        for formula, (small, large, exponent) in zip(sides_of_gap(i, j, k), ((u, v, k), (v, u, -k - 1)), strict=True):
            side, assumption = ratios.branch(), self.ledger.bit(formula)
            side.tighten(small, large, power(exponent), assumption)
            yield side, assumption

    def conflict(self, ratios: Ratios) -> Reasons | None:
        """Tightens the ratios. If something is then zero that the goal says is not, this tells why."""
        for _ in range(MOST_PASSES):
            changed, ratios.changed = ratios.changed, {}
            if not changed:
                break
            self._add_up(ratios, changed)
            self._round_units(ratios)
            for step in self.steps:
                self._use_grid(ratios, step)
            for quantity in self.demands.nonzero:
                if ratios.is_zero(quantity):
                    return ratios.reasons[quantity][quantity]
        return None

    def _add_up(self, ratios: Ratios, changed: dict[int, set[int]]) -> None:
        most, why, gain = ratios.most, ratios.reasons, self._accuracy.gain
        changes = [changed.get(quantity, set()) for quantity in range(self._first_unit)]
        for quantity, a, b, c, fact in self._triangles:
            if (columns := changes[a] | changes[b] | changes[c]) and not ratios.is_zero(quantity):
                own, first, second = most[quantity], most[a], most[b]
                for k in [k for k in columns if first[k] < own[k] > second[k]]:  # which is quicker than adding
                    bound = most[a][k] + most[b][k] + most[c][k]
                    if bound < most[quantity][k] * gain:
                        ratios.tighten(quantity, k, bound, fact | why[a][k] | why[b][k] | why[c][k])
                if quantity in columns:
                    for large, x, y in ((a, b, c), (b, a, c), (c, a, b)):
                        self._absorb(ratios, quantity, large, (x, y), fact)

    def _absorb(self, ratios: Ratios, quantity: int, large: int, small: tuple[int, int], fact: Reasons) -> None:
        """If the small terms make up only part of the quantity, the large one makes up the rest."""
        (x, y), most, why, gain = small, ratios.most, ratios.reasons, self._accuracy.gain
        rest = ONE - most[x][quantity] - most[y][quantity]
        if rest > ONE - gain and rest * most[quantity][large] * gain > ONE:
            ratios.tighten(quantity, large, ONE / rest, fact | why[x][quantity] | why[y][quantity])

    def exponent(self, bound: Decimal) -> int:
        return exponent_of(bound / self._accuracy.noise)

    def _write_conclusion(self, i: int, j: int, factor: Fraction | int) -> Reasons:
        return self.ledger.bit(Bound(self._names[i], Fraction(factor), self._names[j]).formula)

    def _conclude(self, ratios: Ratios, i: int, j: int, factor: Fraction | int, reasons: Reasons) -> None:
        """An exact bound is confirmed by itself, which keeps the queries that use it small."""
        conclusion = self._conclusion(i, j, factor)
        ratios.history.append(Entry(conclusion, reasons))
        ratios.tighten(i, j, decimal(factor), conclusion)

    def _round_units(self, ratios: Ratios) -> None:
        first = self._first_unit
        for i in range(first, len(self._names)):
            for j in range(first, len(self._names)):
                bound = ratios.most[i][j]
                if 0 < bound < UNBOUNDED and self._power_below(bound) < bound * self._accuracy.noise:
                    k = self.exponent(bound)
                    reasons = ratios.reasons[i][j] | self._fact(Schemas.power_gap, i - first, j - first, k)
                    self._conclude(ratios, i, j, radix_power(2, k), reasons)

    def _use_grid(self, ratios: Ratios, grid: Step) -> None:
        g, most, why, noise = self.unit_of(grid), ratios.most, ratios.reasons, self._accuracy.noise
        if ratios.is_zero(g):
            return
        coarser = (
            Source(Why.COARSER, step.number) for step in self.steps if most[g][self.unit_of(step)] * noise <= ONE
        )
        zeros = (Source(Why.ZERO, quantity) for quantity in range(self._first_unit) if not most[quantity][quantity])
        multiples = self._multiples(grid.number, (*coarser, *zeros))

        def because(schema: Callable[..., Formula], multiple: Multiple, *arguments: int) -> Reasons:
            reasons = self._fact(schema, multiple, *arguments)
            for kind, number in multiple.sources:
                reasons |= why[number][number] if kind is Why.ZERO else why[g][self._first_unit + number]
            return reasons

        def skips(quantity: int, n: int) -> Reasons:
            return because(Schemas.skips, multiples[quantity], n)

        if grid.argument in multiples and not ratios.is_zero(grid.error):
            self._conclude(ratios, grid.error, 0, 0, because(Schemas.exact, multiples[grid.argument]))
        limit = 2 ** (grid.rounding.format.p + 2)
        for quantity in multiples:
            if 0 < (high := most[quantity][g]) < limit and (n := floor(high / noise)) < high * noise:
                self._conclude(ratios, quantity, g, n, why[quantity][g] | skips(quantity, n))
            if ONE < (inverse := most[g][quantity]) * noise < UNBOUNDED:
                self._conclude(ratios, g, quantity, 1, why[g][quantity] | skips(quantity, 0))
            elif inverse == UNBOUNDED:
                for other in self.demands.nonzero:
                    if most[other][quantity] < UNBOUNDED:
                        self._conclude(ratios, g, quantity, 1, why[other][quantity] | skips(quantity, 0))
