"""Wrapping is moved into sums, products and operations on bits, so that C's 32-bit arithmetic stays in 32 bits.

A node that this makes stands for its value modulo the size of its interval, and only a `wrap` or another such uses it.
"""

from collections.abc import Sequence

from fpsmt.graph.walks import postorder, replaced
from fpsmt.machine.terms import Expr, make
from fpsmt.machine.types import Integer
from fpsmt.native.integers import width_for

_MODULAR = {"add": (0, 1), "sub": (0, 1), "mul": (0, 1), "neg": (0,), "shl": (0,), "ite": (1, 2)}
_MODULAR |= dict.fromkeys(("bitand", "bitor", "bitxor"), (0, 1))
"""The operands of which an op needs only the low bits, to give its own."""


def narrowed(roots: Sequence[Expr]) -> list[Expr]:
    def narrow(node: Expr, args: list[Expr]) -> Expr:
        args = [_low_bits(args[0], width_for(node.interval))] if node.op == "wrap" else args
        return make(node.op, node.type, *args, data=node.data)

    new = replaced(roots, narrow)
    return [new[root] for root in roots]


def _low_bits(root: Expr, width: int) -> Expr:
    def modular(node: Expr) -> tuple[int, ...]:
        return _MODULAR.get(node.op, ()) if node.interval.width > width else ()

    new: dict[Expr, Expr] = {}
    for node in postorder([root], lambda node: [node.args[place] for place in modular(node)]):
        args = [new[arg] if place in modular(node) else arg for place, arg in enumerate(node.args)]
        new[node] = make(node.op, Integer.of_width(width), *args) if modular(node) else node
    return new[root]
