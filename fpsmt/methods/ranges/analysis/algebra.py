"""Terms multiplied out, so that what cancels in them shows."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import NamedTuple

from fpsmt.graph.walks import postorder
from fpsmt.logic.terms import Node, Term
from fpsmt.numbers.polynomial import ONE, Poly, as_poly, degree, from_monomial

MOST_DEGREE, MOST_COEFFICIENT_BITS = 128, 2**14
UNIT = as_poly(1)


class Quotient(NamedTuple):
    numerator: Poly
    denominator: Poly = UNIT


class Expansion:
    """Each term as a quotient of polynomials in atoms. What is no such quotient, or is too large, is an atom.

    With `quotients`, divisions are multiplied out and squares of roots reduced. That holds only where no divisor is 0
    and no radicand is negative. Without, each denominator is 1, and it holds everywhere.
    """

    def __init__(self, roots: Iterable[Node], most_terms: int, quotients: bool = False) -> None:
        self.atoms: list[Node] = []
        self.forms: dict[Node, Quotient] = {}
        self.radicands: dict[int, Poly] = {}  # of the atoms that are roots
        self._most_terms, self._quotients = most_terms, quotients
        self._numbers: dict[Hashable, int] = {}
        for node in postorder(roots):
            if isinstance(node, Term):
                form = self._expanded(node)
                self.forms[node] = form if form and all(map(self._is_small, form)) else self._atom(node)

    def _expanded(self, node: Node) -> Quotient | None:
        if node.op == "const":
            return Quotient(as_poly(node.data))
        if node.op not in ("neg", "add", "sub", "mul", "div"):
            return None
        (a, b), (c, d) = self.forms[node.args[0]], self.forms[node.args[-1]]
        if node.op == "neg":
            return Quotient(-a, b)
        if node.op in ("add", "sub") and b == d:
            return Quotient(a + c if node.op == "add" else a - c, b)
        if max(len(a.terms), len(b.terms)) * max(len(c.terms), len(d.terms)) > 20 * self._most_terms:
            return None
        times = self.times
        if node.op == "mul":
            return Quotient(times(a, c), times(b, d))
        if node.op != "div":
            return Quotient(times(a, d) + times(c if node.op == "add" else -c, b), times(b, d))
        if list(c.terms) == [ONE]:
            return Quotient(times(a, d) * c.inverse(), b)
        return Quotient(times(a, d), times(b, c)) if self._quotients and c.terms else None

    def times(self, left: Poly, right: Poly) -> Poly:
        product = left * right
        for atom in sorted(self.radicands, reverse=True):  # a radicand holds only earlier atoms
            cofactor, rest = product.divmod(((atom, 2),))
            product = rest + cofactor * self.radicands[atom]
        return product

    def _atom(self, node: Node) -> Quotient:
        """Equal operations on equal forms are one atom."""
        key = (node.op, node.data, *(self.forms.get(arg, id(arg)) for arg in node.args))
        if key not in self._numbers:
            self._numbers[key] = len(self.atoms)
            if self._quotients and node.op == "sqrt" and self.forms[node.args[0]].denominator == UNIT:
                self.radicands[len(self.atoms)] = self.forms[node.args[0]].numerator
            self.atoms.append(node)
        return Quotient(from_monomial(((self._numbers[key], 1),)))

    def _is_small(self, poly: Poly) -> bool:
        return len(poly.terms) <= self._most_terms and all(
            degree(monomial) <= MOST_DEGREE
            and max(value.numerator.bit_length(), value.denominator.bit_length()) <= MOST_COEFFICIENT_BITS
            for monomial, value in poly.terms.items()
        )
