"""Rewrites a conjunction by what its own conjuncts say. No solution is lost."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from fpsmt.graph.walks import postorder
from fpsmt.intervals.boxes import first_box
from fpsmt.logic.conjuncts import informed, operands
from fpsmt.logic.given import given_bounds
from fpsmt.logic.goals import FALSE, TRUE, ZERO, both, negated, simplified
from fpsmt.logic.terms import Claim, Node, Op, as_claim
from fpsmt.methods.ranges.enclosure import enclosure
from fpsmt.methods.ranges.order import Facts
from fpsmt.methods.special_values.magnitudes import magnitudes
from fpsmt.numbers.intervals import EVERYTHING, within

MOST_PASSES = 12
_COMPLEMENTS: dict[Op, Op] = {"lt": "le", "le": "lt"}


def simplify(goal: Claim, events: Sequence[Node]) -> tuple[Claim, list[Node]]:
    """And the events that are still open, as they now read."""
    open_events, has_used_intervals = list(events), False
    for _ in range(MOST_PASSES):
        parts = operands(both(*_forced(goal), goal), "and")
        known = _stated(parts)
        if known is None:
            return FALSE, []
        simpler, open_events = _replaced(parts, open_events, known)
        if simpler is goal and not has_used_intervals:
            simpler, open_events = _by_intervals(goal, open_events)
            has_used_intervals = simpler is goal
        if simpler is goal or simpler.op == "truth":
            return simpler, open_events
        goal = simpler
    return goal, open_events


def _forced(goal: Claim) -> list[Node]:
    """The comparisons, or their negations, that hold in every alternative of one of the goal's disjunctions."""
    connectives = ("and", "or", "not")
    forced: dict[tuple[Node, bool], dict[Node, None]] = {}  # if the node has that truth
    for node in postorder([goal], lambda node: node.args if node.op in connectives else ()):
        for truth in (True, False):
            if node.op not in connectives:
                forced[node, truth] = {node if truth else negated(node): None}
                continue
            first, *rest = (forced[arg, truth != (node.op == "not")] for arg in node.args)
            if (node.op == "and") == truth:
                forced[node, truth] = {literal: None for literals in (first, *rest) for literal in literals}
            else:
                forced[node, truth] = {literal: None for literal in first if all(literal in other for other in rest)}
    own = set(operands(goal, "and"))
    return [literal for literal in forced[goal, True] if literal not in own]


def _stated(parts: Sequence[Node]) -> dict[Node, Node] | None:
    """The truth of each conjunct and of its opposites. None if two contradict each other."""
    known: dict[Node, Node] = {}
    for part in parts:
        atom, is_true = (part.args[0], False) if part.op == "not" else (part, True)
        truths = {atom: is_true}
        if atom.op in _COMPLEMENTS:
            truths[simplified(_COMPLEMENTS[atom.op], *reversed(atom.args))] = not is_true
        for node, truth in truths.items():
            if known.setdefault(node, as_claim(truth)) is not as_claim(truth):
                return None
    return known


def _replaced(parts: Sequence[Node], events: Sequence[Node], known: Mapping[Node, Node]) -> tuple[Claim, list[Node]]:
    simpler, rewritten = informed(parts, events, known, _rebuilt)
    return both(*simpler), [event for event in dict.fromkeys(rewritten) if event.op != "truth"]


def _rebuilt(node: Node, args: list[Node]) -> Node:
    if node.op == "not":
        return negated(args[0])
    if node.op in ("and", "or") and not set(args).isdisjoint(arg.args[0] for arg in args if arg.op == "not"):
        return FALSE if node.op == "and" else TRUE
    if all(new is old for new, old in zip(args, node.args, strict=True)):
        return node
    return simplified(node.op, *args, data=node.data)


def _by_intervals(goal: Claim, events: Sequence[Node]) -> tuple[Claim, list[Node]]:
    """Decides comparisons by intervals and by order. The conjuncts that those are drawn from stay as they are."""
    nodes, given = postorder([goal]), given_bounds(goal)
    bounds = given | first_box(nodes, given)
    sizes = magnitudes(nodes, bounds)
    for node, size in sizes.items():
        bounds[node] = bounds.get(node, EVERYTHING).meet(size if node.op == "abs" else within(size.high))
    if (found := enclosure(nodes, bounds, Facts(goal))) is None:
        return FALSE, []
    truths = {node: found[node] for node in nodes if node.op in ("lt", "le", "eq")}
    known: dict[Node, Node] = {node: as_claim(truth) for node, truth in truths.items() if truth is not None}
    known |= {node: FALSE for node in truths if node.op == "eq" and node.args[1] is ZERO and sizes[node.args[0]].low}
    return _replaced(operands(goal, "and"), events, known)
