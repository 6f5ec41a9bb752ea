"""Which roundings a bound is made of."""

from collections import defaultdict
from decimal import Decimal

from fpsmt.bounding.question import Question
from fpsmt.bounding.result import Contribution
from fpsmt.bounding.wording import brief
from fpsmt.intervals import spans
from fpsmt.logic.terms import Node
from fpsmt.methods.ranges.analysis.deviation import shares
from fpsmt.methods.ranges.analysis.narrowing import Cell

MOST_LISTED = 20
_OTHER_SOURCES = {
    "flush": "flushing to zero",
    **dict.fromkeys(("floor", "lone floor"), "a step to the next whole number"),
    "sqrt": "the square root of an error, near zero",
    "opaque": "branches that were not told apart",
}


def contributions(question: Question, cell: Cell) -> tuple[Contribution, ...]:
    """To the bound on the worst cell."""
    gauge, trace = cell.path.gauge, cell.path.trace(cell.box)
    if gauge is None or trace is None:
        return ()
    sizes: dict[object, Decimal] = defaultdict(Decimal)
    for pair, share in shares(gauge.pair, trace):
        written = question.written.get(cell.path.origins.get(pair.computed, pair.computed))
        if pair.rule in ("round", "constants", "call") and written is not None:
            sizes[written] += spans.furthest(share)
        elif pair.rule != "ideal round":
            sizes[_OTHER_SOURCES.get(pair.rule, "constants, and what else is left")] += spans.furthest(share)
    if gauge.discrepancy:
        is_own = question.computation.reference is None
        label = "a branch that rounding makes it take" if is_own else "the formula, as against the reference"
        sizes[label] += spans.furthest(gauge.discrepancy.bounds(trace.values))
    total = sum(sizes.values(), Decimal(0))
    if not total or total.is_infinite():
        return ()
    ranked = sorted(((size, source) for source, size in sizes.items() if size), key=lambda item: -item[0])[:MOST_LISTED]
    return tuple(Contribution(brief(s) if isinstance(s, Node) else str(s), float(size / total)) for size, s in ranked)
