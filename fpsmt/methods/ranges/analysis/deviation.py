"""How far a computed term lies from an ideal one of the same shape.

Write c and x for the two, and d for c - x. Each operation has an exact identity, with no remainder:

    a + b      da + db                 a / b      (da - x*db) / b_c
    a * b      da*b_c + a_x*db         sqrt(a)    da / (c + x)
    round(a)   da + the rounding's own error
    f(a)       da * the slope of f somewhere between the two arguments, plus libm's own error if it is a call

So d is a weighted sum of the roundings' errors. The weights are found from the root down, and summed before they meet
an error, so that an error which reaches the result by two ways can cancel.
"""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal
from operator import attrgetter
from typing import Any, Literal, cast

from fpsmt.caching import cached_property
from fpsmt.graph.walks import postorder
from fpsmt.intervals import spans
from fpsmt.intervals.evaluator import picks
from fpsmt.intervals.spans import NOTHING, ONE, UNIT, UP, ZERO, Span
from fpsmt.logic.terms import CALLS, Node, call_name
from fpsmt.methods.ranges.analysis.steps import Trace
from fpsmt.methods.ranges.shapes import flush_threshold

Rule = Literal[
    "same", "constants", "opaque", "round", "ideal round", "flush", "lone floor", "call",
    "add", "sub", "neg", "mul", "div", "sqrt", "abs", "floor", "min", "max",
]  # fmt: skip
_FOLLOWED = ("add", "sub", "neg", "mul", "div", "sqrt", "abs", "floor", "min", "max")
_WIDEST_ROOT = 1000  # over a wider ratio, the slope of a root can say less than its other rule
_MOST_NESTING = 3  # of roots and floors that each need the deviation of their argument


class Pair:
    """A computed term, its ideal, and the rule that gives their difference from those of the `parts`."""

    def __init__(self, computed: Node, ideal: Node) -> None:
        self.computed, self.ideal = computed, ideal
        self.rule: Rule = "opaque"
        self.parts: list[Pair] = []
        self.constant = NOTHING  # the difference of two constants, or what a flush can lose

    @cached_property
    def cone(self) -> list[Pair]:
        """Itself and all that it rests on, each after its parts."""
        pairs: Any = postorder(cast(Any, [self]), attrgetter("parts"))
        return cast(list[Pair], pairs)


class Pairing:
    """Lays terms side by side. Pairs are shared, as the terms are."""

    def __init__(self) -> None:
        self._pairs: dict[tuple[int, int], Pair] = {}

    def of(self, computed: Node, ideal: Node, strict: bool = False) -> Pair | None:
        """If `strict`, None unless the two have one shape throughout."""
        pending: list[Pair] = []

        def find(left: Node, right: Node) -> Pair:
            if (key := (id(left), id(right))) not in self._pairs:
                pending.append(self._pairs.setdefault(key, Pair(left, right)))
            return self._pairs[key]

        root = find(computed, ideal)
        while pending:
            pair = pending.pop()
            pair.parts = [find(*sides) for sides in _choose_rule(pair)]
            if strict and _is_mismatch(pair):
                return None
        return root


def _choose_rule(pair: Pair) -> list[tuple[Node, Node]]:
    """Sets the pair's rule, and returns the sides of its parts."""
    computed, ideal = pair.computed, pair.ideal
    op: Any = picks(computed) or computed.op
    if computed is ideal:
        pair.rule = "same"
    elif op == "round" and computed.data.format.has_precision:
        pair.rule = "round"
        return [(computed.args[0], ideal)]
    elif threshold := flush_threshold(computed):
        pair.rule, pair.constant = "flush", spans.within(spans.above(threshold))
        return [(computed.args[2], ideal)]
    elif ideal.op == "round" and ideal.data.format.has_precision:
        pair.rule = "ideal round"
        return [(computed, ideal.args[0])]
    elif op == "floor" != ideal.op:
        pair.rule = "lone floor"
        return [(computed.args[0], ideal)]
    elif ideal.op == "elementary" and op in CALLS and ideal.data == call_name(computed):
        pair.rule = "call"
        return list(zip(computed.args, ideal.args, strict=True))
    elif op == ideal.op == "const":
        pair.rule, pair.constant = "constants", spans.around(computed.data - ideal.data)
    elif op in _FOLLOWED and op == (picks(ideal) or ideal.op):
        pair.rule = op
        return list(zip(computed.args[-2:], ideal.args[-2:], strict=True))
    return []


def _is_mismatch(pair: Pair) -> bool:
    if pair.rule == "constants":  # far apart, they are not a literal and its rounding, and the likeness is by chance
        return bool(pair.computed.data and 2 * abs(pair.computed.data - pair.ideal.data) > abs(pair.ideal.data))
    return pair.rule == "opaque" and any(node.op == "var" for node in postorder([pair.computed, pair.ideal]))


def deviation(root: Pair, trace: Trace, nesting: int = 0) -> Span:
    """Holds computed - ideal."""
    total = NOTHING
    for _, share in shares(root, trace, nesting):
        total = spans.plus(total, share)
    return spans.meet(total, _difference(root, trace))


