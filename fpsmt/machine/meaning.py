"""The function that each op stands for. It shares no code with the lowering, whose models it replays."""

from __future__ import annotations

import operator
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from math import floor, trunc
from typing import Any

from fpsmt.logic.evaluator import sized
from fpsmt.machine import arithmetic, encoding
from fpsmt.machine.data import Datum
from fpsmt.machine.terms import Expr
from fpsmt.machine.types import Real, Value
from fpsmt.numbers.rounding import Root, is_representable, round_exactly, ulp_of

Function = Callable[..., Value]


def _to_integer(node: Expr, x: Datum) -> int:
    whole = trunc(x.value)
    return whole if whole in node.interval else 0


def _wrap(node: Expr, n: int) -> int:
    low, high = node.interval.low, node.interval.high
    return (n - low) % (high - low + 1) + low


def _round(node: Expr, x: Fraction | int, choice: int = 0) -> Fraction:
    argument = Fraction(x) if node.op == "round" else Root(Fraction(max(x, 0)))
    return round_exactly(argument, node.data.format, node.data.mode, choice == 1).value


_PLAIN: dict[str, Function] = {
    "to_real": lambda x: x.value,
    "isnan": lambda x: x.kind == "nan",
    "isinf": lambda x: x.kind == "inf",
    "signbit": lambda x: x.negative,
    "flt": arithmetic.less,
    "fle": lambda x, y: arithmetic.less(x, y) or arithmetic.equal(x, y),
    "feq": arithmetic.equal,
    "same": arithmetic.same,
    "add": operator.add,
    "sub": operator.sub,
    "mul": lambda a, b: sized(a * b),
    "neg": operator.neg,
    "abs": abs,
    "floordiv": lambda a, b: a // b if b else 0,
    "mod": lambda a, b: a % b if b else 0,
    "shl": operator.lshift,
    "shr": operator.rshift,
    "bitand": operator.and_,
    "bitor": operator.or_,
    "bitxor": operator.xor,
    "div": lambda a, b: sized(Fraction(a) / b) if b else Fraction(0),
    "floor": lambda a: Fraction(floor(a)),
    "lt": operator.lt,
    "le": operator.le,
    "eq": operator.eq,
    "not": operator.not_,
    "and": lambda *truths: all(truths),
    "or": lambda *truths: any(truths),
    "implies": lambda a, b: not a or b,
    "ite": lambda test, a, b: a if test else b,
    "checked": lambda condition, a: a,
    "named": lambda a: a,
    "shown": lambda a: a,
}
_WITH_FORMAT_AND_DATA: dict[str, Function] = {
    "fadd": arithmetic.add,
    "fsub": arithmetic.subtract,
    "fmul": arithmetic.multiply,
    "fdiv": arithmetic.divide,
    "fsqrt": arithmetic.square_root,
    "fma": arithmetic.fma,
    "convert": arithmetic.convert,
    "scale": arithmetic.scale,
    "integral": arithmetic.integral,
}
_WITH_NODE: dict[str, Function] = {
    "const": lambda node: node.data,
    "remainder": lambda node, x, y: arithmetic.remainder(node.format, x, y, nearest=True),
    "fmod": lambda node, x, y: arithmetic.remainder(node.format, x, y, nearest=False),
    "next_up": lambda node, x: arithmetic.next_up(node.format, x),
    "fneg": lambda node, x: arithmetic.negate(node.format, x),
    "fabs": lambda node, x: arithmetic.absolute(node.format, x),
    "from_bits": lambda node, n: encoding.from_bits(n, node.format),
    "bits": lambda node, x: encoding.to_bits(x, node.args[0].format),
    "exponent": lambda node, x: arithmetic.exponent(node.args[0].format, x),
    "to_integer": _to_integer,
    "wrap": _wrap,
    "round": _round,
    "round_root": _round,
    "ulp": lambda node, a: ulp_of(Fraction(a), node.data),
    "representable": lambda node, a: is_representable(Fraction(a), node.data),
}


def function_of(node: Expr) -> Function:
    """From the values of the node's arguments to its own, as if nothing were undefined."""
    op = node.op
    if op == "ite" and isinstance(node.type, Real):
        return lambda test, a, b: Fraction(a if test else b)
    if op in _WITH_FORMAT_AND_DATA:
        return partial(_WITH_FORMAT_AND_DATA[op], node.format, node.data)
    return _PLAIN[op] if op in _PLAIN else partial(_WITH_NODE[op], node)


class Undefined:
    """The value of a term whose evaluation reached the `checked` node `node` with its condition false."""

    __slots__ = ("node",)

    def __init__(self, node: Expr) -> None:
        self.node = node

    @property
    def reason(self) -> str:
        return str(self.node.data.reason)


def partial_function_of(node: Expr) -> Callable[..., Value | Undefined]:
    """The same, for arguments that may be undefined."""
    op, total = node.op, function_of(node)
    if op in ("and", "or"):
        neutral = op == "and"
        return lambda *truths: next((truth for truth in truths if truth is not neutral), neutral)
    if op == "implies":
        return lambda a, b: b if a is True else True if a is False else a
    if op == "checked":
        undefined = Undefined(node)
        return lambda condition, a: a if condition is True else undefined if condition is False else condition

    def strict(*args: Any) -> Value | Undefined:
        for arg in (args[0], args[1] if args[0] else args[2]) if op == "ite" else args:
            if type(arg) is Undefined:
                return arg
        return total(*args)

    return strict
