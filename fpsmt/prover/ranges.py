"""Interval arithmetic on a goal. It settles what follows from sizes and signs alone, however long the claim is."""

from fractions import Fraction
from math import floor, inf
from typing import Any, NamedTuple

from fpsmt.logic.domains import Domain, Floats, Integers
from fpsmt.logic.terms import Claim, Node, postorder
from fpsmt.numbers.format import Format
from fpsmt.numbers.rounding import Mode, round_exactly

_MOST_BITS = 2**15  # a computed end that is longer is moved outward, so that no step is slow

End = Fraction | float  # the only floats are the two infinities


class Range(NamedTuple):
    """Both ends belong to it, if they are finite."""

    low: End = -inf
    high: End = inf


def is_ruled_out(goal: Claim) -> bool:
    """True only if no input satisfies the goal. Its formats must be definite."""
    known: dict[Node, Any] = {}
    for node in postorder([goal]):
        args = [known[arg] for arg in node.args]
        if isinstance(node, Claim):
            known[node] = _truth(node, args)
        elif node.op == "const":
            known[node] = Range(node.data, node.data)
        else:
            low, high = _range(node, args)
            known[node] = Range(_short_below(low), -_short_below(-high))
    return known[goal] is False


def _truth(node: Node, args: list[Any]) -> bool | None:
    """None where the ranges leave it open."""
    match node.op, args:
        case "truth", _:
            return bool(node.data)
        case "not", [inner]:
            return None if inner is None else not inner
        case "and", _:
            return False if False in args else None if None in args else True
        case "or", _:
            return True if True in args else None if None in args else False
        case "lt", [a, b]:
            return True if a.high < b.low else False if a.low >= b.high else None
        case "le", [a, b]:
            return True if a.high <= b.low else False if a.low > b.high else None
        case "eq", [a, b]:
            return False if a.high < b.low or b.high < a.low else None
    return None


def _range(node: Node, args: list[Any]) -> Range:
    match node.op, args:
        case "var", _:
            return _of_domain(node.data.domain)
        case "add", [a, b]:
            return Range(_sum(a.low, b.low), _sum(a.high, b.high))
        case "sub", [a, b]:
            return Range(_sum(a.low, -b.high), _sum(a.high, -b.low))
        case "mul", [a, b]:
            if node.args[0] is node.args[1]:
                a = b = _absolute(a)
            return _times(a, b)
        case "div", [a, b] if b.low > 0 or b.high < 0:
            return _times(a, Range(*(Fraction(0) if isinstance(end, float) else 1 / end for end in (b.high, b.low))))
        case "neg", [a]:
            return Range(-a.high, -a.low)
        case "abs", [a]:
            return _absolute(a)
        case "floor", [a]:
            return Range(*(end if isinstance(end, float) else Fraction(floor(end)) for end in a))
        case "sqrt", [a]:
            return Range(Fraction(0), max(a.high, Fraction(1)))
        case "ite", [_, a, b]:
            return Range(min(a.low, b.low), max(a.high, b.high))
        case "round", [a, *_]:  # every mode gives one of the two neighbours
            return Range(_rounded(a.low, node.data.format, "rd"), _rounded(a.high, node.data.format, "ru"))
    return Range()


def _of_domain(domain: Domain) -> Range:
    if not isinstance(domain, Floats | Integers):
        return Range()
    low, high = (
        (domain.format.lowest, domain.format.largest) if isinstance(domain, Floats) else (domain.low, domain.high)
    )
    return Range(-inf if low is None else Fraction(low), inf if high is None else Fraction(high))


def _absolute(a: Range) -> Range:
    return Range(max(a.low, -a.high, Fraction(0)), max(-a.low, a.high))


def _sum(x: End, y: End) -> End:
    """Of two lower ends or two upper ends, so opposite infinities never meet."""
    return x if isinstance(x, float) else y if isinstance(y, float) else x + y


def _times(a: Range, b: Range) -> Range:
    corners = [_product(x, y) for x in a for y in b]
    return Range(min(corners), max(corners))


def _product(x: End, y: End) -> End:
    if x == 0 or y == 0:
        return Fraction(0)
    if isinstance(x, float) or isinstance(y, float):
        return inf if (x > 0) == (y > 0) else -inf
    return x * y


def _rounded(end: End, fmt: Format, mode: Mode) -> End:
    return end if isinstance(end, float) else round_exactly(end, fmt, mode).value


def _short_below(end: End) -> End:
    if isinstance(end, float) or max(end.numerator.bit_length(), end.denominator.bit_length()) <= _MOST_BITS:
        return end
    return Fraction(0) if end > 0 else -inf
