"""A claim with several unrelated conclusions, as one goal for each. A solver is much slower on them all at once."""

from fpsmt.logic.goals import both, either, negated
from fpsmt.logic.terms import Claim, Node, postorder

MOST_CASES = 8  # each repeats the hypotheses


def _members(root: Node, op: str) -> list[Node]:
    """What the claim is an `and` or an `or` of, seen through negations."""
    members, pending, seen = [], [root], set()
    while pending:
        node = pending.pop()
        if node in seen:
            continue
        seen.add(node)
        if node.op == op:
            pending += reversed(node.args)
        elif node.op == "not" and {node.args[0].op, op} == {"and", "or"}:
            pending += map(negated, reversed(node.args[0].args))
        else:
            members.append(node)
    return members


def cases(goal: Claim) -> list[Claim]:
    """Goals whose disjunction is this one. Its last conjunct is cut up by the roundings and circuits in each part."""
    *context, last = _members(goal, "and")
    alternatives = _members(last, "or")
    costly: dict[Node, frozenset[Node]] = {}
    for node in postorder(alternatives):
        is_costly = node.op in ("round", "representable", "circuit")  # the outermost are enough to tell parts apart
        costly[node] = frozenset([node]) if is_costly else frozenset().union(*(costly[arg] for arg in node.args))
        if len(costly[node]) > 4 * MOST_CASES:
            return [goal]
    groups: dict[frozenset[Node], list[Node]] = {}
    for alternative in alternatives:
        groups.setdefault(costly[alternative], []).append(alternative)
    return [both(*context, either(*group)) for group in groups.values()] if 1 < len(groups) <= MOST_CASES else [goal]
