"""Bounds the difference of two formulas that round nothing: the error of a method, as against that of rounding."""

from collections.abc import Mapping
from fractions import Fraction
from functools import partial, reduce
from math import comb
from typing import Any

from fpsmt.graph.walks import postorder
from fpsmt.intervals import spans
from fpsmt.intervals.spans import HALF, NOTHING, UNIT, UP, ZERO, Span
from fpsmt.logic.terms import Claim, Node, make
from fpsmt.methods.ranges.analysis.algebra import Expansion, Quotient
from fpsmt.numbers.polynomial import Monomial, Poly

MOST_TERMS = 400
MOST_SHIFTED = 4  # atoms; a product of n shifted ones has 2**n terms
Coefficients = dict[Monomial, Span]


class Discrepancy:
    def __init__(self, difference: Node) -> None:
        self.difference = difference
        nodes, expansion = postorder([difference]), Expansion([difference], MOST_TERMS, quotients=True)
        self._atoms = expansion.atoms
        self._divisors = [node.args[1] for node in nodes if node.op == "div"]
        self._radicands = [node.args[0] for node in nodes if node.op == "sqrt"]
        forms = [expansion.forms[difference]]
        self._is_identity = not forms[0].numerator.terms
        self._variables = [node for node in nodes if node.op == "var"]
        self._series = _Series(difference, forms[0], self._atoms) if any(n.op == "elementary" for n in nodes) else None
        for atom in sorted(expansion.radicands, reverse=True):
            forms += _rationalised(forms[-1], atom, expansion)
        self._forms = [(_coefficients(form.numerator), _coefficients(form.denominator)) for form in forms]

    def bounds(self, values: Mapping[Node, Span]) -> Span:
        found = values[self.difference]
        if any(not spans.nearest(values[node]) for node in self._divisors):
            return found
        if any(values[node][0] < ZERO for node in self._radicands):
            return found
        if self._is_identity:
            return NOTHING
        if self._series:
            found = spans.meet(found, self._series.bounds(values))
            if sum(values[node][0] < values[node][1] for node in self._variables) <= 1:
                return found
        atoms = [values[atom] for atom in self._atoms]
        for numerator, denominator in self._forms:
            if spans.nearest(divisor := _range(denominator, atoms)):
                found = spans.meet(found, spans.over(_range(numerator, atoms), divisor))
        return found


class _Series:
    """With elementary functions in it, the difference cancels only in its Taylor coefficients."""

    def __init__(self, difference: Node, form: Quotient, atoms: list[Node]) -> None:
        """A part that is not smooth cancels only once all is multiplied out, which makes quotients much longer."""
        if any(atom.op in ("floor", "ulp", "ite") for atom in atoms):
            difference = make("div", *(_as_term(poly, atoms) for poly in form))
        self._nodes = postorder([difference])
        calls = [node for node in self._nodes if node.op == "elementary"]
        self._variables = [node for node in postorder(calls) if node.op == "var"][:MOST_SHIFTED]

    def bounds(self, values: Mapping[Node, Any]) -> Span:
        from fpsmt.intervals import taylor

        def known(node: Node) -> Any:
            return values[node] if isinstance(node, Claim) else spans.exactly(values.get(node, spans.ANYTHING))

        ranges = (taylor.bounds(self._nodes, variable, known) for variable in self._variables)
        return reduce(spans.meet, map(spans.enclosing, ranges), spans.ANYTHING)


def _as_term(poly: Poly, atoms: list[Node]) -> Node:
    total = make("const", data=Fraction(0))
    for monomial, value in poly.terms.items():
        factors = [atoms[atom] for atom, exponent in monomial for _ in range(exponent)]
        total = make("add", total, reduce(partial(make, "mul"), [*factors, make("const", data=Fraction(value))]))
    return total


def _rationalised(form: Quotient, root: int, expansion: Expansion) -> list[Quotient]:
    """a + b*root cancels only in its values. (a*a - b*b*radicand) / (a - b*root) does so in its coefficients."""
    cofactor, plain = form.numerator.divmod(((root, 1),))
    if not cofactor.terms or max(len(poly.terms) for poly in form) > MOST_TERMS // 4:
        return []
    conjugate = plain * 2 - form.numerator
    return [Quotient(expansion.times(form.numerator, conjugate), expansion.times(form.denominator, conjugate))]


def _coefficients(poly: Poly) -> Coefficients:
    return {monomial: spans.around(Fraction(value)) for monomial, value in poly.terms.items()}


def _range(poly: Coefficients, atoms: list[Span]) -> Span:
    """Term by term; and again about the middle of the box, where terms that nearly cancel do so."""
    direct = _termwise(poly, atoms)
    present = {atom for monomial in poly for atom, _ in monomial}
    has_middle = all(end.is_finite() for atom in present for end in atoms[atom])
    if len(poly) < 2 or len(present) > MOST_SHIFTED or not has_middle:
        return direct
    offsets = list(atoms)
    for atom in present:
        middle = UP.multiply(UP.add(*atoms[atom]), HALF)
        offsets[atom] = spans.minus(atoms[atom], (middle, middle))
        poly = _shifted(poly, atom, (middle, middle))
    return spans.meet(direct, _termwise(poly, offsets))


def _shifted(poly: Coefficients, atom: int, middle: Span) -> Coefficients:
    """With middle + atom in the place of the atom."""
    powers = [UNIT]
    shifted: Coefficients = {}
    for monomial, value in poly.items():
        exponents = dict(monomial)
        whole = exponents.pop(atom, 0)
        while len(powers) <= whole:
            powers.append(spans.times(powers[-1], middle))
        for kept in range(whole + 1):
            key = tuple(sorted((exponents | {atom: kept} if kept else exponents).items()))
            factor = spans.times(spans.around(comb(whole, kept)), powers[whole - kept])
            shifted[key] = spans.plus(shifted.get(key, NOTHING), spans.times(value, factor))
    return shifted


def _termwise(poly: Coefficients, atoms: list[Span]) -> Span:
    total = NOTHING
    for monomial, value in poly.items():
        total = spans.plus(total, reduce(spans.times, (_power(atoms[atom], k) for atom, k in monomial), value))
    return total


def _power(base: Span, exponent: int) -> Span:
    if exponent == 1:
        return base
    even = spans.square(_power(base, exponent // 2))
    return spans.times(even, base) if exponent % 2 else even
