"""What a goal says outright: constant bounds on its terms, and the sizes that it speaks of."""

from __future__ import annotations

from collections import Counter, defaultdict
from math import log2

from fpsmt.graph.walks import postorder
from fpsmt.intervals.boxes import extent
from fpsmt.logic.domains import Powers
from fpsmt.logic.given import given_bounds
from fpsmt.logic.statement import format_named_by
from fpsmt.logic.terms import Node, make
from fpsmt.numbers.format import Format
from fpsmt.numbers.intervals import EVERYTHING, Interval


class Facts:
    def __init__(self, goal: Node) -> None:
        self.nodes = postorder([goal])
        self._given = given_bounds(goal)
        self.rounded_to: defaultdict[Node, list[Format]] = defaultdict(list)
        """For a term, the formats in which the goal needs its neighbours."""
        for node in self.nodes:
            if node.args and (fmt := format_named_by(node)):
                self.rounded_to[node.args[0]].append(fmt)
        formats = [fmt for node in self.nodes if (fmt := format_named_by(node))]
        domains = [node.data.domain for node in self.nodes if node.op == "var"]
        radices = Counter([fmt.radix for fmt in formats] + [d.radix for d in domains if isinstance(d, Powers)])
        self.radix = max(radices, key=radices.__getitem__, default=2)
        """The most frequent one, in which constants, integers and reals are written."""
        self.precision = max((max(fmt.Ni, fmt.Ns).bit_length() for fmt in formats), default=8)
        """In bits, of the longest mantissa."""
        sizes = [int(max(abs(fmt.E), abs(fmt.emax or 0)) * log2(fmt.radix)) for fmt in formats]
        sizes += [max(map(int.bit_length, node.data.as_integer_ratio())) for node in self.nodes if node.op == "const"]
        self.reach = max(sizes, default=0) + 3 * self.precision
        """In bits: magnitudes from 2**-reach to 2**reach go well past the goal's constants and least exponents."""

    def range(self, term: Node) -> Interval:
        """Where it lies in every solution."""
        given = self._given.get(term, EVERYTHING)
        return given.meet(extent(term.data.domain)) if term.op == "var" else given

    def sizes(self, term: Node) -> Interval:
        return self.range(term).absolute().meet(self._given.get(make("abs", term), EVERYTHING))
