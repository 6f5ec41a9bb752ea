"""Reads a goal as a conjunction."""

from collections.abc import Iterator

from fpsmt.logic.goals import FALSE, TRUE, both, negated, simplified
from fpsmt.logic.terms import Claim, Node, postorder


def operands(root: Node, op: str) -> list[Node]:
    """Of nested `and`s or nested `or`s, through negations."""

    def inner(node: Node) -> list[Node]:
        if node.op == "not" and node.args[0].op == ("or" if op == "and" else "and"):
            return [negated(arg) for arg in node.args[0].args]
        if node.op == "not" and node.args[0].op == "not":
            return list(node.args[0].args)
        return list(node.args) if node.op == op else []

    return [node for node in postorder([root], inner) if not inner(node)]


def conjuncts(goal: Claim) -> list[Node]:
    """Their conjunction is equivalent to the goal. Where one contains another, that one is replaced by `true`."""
    found = operands(goal, "and")
    for _ in range(8):
        known: dict[Node, Node] = {negated(part): FALSE for part in found} | dict.fromkeys(found, TRUE)
        new: dict[Node, Node] = {}
        for node in postorder(part.args[0] if part.op == "not" else part for part in found):
            new[node] = simplified(node.op, *(known.get(arg, new[arg]) for arg in node.args), data=node.data)
        simpler = [negated(new[part.args[0]]) if part.op == "not" else new[part] for part in found]
        if all(after is before for after, before in zip(simpler, found, strict=True)):
            break
        found = operands(both(*simpler), "and")
    return found


def comparisons(goal: Node) -> Iterator[tuple[Node, Node]]:
    """Terms a and b such that one conjunct says that a <= b, or more."""
    for part in operands(goal, "and"):
        if part.op in ("lt", "le", "eq"):
            yield part.args[0], part.args[1]
        if part.op == "eq":
            yield part.args[1], part.args[0]
        if part.op == "not" and part.args[0].op in ("lt", "le"):
            yield part.args[0].args[1], part.args[0].args[0]
