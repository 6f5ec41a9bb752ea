"""Exact intervals for every term of a goal on one box of inputs, and what the order of terms adds to them."""

from collections.abc import Sequence
from typing import Any

from fpsmt.intervals.boxes import Box
from fpsmt.intervals.evaluator import function_of
from fpsmt.logic.terms import Node
from fpsmt.methods.ranges.order import Facts, Order


def enclosure(nodes: Sequence[Node], bounds: Box, facts: Facts | None = None) -> dict[Node, Any] | None:
    """None if no input within the bounds meets the goal, which is the last of the nodes. They are in postorder."""
    known: dict[Node, Any] = {}  # an interval; for a claim True, False or None
    for node in nodes:
        known[node] = function_of(node)(*map(known.get, node.args))
        if node in bounds:
            known[node] = known[node].meet(bounds[node])
            if known[node].is_empty:
                return None
    if facts is not None and known[nodes[-1]] is None:
        _settle_by_order(nodes, known, Order(facts, known))
    return None if known[nodes[-1]] is False else known


def _settle_by_order(nodes: Sequence[Node], known: dict[Node, Any], order: Order) -> None:
    for node in nodes:
        if node.op == "le" and known[node] is None and order.at_most(*node.args):
            known[node] = True
        elif node.op == "lt" and known[node] is None and order.at_most(*node.args[::-1]):
            known[node] = False
        elif node.op in ("not", "and", "or"):
            known[node] = function_of(node)(*map(known.get, node.args))