def shares(root: Pair, trace: Trace, nesting: int = 0) -> Iterator[tuple[Pair, Span]]:
    """Each source of error, and what it adds to the deviation of the root."""
    weights = {root: UNIT}
    for pair in reversed(root.cone):
        if (weight := weights.get(pair)) is None:
            continue
        own, passed_on = _apply(pair, weight, trace, nesting)
        if own is not None:
            yield pair, spans.times(weight, own)
        for part, extra in zip(pair.parts, passed_on, strict=False):
            if part.rule != "same":
                weights[part] = spans.plus(weights[part], extra) if part in weights else extra


def _apply(pair: Pair, weight: Span, trace: Trace, nesting: int) -> tuple[Span | None, tuple[Span, ...]]:
    """The error that arises at the pair, and the weights that its parts get from it."""
    rule, values = pair.rule, trace.values
    if rule == "round":
        return trace.errors[pair.computed], (weight,)
    if rule == "add":
        return None, (weight, weight)
    if rule == "sub":
        return None, (weight, spans.negated(weight))
    if rule == "mul":
        left, right = pair.parts
        return None, (spans.times(weight, values[right.computed]), spans.times(weight, values[left.ideal]))
    if rule == "div" and all(spans.nearest(values[side]) for side in (pair.parts[1].computed, pair.parts[1].ideal)):
        scaled = spans.over(weight, values[pair.parts[1].computed])
        return None, (scaled, spans.negated(spans.times(scaled, values[pair.ideal])))
    if rule == "constants":
        return pair.constant, ()
    if rule == "neg":
        return None, (spans.negated(weight),)
    if rule == "ideal round":
        return spans.negated(trace.errors[pair.ideal]), (weight,)
    if rule == "call":
        own = trace.errors[pair.computed] if pair.computed.op == "libm" else None
        return own, tuple(spans.times(weight, slope) for slope in _slopes_of_call(pair, trace))
    if rule == "flush":
        return spans.meet(pair.constant, spans.negated(_flushed(pair, trace))), (weight,)
    if rule == "lone floor":
        return _lost_by_floor(pair.computed, trace), (weight,)
    if rule in ("abs", "min", "max"):
        return None, tuple(spans.times(weight, slope) for slope in _slopes_at_corner(pair, trace))
    if rule == "sqrt" and all(_is_far_from_zero(values[side]) for side in (pair.computed, pair.ideal)):
        return None, (spans.over(weight, spans.plus(values[pair.computed], values[pair.ideal])),)
    if rule in ("sqrt", "floor") and nesting < _MOST_NESTING:
        return spans.meet(spans.within(_at_a_steep_place(pair, trace, nesting)), _difference(pair, trace)), ()
    return None if rule == "same" else _difference(pair, trace), ()


def _is_far_from_zero(root: Span) -> bool:
    return root[0] > ZERO and root[1] < UP.multiply(root[0], _WIDEST_ROOT)


def _at_a_steep_place(pair: Pair, trace: Trace, nesting: int) -> Decimal:
    """Two floors differ by no more than the next whole number, and two roots by the root of the difference."""
    before = spans.furthest(deviation(pair.parts[0], trace, nesting + 1))
    if pair.rule == "floor":
        return UP.to_integral_value(before)
    least_sum = spans.plus(trace.values[pair.computed], trace.values[pair.ideal])[0]
    return min(spans.root((ZERO, before))[1], spans.ratio(before, max(least_sum, ZERO)))


def _difference(pair: Pair, trace: Trace) -> Span:
    return spans.minus(trace.values[pair.computed], trace.values[pair.ideal])


def _lost_by_floor(floor: Node, trace: Trace) -> Span:
    return spans.meet((-ONE, ZERO), spans.minus(trace.values[floor], trace.values[floor.args[0]]))


def _flushed(pair: Pair, trace: Trace) -> Span:
    """Holds what a flush takes away."""
    condition, _, operand = pair.computed.args
    return NOTHING if trace.values[condition] is False else spans.hull(trace.values[operand], NOTHING)


def _slopes_of_call(pair: Pair, trace: Trace) -> list[Span]:
    from fpsmt.numbers.enclosures import slopes

    if all(part.rule == "same" for part in pair.parts):
        return []
    sides = [spans.hull(trace.values[part.computed], trace.values[part.ideal]) for part in pair.parts]
    return list(map(spans.enclosing, slopes(pair.ideal.data, *map(spans.exactly, sides))))


def _slopes_at_corner(pair: Pair, trace: Trace) -> list[Span]:
    sides = [spans.hull(trace.values[part.computed], trace.values[part.ideal]) for part in pair.parts]
    if pair.rule == "abs":
        low, high = sides[0]
        return [UNIT if low >= ZERO else spans.negated(UNIT) if high <= ZERO else spans.within(ONE)]
    first, second = sides if pair.rule == "min" else map(spans.negated, sides)
    if first[1] <= second[0]:
        return [UNIT, NOTHING]
    return [NOTHING, UNIT] if second[1] <= first[0] else [(ZERO, ONE), (ZERO, ONE)]
