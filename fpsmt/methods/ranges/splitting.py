"""Cuts the inputs into boxes until each is ruled out."""

from random import Random

from fpsmt.logic.conjuncts import operands
from fpsmt.logic.given import given_bounds
from fpsmt.logic.goals import both
from fpsmt.logic.terms import Claim, postorder
from fpsmt.methods.ranges.boxes import Box, first_box, halves, sliver
from fpsmt.methods.ranges.enclosure import Enclosure
from fpsmt.methods.ranges.order import Facts

MOST_SPLITS = 400  # on the way to one box
SPLITS_PER_SLIVER = 8


def is_ruled_out(goal: Claim) -> bool:
    """True only if no input satisfies the goal. Its formats must be definite."""
    return all(_is_ruled_out_in_boxes(both(alternative)) for alternative in operands(goal, "or"))


def _is_ruled_out_in_boxes(goal: Claim) -> bool:
    nodes, given, facts, random = postorder([goal]), given_bounds(goal), Facts(goal), Random(0)

    def is_empty(box: Box, symbolic: bool = True) -> bool:
        enclosure = Enclosure(nodes, given | box, symbolic)
        return enclosure.rules_out() or enclosure.order_rules_out(facts)

    whole = first_box(nodes, given)
    if is_empty(whole, symbolic=False):
        return True
    pending, splits = [(whole, 0)], 0
    while pending:
        box, depth = pending.pop()
        if is_empty(box):
            continue
        parts = halves(box, depth)
        if not parts or depth == MOST_SPLITS:
            return False
        if splits % SPLITS_PER_SLIVER == 0 and not is_empty(sliver(box, random)):
            return False  # where even a sliver of the box stays open, more splitting is of no use
        splits += 1
        pending += [(part, depth + 1) for part in parts]
    return True
