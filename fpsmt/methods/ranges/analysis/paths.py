"""A goal and a measure with some of their conditions decided.

The computed term and the reference each have their own conditions, so paths on which the two part ways are among these.
"""

from __future__ import annotations

from collections.abc import Mapping
from decimal import Decimal

from fpsmt.caching import cached_property
from fpsmt.graph.walks import postorder, replaced
from fpsmt.intervals import spans
from fpsmt.intervals.arithmetics import OUTWARD
from fpsmt.intervals.boxes import first_box
from fpsmt.intervals.evaluator import enclosed
from fpsmt.intervals.spans import INFINITY, ZERO
from fpsmt.logic.conjuncts import operands
from fpsmt.logic.given import given_bounds
from fpsmt.logic.goals import FALSE, TRUE, both, negated
from fpsmt.logic.terms import Claim, Node
from fpsmt.methods.ranges.analysis.cuts import Side, side_of
from fpsmt.methods.ranges.analysis.measure import Gauge, Measure
from fpsmt.methods.ranges.analysis.steps import Trace
from fpsmt.methods.ranges.analysis.tape import Tape
from fpsmt.methods.ranges.enclosure import enclosure
from fpsmt.methods.ranges.order import Facts
from fpsmt.methods.ranges.shapes import is_branch, rebuilt
from fpsmt.numbers.intervals import EVERYTHING, Interval

Sides = Mapping[Node, Side]


class Path:
    """With no measure, the question is only whether the goal can be met."""

    def __init__(self, goal: Claim, measure: Measure | None, outer: Sides | None = None) -> None:
        self.measure = measure
        self.origins: dict[Node, Node] = {}  # for a term that deciding a condition has changed, what it was at first
        self._nodes = postorder([*(measure or ()), goal])
        box = first_box(self._nodes, given_bounds(goal))
        self.variables = [node for node in box if not node.data.is_choice]  # spans cover both choices
        self.box = dict(outer or {})
        for node in self.variables:
            self.box[node] = side_of(box[node].meet(self.box[node].ends if outer else EVERYTHING))
        has_inputs = not any(side.ends.is_empty for side in self.box.values())
        self.goal = self._without_what_holds_anyway(goal) if has_inputs else FALSE
        self.is_empty = self.goal is FALSE
        self._facts = None if measure else Facts(goal)

    def _without_what_holds_anyway(self, goal: Claim) -> Claim:
        """Such as the tests that nothing overflows. They would cost time on each box."""
        parts = operands(goal, "and")
        values = enclosed(postorder(parts), {node: side.span for node, side in self.box.items()}, OUTWARD)
        if any(values[part] is False for part in parts):
            return FALSE
        return both(*(part for part in parts if values[part] is not True))

    @cached_property
    def gauge(self) -> Gauge | None:
        return self.measure and Gauge(self.measure)

    @cached_property
    def _tape(self) -> Tape:
        return Tape(self.goal, self.gauge.terms if self.gauge else ())

    def trace(self, box: Sides) -> Trace | None:
        return self._tape.run({node: side.span for node, side in box.items()})

    def bound(self, box: Sides) -> Decimal | None:
        """On the measure within the box; None if no input there meets the goal."""
        found = self.estimate(box)
        if found and all(box[node].ends.low == box[node].ends.high for node in self.variables):
            exact = self._at_point({node: box[node].ends for node in self.variables})
            return exact and min(found, exact)
        return found

    def estimate(self, box: Sides) -> Decimal | None:
        """A bound that takes each rounding to be as bad as it can be, even on a single input."""
        if (trace := self.trace(box)) is None:
            return None
        if self.gauge:
            return self.gauge.bound(trace, self._tape.radix)
        if self._facts is None or not self._facts.above:
            return INFINITY
        ends = {node: box[node].ends for node in self.variables}
        return INFINITY if enclosure(self._nodes, ends, self._facts) else None

    def _at_point(self, point: dict[Node, Interval]) -> Decimal | None:
        if (known := enclosure(self._nodes, point)) is None:
            return None
        if self.measure is None:
            return INFINITY
        computed, reference, unit = (known[term] for term in self.measure)
        error = spans.above(computed.minus(reference).furthest)
        return INFINITY if unit.low < ZERO else spans.ratio(error, spans.below(unit.low))

    def branches(self) -> list[Path]:
        """Paths that between them hold every input of this one; none if it is straight."""
        terms = postorder([self.goal, *(self.measure or ())])
        if self.measure is None and (choice := self._disjunction()) is not None:
            rest = [part for part in operands(self.goal, "and") if part is not choice]
            return [Path(both(*rest, option), None, self.box) for option in operands(choice, "or")]
        condition = next((node.args[0] for node in reversed(terms) if is_branch(node)), None)
        return [] if condition is None else [self._given(condition, outcome) for outcome in (TRUE, FALSE)]

    def _disjunction(self) -> Node | None:
        return next((part for part in reversed(operands(self.goal, "and")) if len(operands(part, "or")) > 1), None)

    def _given(self, condition: Node, outcome: Claim) -> Path:
        new = replaced(
            [self.goal, *(self.measure or ())],
            lambda node, args: outcome if node is condition else rebuilt(node, args),
        )
        goal = both(new[self.goal], condition if outcome is TRUE else negated(condition))
        path = Path(goal, self.measure and Measure(*(new[term] for term in self.measure)), self.box)
        for old, term in new.items():
            path.origins.setdefault(term, self.origins.get(old, old))
        return path
