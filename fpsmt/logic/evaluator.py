"""The meaning of every term, in exact arithmetic. It shares no code with the engines, whose models it replays."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from math import floor
from typing import Any, Literal, NamedTuple

from fpsmt import limits
from fpsmt.errors import InputError
from fpsmt.logic.statement import Statement
from fpsmt.logic.terms import Node, postorder
from fpsmt.numbers.rounding import Root, in_range, is_representable, round_exactly, ulp_of

Inputs = Mapping[str, Fraction]
ExceptionKind = Literal["overflow", "division-by-zero", "negative-sqrt"]
EXCEPTION_KINDS: tuple[ExceptionKind, ...] = ("overflow", "division-by-zero", "negative-sqrt")


class Raised:
    """The value of a term whose evaluation raised an exception at `node`."""

    __slots__ = ("kind", "node")

    def __init__(self, kind: ExceptionKind, node: Node) -> None:
        self.kind, self.node = kind, node


Value = Fraction | Root | bool | Raised


def sized(value: Fraction) -> Fraction:
    if value.numerator.bit_length() + value.denominator.bit_length() > limits.MAX_VALUE_BITS:
        raise InputError(f"a value is past the limit of {limits.MAX_VALUE_BITS} bits")
    return value


def _round(node: Node, argument: Fraction | Root, choice: Fraction | int = 0) -> Value:
    value = round_exactly(argument, node.data.format, node.data.mode, choice == 1).value
    return value if in_range(value, node.data.format) else Raised("overflow", node)


_PLAIN: dict[str, Callable[..., Value]] = {
    "add": operator.add,
    "sub": operator.sub,
    "mul": lambda a, b: sized(a * b),
    "neg": operator.neg,
    "abs": abs,
    "floor": lambda a: Fraction(floor(a)),
    "lt": operator.lt,
    "le": operator.le,
    "eq": operator.eq,
    "not": operator.not_,
    "named": lambda a: a,
    "shown": lambda a: a,
}
_WITH_NODE: dict[str, Callable[..., Value]] = {
    "const": lambda node: node.data,
    "truth": lambda node: node.data,
    "div": lambda node, a, b: sized(a / b) if b else Raised("division-by-zero", node),
    "sqrt": lambda node, a: Root(a) if a >= 0 else Raised("negative-sqrt", node),
    "round": _round,
    "ulp": lambda node, a: ulp_of(a, node.data),
    "representable": lambda node, a: is_representable(a, node.data),
    "circuit": lambda node, *operands: node.data.evaluate(operands),
}


def apply(node: Node, args: Sequence[Any]) -> Value:
    """The value of a node, from those of its arguments. An exception in a branch that is not taken is dropped."""
    op = node.op
    if op in ("and", "or"):
        neutral = op == "and"
        return next((arg for arg in args if arg is not neutral), neutral)
    if op == "implies":
        return args[1] if args[0] is True else True if args[0] is False else args[0]
    if op == "ite":
        return args[1] if args[0] is True else args[2] if args[0] is False else args[0]  # type: ignore[no-any-return]
    for arg in args:
        if type(arg) is Raised:
            return arg
    return _PLAIN[op](*args) if op in _PLAIN else _WITH_NODE[op](node, *args)


def _fill(order: Iterable[Node], inputs: Inputs, values: dict[Node, Any]) -> dict[Node, Any]:
    for node in order:
        if node not in values:
            values[node] = inputs[node.data.name] if node.op == "var" else apply(node, [values[a] for a in node.args])
    return values


def evaluate(node: Node, inputs: Inputs) -> Value:
    value: Value = _fill(postorder([node]), inputs, {})[node]
    return value


class Evaluation(NamedTuple):
    """How a statement fares on one input.

    `excluded`: an assumption is false or raises. `raised`: the claim raises. `idle`: the claim holds because its
    hypothesis is false. `holds` and `fails` are the rest.
    """

    status: Literal["excluded", "raised", "idle", "holds", "fails"]
    values: dict[Node, Value]
    exception: Raised | None = None


class Evaluator:
    """A statement, made ready to be evaluated on many inputs. The caller keeps each input within its domain."""

    def __init__(self, statement: Statement) -> None:
        self.statement = statement
        self._conditions = postorder(statement.conditions)
        self._claim = postorder([statement.claim, statement.hypothesis])

    def __call__(self, inputs: Inputs) -> Evaluation:
        values = _fill(self._conditions, inputs, {})
        if any(values[condition] is not True for condition in self.statement.conditions):
            return Evaluation("excluded", values)
        outcome = _fill(self._claim, inputs, values)[self.statement.claim]
        if isinstance(outcome, Raised):
            return Evaluation("raised", values, outcome)
        if not outcome:
            return Evaluation("fails", values)
        return Evaluation("holds" if values[self.statement.hypothesis] is True else "idle", values)

    def admits(self, inputs: Inputs) -> bool:
        """Whether every variable has a value within its domain."""
        return all(name in inputs and inputs[name] in domain for name, domain in self.statement.variables.items())
