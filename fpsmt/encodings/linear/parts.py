"""Takes a goal apart: into conjuncts, and into one smaller goal for each of its conclusions."""

from __future__ import annotations

from collections.abc import Iterator

from fpsmt.logic.goals import FALSE, TRUE, both, either, negated, simplified
from fpsmt.logic.terms import Claim, Node, postorder

COSTLY = ("round", "representable", "floor", "ulp")
MOST_PARTS = 300


def costly(root: Node) -> set[Node]:
    """The subterms that bring new atoms with them."""
    return {node for node in postorder([root]) if node.op in COSTLY}


def _operands(root: Node, op: str) -> list[Node]:
    """Of nested `and`s or nested `or`s, through negations."""

    def inner(node: Node) -> list[Node]:
        if node.op == "not" and node.args[0].op == ("or" if op == "and" else "and"):
            return [negated(arg) for arg in node.args[0].args]
        return list(node.args) if node.op == op else []

    return [node for node in postorder([root], inner) if not inner(node)]


def conjuncts(goal: Claim) -> list[Node]:
    """Their conjunction is equivalent to the goal. Where one contains another, that one is replaced by `true`."""
    found = _operands(goal, "and")
    for _ in range(8):
        known: dict[Node, Node] = {negated(part): FALSE for part in found} | dict.fromkeys(found, TRUE)
        new: dict[Node, Node] = {}
        for node in postorder(part.args[0] if part.op == "not" else part for part in found):
            new[node] = simplified(node.op, *(known.get(arg, new[arg]) for arg in node.args), data=node.data)
        simpler = [negated(new[part.args[0]]) if part.op == "not" else new[part] for part in found]
        if all(after is before for after, before in zip(simpler, found, strict=True)):
            break
        found = _operands(both(*simpler), "and")
    return found


def parts(goal: Claim) -> Iterator[tuple[Claim, Claim]]:
    """Goals of which one can be met if and only if this one can, each after a weakening that is smaller still.

    The last conjunct, the negated conclusion, is split where its alternatives involve different roundings. A part
    may assume that the earlier alternatives fail. Its weakening drops the conjuncts about other parts' roundings.
    """
    count = 0
    pending: list[tuple[Claim, set[Node]]] = [(goal, set())]
    while pending:
        current, foreign = pending.pop()
        *context, last = conjuncts(current)
        groups: dict[frozenset[Node], list[Node]] = {}
        for alternative in _operands(last, "or"):
            groups.setdefault(frozenset(costly(alternative)), []).append(alternative)
        count += len(groups)
        if len(groups) == 1 or len(costly(last)) <= 2 or count > MOST_PARTS:
            foreign = foreign - costly(last)
            yield both(*(part for part in context if foreign.isdisjoint(costly(part))), last), both(*context, last)
            continue
        alternatives, every = [either(*group) for group in groups.values()], costly(last)
        for i, own in reversed(list(enumerate(groups))):
            pending.append((both(*context, *map(negated, alternatives[:i]), alternatives[i]), (foreign | every) - own))
