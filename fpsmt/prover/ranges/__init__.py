"""Interval arithmetic with error analysis. It settles what follows from sizes and signs, and from error bounds."""

from random import Random

from fpsmt.logic.terms import Claim, postorder
from fpsmt.prover.ranges.boxes import first_box, given_bounds, halves, sliver
from fpsmt.prover.ranges.enclosure import Enclosure

MOST_SPLITS = 400  # on the way to one box
SPLITS_PER_SLIVER = 8


def is_ruled_out(goal: Claim) -> bool:
    """True only if no input satisfies the goal. Its formats must be definite."""
    nodes, given, random = postorder([goal]), given_bounds(goal), Random(0)
    whole = first_box(nodes, given)
    if Enclosure(nodes, given | whole, symbolic=False).rules_out():
        return True
    pending, splits = [(whole, 0)], 0
    while pending:
        box, depth = pending.pop()
        if Enclosure(nodes, given | box).rules_out():
            continue
        parts = halves(box, depth)
        if not parts or depth == MOST_SPLITS:
            return False
        # Where even a sliver of the box stays open, more splitting is of no use.
        if splits % SPLITS_PER_SLIVER == 0 and not Enclosure(nodes, given | sliver(box, random)).rules_out():
            return False
        splits += 1
        pending += [(part, depth + 1) for part in parts]
    return True
