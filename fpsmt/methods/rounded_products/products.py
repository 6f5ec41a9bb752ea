"""Chooses the lemmas about products that a model breaks. A poor choice costs only time."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import count, product
from math import ceil, floor

from fpsmt.methods.lra.formulas import Formula
from fpsmt.methods.rounded_products.lemmas import multiplied_ceiling, rule_of_signs
from fpsmt.methods.rounded_products.query import Model, comparisons
from fpsmt.methods.rounded_products.space import Space, split_off_atom
from fpsmt.numbers.polynomial import Monomial, Poly, constant_of, degree, from_monomial

HALF = Fraction(1, 2)
WORTH_MENDING = 8  # a product is mended if it adds at least this part of what the worst one adds to a polynomial


class Products:
    def __init__(self, space: Space, facts: Iterable[Formula]) -> None:
        self._space = space
        self._nonlinear: list[Formula] = []
        self._offered: set[tuple[int, Poly]] = set()
        self._waiting: list[Formula] = []
        self.watch(facts)
        self._offer_scaled_conditions()

    def _offer_scaled_conditions(self) -> None:
        """From x <= y comes x*z <= y*z, where both products occur."""
        known = {monomial for fact in self._nonlinear for _, poly in comparisons(fact) for monomial in poly.terms}
        atoms = sorted({atom for monomial in known for atom, _ in monomial})
        for condition in self._space.conditions:
            for factor in (from_monomial(((atom, 1),)) for atom in atoms):
                if all(degree(monomial) < 2 or monomial in known for monomial in (condition * factor).terms):
                    self._waiting.append(rule_of_signs(condition, factor))

    def watch(self, facts: Iterable[Formula]) -> None:
        """Takes note of facts that the solver is told."""
        for fact in facts:
            polys = dict.fromkeys(poly for _, poly in comparisons(fact) if any(degree(m) > 1 for m in poly.terms))
            if polys:
                self._nonlinear.append(fact)
            for poly in polys:
                self._offer_ceilings(poly)

    def multiplied(self, model: Model) -> list[Formula]:
        """Bounds on errors, and conditions, multiplied by what their terms are multiplied by."""
        broken = model.take_broken(self._waiting)
        self.watch(broken)
        return broken

    def _offer_ceilings(self, poly: Poly) -> None:
        """Takes the atoms out as Horner's rule would, the latest first."""
        space = self._space
        atoms = {atom for monomial in poly.terms for atom, _ in monomial if atom in space.ceilings}
        for atom in sorted(atoms, reverse=True):
            factor, poly = poly.divmod(((atom, 1),))
            if constant_of(factor) is not None:
                continue
            leading = space.leading(factor)
            for part in (factor * (1 / Fraction(factor.terms[leading])), from_monomial(leading)):
                if constant_of(part) is None and (atom, part) not in self._offered:
                    self._offered.add((atom, part))
                    self._waiting.append(multiplied_ceiling(space, atom, part))

    def tangents(self, model: Model) -> Iterator[Formula]:
        """Planes through the products without whose wrong values the model would be none."""
        culprits: dict[Monomial, None] = {}
        for fact in self._nonlinear:
            if model.is_true(fact):
                continue
            for comparison, poly in comparisons(fact):
                if model.claims(comparison) and not model.is_true(comparison):
                    culprits |= dict.fromkeys(_worst_products(poly, model))
        mended: set[Monomial] = set()
        for monomial in culprits:
            while degree(monomial) > 1 and monomial not in mended:
                mended.add(monomial)
                last, rest = split_off_atom(monomial)
                if tangent := self._tangent(last, rest, model.values[monomial], model):
                    yield tangent
                monomial = rest

    def _tangent(self, left: Monomial, right: Monomial, claimed: Fraction, model: Model) -> Formula | None:
        """Through the roundest point that takes away half of the model's error."""
        x, y = model.values[left], model.values[right]
        error = x * y - claimed
        if not error:
            return None
        for digits in count():
            shares = [(a, (x - a) / error) for a in self._corners(left, x, digits)]
            offsets = [(b, y - b) for b in self._corners(right, y, digits)]
            for (a, share), (b, offset) in product(shares, offsets):
                if 0 <= share * offset <= HALF:
                    return rule_of_signs(from_monomial(left) - a, from_monomial(right) - b)
        raise AssertionError("the corners close in on the point")

    def _corners(self, monomial: Monomial, value: Fraction, digits: int) -> list[Fraction]:
        ends = [end for end in self._space.box_of(monomial) if isinstance(end, Fraction)]
        return [*ends, *(Fraction(whole(value * 2**digits), 2**digits) for whole in (floor, ceil))]


def _worst_products(poly: Poly, model: Model) -> list[Monomial]:
    errors = {m: abs(c * (model.value_of(m) - model.product(m))) for m, c in poly.terms.items()}
    worst = max(errors.values())
    return [monomial for monomial, error in errors.items() if error * WORTH_MENDING >= worst]
