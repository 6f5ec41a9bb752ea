"""One reading of a goal: the intervals that it forces on its terms, and how far to search an infinite domain."""

from __future__ import annotations

from fractions import Fraction
from math import inf

from fpsmt.logic.domains import Floats, Integers
from fpsmt.logic.terms import Node, postorder
from fpsmt.methods.integer.grid import above, below
from fpsmt.numbers.format import Format
from fpsmt.numbers.intervals import EVERYTHING, End, Interval, times, within


class Survey:
    def __init__(self, goal: Node) -> None:
        self.order = postorder([goal])
        self.variables = [node for node in self.order if node.op == "var"]
        self.forced: dict[Node, Interval] = {}
        """Where a term lies in every solution. For a root, where its square does."""
        verdicts = {goal: True}
        for node in reversed(self.order):  # parents first
            if node in verdicts:
                verdicts |= self._follow_claim(node, verdicts[node])
            elif node in self.forced:
                self._follow_term(node, self.forced[node])
        self.formats = [fmt for node in self.order for fmt in _formats_in(node)]
        sizes = [abs(node.data) for node in self.order if node.op == "const" and node.data]
        sizes += [Fraction(1), *(fmt.least_normal() for fmt in self.formats)]
        mantissa = max((max(fmt.Ni, fmt.Ns) * fmt.radix for fmt in self.formats), default=16)
        self.horizon: Fraction = max(sizes) * mantissa**2
        """The magnitude at which an infinite search stops: two mantissas above 1, the constants and the subnormals."""

    def _force(self, node: Node, limits: Interval) -> None:
        self.forced[node] = self.forced.get(node, EVERYTHING).meet(limits)

    def _follow_claim(self, node: Node, holds: bool) -> dict[Node, bool]:
        """The claims whose truth follows. If one is given both truths there is no solution, so either will do."""
        if node.op == "not":
            return {node.args[0]: not holds}
        if (node.op, holds) in (("and", True), ("or", False)):
            return dict.fromkeys(node.args, holds)
        if node.op in ("lt", "le") or (node.op == "eq" and holds):
            lesser, greater = node.args if holds else reversed(node.args)
            if lesser.op == "const":
                self._force(greater, Interval(lesser.data, lesser.data if node.op == "eq" else inf))
            if greater.op == "const":
                self._force(lesser, Interval(greater.data if node.op == "eq" else -inf, greater.data))
        return {}

    def _follow_term(self, node: Node, limits: Interval) -> None:
        if node.op == "neg":
            self._force(node.args[0], limits.negated())
        elif node.op == "abs":
            self._force(node.args[0], within(limits.high))
        elif node.op == "round":  # rounding never crosses a value of the format
            low, high = _just_outside(limits, node.data.format)
            is_root = node.args[0].op == "sqrt"
            self._force(node.args[0], Interval(-inf, times(high, high)) if is_root else Interval(low, high))


def _just_outside(limits: Interval, fmt: Format) -> tuple[End, End]:
    low, high = limits.plus(within(fmt.eta))
    return below(low, fmt), above(high, fmt)


def _formats_in(node: Node) -> list[Format]:
    if node.op in ("round", "ulp", "representable"):
        return [node.data.format if node.op == "round" else node.data]
    domain = node.data.domain if node.op == "var" else None
    if isinstance(domain, Integers) and domain.pair_format:
        return [domain.pair_format]
    return [domain.format] if isinstance(domain, Floats) else []
