"""Rules a goal out by each part of `ranges` in turn, the quickest first."""

from math import inf

from fpsmt.graph.walks import postorder
from fpsmt.intervals.boxes import first_box
from fpsmt.logic.conjuncts import operands
from fpsmt.logic.given import given_bounds
from fpsmt.logic.goals import both
from fpsmt.logic.terms import CALLS, Claim
from fpsmt.methods.ranges.analysis.narrowing import is_narrowed_away
from fpsmt.methods.ranges.enclosure import enclosure
from fpsmt.methods.ranges.order import Facts
from fpsmt.methods.ranges.sums.balance import is_outweighed


def is_ruled_out(goal: Claim, deadline: float = inf) -> bool:
    """True only if no input satisfies the goal. Its formats must be definite. The deadline is by `monotonic`."""
    return all(_is_impossible(both(alternative), deadline) for alternative in operands(goal, "or"))


def _is_impossible(goal: Claim, deadline: float) -> bool:
    nodes, given = postorder([goal]), given_bounds(goal)
    if all(node.op not in CALLS for node in nodes) and is_outweighed(goal):
        return True
    return enclosure(nodes, given | first_box(nodes, given), Facts(goal)) is None or is_narrowed_away(goal, deadline)
