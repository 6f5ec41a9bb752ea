"""Short ways to write the terms of an exact goal."""

from __future__ import annotations

from fractions import Fraction
from typing import cast

from fpsmt.logic.goals import ZERO, both, either, negated, simplified
from fpsmt.logic.terms import Claim, Node, as_term
from fpsmt.numbers.format import radix_power

Number = Node | Fraction | int
ONE = as_term(1)


def _node(value: Number) -> Node:
    return value if isinstance(value, Node) else as_term(value)


def plus(a: Number, b: Number) -> Node:
    a, b = _node(a), _node(b)
    return a if b is ZERO else b if a is ZERO else simplified("add", a, b)


def minus(a: Number, b: Number) -> Node:
    a, b = _node(a), _node(b)
    return a if b is ZERO else opposite(b) if a is ZERO else simplified("sub", a, b)


def times(a: Number, b: Number) -> Node:
    a, b = _node(a), _node(b)
    return ZERO if a is ZERO or b is ZERO else a if b is ONE else b if a is ONE else simplified("mul", a, b)


def over(a: Number, b: Number) -> Node:
    a, b = _node(a), _node(b)
    return a if b is ONE else simplified("div", a, b)


def opposite(a: Node) -> Node:
    return a.args[0] if a.op == "neg" else simplified("neg", a)


def size(a: Node) -> Node:
    return a if a.op == "abs" else simplified("abs", a.args[0] if a.op == "neg" else a)


def floor(a: Node) -> Node:
    return a if a.op == "floor" else simplified("floor", a)


def truncated(a: Node) -> Node:
    return pick(less(a, 0), opposite(floor(opposite(a))), floor(a))


def modulo(a: Node, divisor: Number) -> Node:
    return minus(a, times(floor(over(a, divisor)), divisor))


def less(a: Number, b: Number) -> Claim:
    return cast(Claim, simplified("lt", _node(a), _node(b)))


def at_most(a: Number, b: Number) -> Claim:
    return cast(Claim, simplified("le", _node(a), _node(b)))


def equal(a: Number, b: Number) -> Claim:
    return cast(Claim, simplified("eq", _node(a), _node(b)))


def pick(test: Claim, then: Number, otherwise: Number) -> Node:
    return simplified("ite", test, _node(then), _node(otherwise))


def decide(test: Claim, then: Claim, otherwise: Claim) -> Claim:
    return then if then is otherwise else either(both(test, then), both(negated(test), otherwise))


def differ(a: Claim, b: Claim) -> Claim:
    return decide(a, negated(b), b)


def power(radix: int, n: Node, low: int, high: int) -> Node:
    """radix**n, for an integer n from low to high: one factor for each binary digit of n - low."""
    rest, result = minus(n, low), _node(radix_power(radix, low))
    for digit in reversed(range((high - low).bit_length())):
        is_set = at_most(2**digit, rest)
        rest = pick(is_set, minus(rest, 2**digit), rest)
        result = pick(is_set, times(result, radix_power(radix, 2**digit)), result)
    return result


def logarithm(radix: int, value: Node, low: int, high: int) -> Node:
    """The greatest n with radix**n <= value, if that is from low to high."""
    rest, result = over(value, radix_power(radix, low)), _node(low)
    for digit in reversed(range((high - low).bit_length())):
        factor = radix_power(radix, 2**digit)
        is_set = at_most(factor, rest)
        rest = pick(is_set, over(rest, factor), rest)
        result = plus(result, pick(is_set, 2**digit, 0))
    return result
