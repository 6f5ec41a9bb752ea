"""Each operation on intervals, and how large the error of a rounding can be."""

from fractions import Fraction
from math import inf
from typing import Any

from fpsmt.logic.terms import Node
from fpsmt.methods.ranges.analysis.shapes import added_to_a_float
from fpsmt.numbers.format import Format
from fpsmt.numbers.intervals import EVERYTHING, OPERATIONS, End, Interval, within
from fpsmt.numbers.rounding import NEAREST, Root, is_representable, round_exactly, ulp_of

MOST_BITS = 2**15  # a computed end that is longer is moved outward, so that no step is slow
_ROOTS = Format(p=256, E=MOST_BITS)  # the ends of a square root are rounded outward to this


def truth(node: Node, args: list[Any]) -> bool | None:
    """None where the intervals leave it open. A comparison is given the interval of left - right."""
    match node.op, args:
        case "truth", _:
            return bool(node.data)
        case "not", [inner]:
            return None if inner is None else not inner
        case "and", _:
            return False if False in args else None if None in args else True
        case "or", _:
            return True if True in args else None if None in args else False
        case "lt", [gap]:
            return True if gap.high < 0 else False if gap.low >= 0 else None
        case "le", [gap]:
            return True if gap.high <= 0 else False if gap.low > 0 else None
        case "eq", [gap]:
            return True if not gap.furthest else False if gap.nearest else None
    return None


def interval(node: Node, args: list[Any]) -> Interval:
    if node.op == "const":
        return Interval(node.data, node.data)
    low, high = _exact_interval(node, args)
    return Interval(_short_below(low), -_short_below(-high))


def _exact_interval(node: Node, args: list[Any]) -> Interval:
    operands: list[Interval] = args[1:] if node.op == "ite" else args
    match node.op, operands:
        case "mul", [a, _] if node.args[0] is node.args[1]:
            return a.power(2)
        case op, _ if op in OPERATIONS:
            return OPERATIONS[op](*operands)
        case "div", [a, b] if b.nearest:
            return a.times(b.power(-1))
        case "floor", [a]:
            return a.floored()
        case "sqrt", [a]:
            low, high = (max(end, Fraction(0)) for end in a)
            return Interval(_root(low).low, _root(high).high)
        case "ite", [a, b]:
            return a.hull(b) if args[0] is None else a if args[0] else b
        case "round", [a, *_]:  # each mode is monotone, for either choice
            return Interval(min(_roundings(a.low, node)), max(_roundings(a.high, node)))
        case "ulp", [a] if node.data.has_precision:
            return Interval(*(end if isinstance(end, float) else ulp_of(end, node.data) for end in a.absolute()))
    return EVERYTHING


def rounding_error(node: Node, intervals: dict[Node, Any]) -> Interval:
    """Bounds on the result of a rounding minus its argument."""
    argument, (mode, fmt) = node.args[0], node.data
    size = intervals[argument].furthest
    if isinstance(size, float) or not fmt.has_precision:
        return EVERYTHING
    gap = ulp_of(size, fmt)
    if is_representable(size, fmt):  # it has no error itself, so the binade below it counts
        gap = ulp_of(size - gap / fmt.radix, fmt)
    if not fmt.subnormals and intervals[argument].nearest < fmt.least_normal():
        gap = max(gap, fmt.least_normal())
    if mode not in NEAREST:
        return Interval(Fraction(0) if mode == "ru" else -gap, Fraction(0) if mode == "rd" else gap)
    addends = (intervals[addend].furthest for addend in added_to_a_float(argument, fmt))
    return within(min(gap / 2, size, *addends))  # zero is no nearer than the result


def _root(end: End) -> Interval:
    if isinstance(end, float):
        return Interval(end, end)
    rounding = round_exactly(Root(end), _ROOTS, "rz")
    return Interval(rounding.below, rounding.above)


def _roundings(end: End, node: Node) -> list[End]:
    if isinstance(end, float):
        return [end]
    choices = (False, True) if len(node.args) > 1 else (False,)
    return [round_exactly(end, node.data.format, node.data.mode, away).value for away in choices]


def _short_below(end: End) -> End:
    if isinstance(end, float) or max(end.numerator.bit_length(), end.denominator.bit_length()) <= MOST_BITS:
        return end
    return Fraction(0) if end > 0 else -inf
