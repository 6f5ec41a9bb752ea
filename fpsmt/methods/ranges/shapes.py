"""Recognises what a goal's terms spell out, and rebuilds terms. Here a square root may stand with no rounding."""

from collections.abc import Iterable
from fractions import Fraction
from math import inf

from fpsmt.graph.walks import replaced
from fpsmt.intervals.evaluator import picks
from fpsmt.logic.domains import Integers
from fpsmt.logic.goals import ZERO, simplified
from fpsmt.logic.statement import format_of
from fpsmt.logic.terms import Node, make
from fpsmt.numbers.format import Format
from fpsmt.numbers.rounding import is_representable
from fpsmt.numbers.text import split_power

MOST_GRAIN = 10**6
MOST_FACTORS = 16


def rebuilt(node: Node, args: Iterable[Node]) -> Node:
    """The node's operation on other arguments, with constants folded where they are rational."""
    args = tuple(args)
    if node.op not in ("round", "ite") and any(arg.op == "sqrt" for arg in args):
        return make(node.op, *args, data=node.data)
    return simplified(node.op, *args, data=node.data)


def ideals(roots: Iterable[Node], keeps_floors: bool = True) -> dict[Node, Node]:
    """Each node without the roundings and flushes in it. Nothing is folded, so that the two keep one shape."""

    def ideal(node: Node, args: list[Node]) -> Node:
        if node.op == "round" or (node.op == "floor" and not keeps_floors):
            return args[0]
        if node.op == "libm":
            return make("elementary", *args, data=node.data.name)
        return args[2] if flush_threshold(node) else make(node.op, *args, data=node.data)

    return replaced(roots, ideal)


def flush_threshold(node: Node) -> Fraction | None:
    """m, if the node is `0 if -m < t < m else t`."""
    if node.op != "ite" or node.args[1] is not ZERO or node.args[0].op != "and":
        return None
    tests, operand = node.args[0].args, node.args[2]
    if len(tests) != 2 or any(test.op != "lt" for test in tests):
        return None
    (low, first), (second, high) = tests[0].args, tests[1].args
    is_flush = first is second is operand and low.op == high.op == "const" and high.data == -low.data > 0
    return high.data if is_flush else None


def is_branch(node: Node) -> bool:
    return node.op == "ite" and not picks(node) and not flush_threshold(node)


def fits(node: Node, fmt: Format) -> bool:
    """Whether the term never has more digits than the format: a float, perhaps times a power of the radix."""

    def is_power(factor: Node) -> bool:
        return factor.op == "const" and factor.data != 0 and abs(split_power(factor.data, fmt.radix)[0]) == 1

    while node.op in ("neg", "abs", "mul", "div"):
        if node.op == "mul" and is_power(node.args[0]):
            node = node.args[1]
        elif len(node.args) == 1 or is_power(node.args[1]):
            node = node.args[0]
        else:
            return False
    if node.op == "var" and isinstance(domain := node.data.domain, Integers):
        return all(end is not None and abs(end) <= fmt.Ns for end in (domain.low, domain.high))
    own = format_of(node)
    return own is not None and own.radix == fmt.radix and max(own.Ns, own.Ni) <= fmt.Ns


def is_float(node: Node, fmt: Format) -> bool:
    """Whether the term is sure to be a value of the format, which has no greatest exponent.

    So is a product of floats that are so much narrower that it has room for all their digits.
    """
    if node.op == "const":
        return is_representable(node.data, fmt)
    if (own := format_of(node)) is not None and own.unbounded == fmt:
        return True
    mantissa, depth, pending = 1, 0.0, [node]  # the product is n * radix**e, with |n| <= mantissa and e >= -depth
    for _ in range(MOST_FACTORS):
        factor = pending.pop()
        if factor.op in ("neg", "abs", "mul"):
            pending += factor.args
        elif (own := format_of(factor)) is not None and own.radix == fmt.radix:
            mantissa, depth = mantissa * max(own.Ns, own.Ni), depth + (own.E if own.has_underflow else inf)
        else:
            return False
        if not pending:
            return mantissa <= min(fmt.Ns, fmt.Ni) and (not fmt.has_underflow or (fmt.subnormals and depth <= fmt.E))
    return False


def added_to_a_float(argument: Node, fmt: Format) -> list[Node]:
    """The operands of a sum whose other operand is a float. A nearest rounding errs by no more than any of them."""
    if argument.op not in ("add", "sub"):
        return []
    return [other for operand, other in (argument.args, argument.args[::-1]) if is_float(operand, fmt)]


def radix_of(nodes: Iterable[Node]) -> int:
    """That of the first rounding, in whose powers the grains are counted."""
    return next((node.data.format.radix for node in nodes if node.op in ("round", "libm")), 2)


def grain_of_constant(constant: Fraction, radix: int) -> float:
    """The greatest e such that it is a multiple of radix**e."""
    if not constant:
        return MOST_GRAIN
    mantissa, exponent = split_power(constant, radix)
    return exponent if mantissa.denominator == 1 else -inf
