"""exact(e): variables enter with their machine values, and nothing rounds or overflows but a cast."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from fpsmt.machine import build
from fpsmt.machine.build import ARITHMETIC, COMPARISONS
from fpsmt.machine.terms import Expr
from fpsmt.machine.types import TRUTH, Integer
from fpsmt.readers.c import datatypes as c
from fpsmt.readers.c import tree
from fpsmt.readers.c.execution.values import ONE, ZERO, NotModelled, interval, number, unchecked

if TYPE_CHECKING:
    from fpsmt.readers.c.execution.expressions import Evaluator

_FUNCTIONS: dict[str, Callable[..., Expr]] = {
    "fabs": build.abs_,
    "abs": build.abs_,
    "labs": build.abs_,
    "llabs": build.abs_,
    "floor": build.floor,
    "ceil": build.ceil,
    "trunc": build.trunc,
    "round": build.round_,
    "fmin": build.fmin,
    "fmax": build.fmax,
    "fma": lambda x, y, z: build.add(build.mul(x, y), z),
}
_SCALINGS = ("ldexp", "scalbn")
_POWERS = Integer(-20_000, 20_000)
_TESTS = ("isnan", "isinf", "isfinite", "isnormal", "signbit")


def _as_written(node: tree.Expression) -> tree.Expression:
    while isinstance(node, tree.Convert) and not node.is_written and node.type != c.BOOL:
        node = node.operand
    return node


def is_exact(node: tree.Expression) -> bool:
    return isinstance(_as_written(node), tree.Exact)


class Exactly:
    def __init__(self, evaluator: Evaluator) -> None:
        self.evaluator, self.context = evaluator, evaluator.context
        self.context.features.add("exact")

    def alone(self, node: tree.Exact) -> Expr:
        value = self._value(node)
        if value.type != TRUTH:
            raise NotModelled("an exact(...) number that is neither compared nor cast")
        return value

    def comparison(self, node: tree.Binary) -> Expr:
        """Of exact(...) with a side that is computed as the machine does."""
        sides = [self._number if is_exact(side) else self._entered for side in (node.left, node.right)]
        operands = [partial(read, _as_written(side)) for read, side in zip(sides, (node.left, node.right), strict=True)]
        a, b = map(number, self.context.in_any_order(operands))
        return COMPARISONS[node.operator](a, b)

    def cast(self, node: tree.Convert) -> Expr:
        x, type = self._number(node.operand), node.type
        if isinstance(type, c.FloatType):
            return build.cast(x, type.format, self.context.environment_of(type))
        if not isinstance(type, c.IntType):
            raise NotModelled(f"a cast of an exact number to {type.name}")
        if type.is_bool:
            return build.ne(x, ZERO)
        if isinstance(x.type, Integer):
            return build.wrap(x, interval(type))
        whole = build.before_truncating(x, interval(type))
        text = f"converts an exact number to {type.name}, which cannot hold it"
        self.context.require(build.fits(whole, interval(type)), text, kind="exact")
        return build.truncated(whole, interval(type))

    def _number(self, node: tree.Expression) -> Expr:
        return number(self._value(node))

    def _condition(self, node: tree.Expression) -> Expr:
        value = self._value(node)
        return value if value.type == TRUTH else build.ne(value, ZERO)

    def _value(self, written: tree.Expression) -> Expr:
        self.context.spend()
        match node := _as_written(written):
            case tree.Exact():
                return self._value(node.operand)
            case tree.Real() if node.type == c.DOUBLE:  # a suffix asks for a rounding
                return build.number(node.value)
            case tree.Convert() if isinstance(_as_written(node.operand), tree.Load):
                return self._entered(node)
            case tree.Convert():
                return self._finite(self.cast(node))
            case tree.Unary(operator="!"):
                return build.not_(self._condition(node.operand))
            case tree.Unary(operator="-"):
                return build.exact_neg(self._number(node.operand))
            case tree.Binary():
                return self._binary(node)
            case tree.Conditional():
                then, otherwise = partial(self._value, node.then), partial(self._value, node.otherwise)
                return self._either(self._condition(node.condition), then, otherwise)
            case tree.Call(callee=tree.FunctionName(function=function)) if function.definition is None:
                return self._called(function.name.removeprefix("__builtin_"), node)
            case tree.Unary() | tree.Assign() | tree.BlockValue():
                raise NotModelled("an assignment, a statement or ~ inside exact(...)")
        return self._entered(node)

    def _entered(self, node: tree.Expression) -> Expr:
        value = self.evaluator.value(node)
        if not isinstance(value, Expr):
            raise NotModelled(f"{node.type.name} inside exact(...)")
        return self._finite(value)

    def _finite(self, x: Expr) -> Expr:
        if not build.is_float(x):
            return x
        self.context.require(
            build.isfinite(x), "uses {} in exact(...), where each value must be finite", x, kind="exact"
        )
        return build.to_real(x)

    def _either(self, condition: Expr, then: Callable[[], Expr], otherwise: Callable[[], Expr]) -> Expr:
        value = self.context.branch(condition, then, otherwise)
        assert isinstance(value, Expr)
        return value

    def _binary(self, node: tree.Binary) -> Expr:
        sign, right = node.operator, partial(self._condition, node.right)
        if sign == "&&":
            return self._either(self._condition(node.left), right, lambda: build.FALSE)
        if sign == "||":
            return self._either(self._condition(node.left), lambda: build.TRUE, right)
        a, b = self.context.in_any_order([partial(self._number, node.left), partial(self._number, node.right)])
        if sign in COMPARISONS:
            return COMPARISONS[sign](a, b)
        if sign == "<<" and isinstance(a.type, Integer) and isinstance(b.type, Integer):
            return self._scaled(a, b, Integer(0, _POWERS.high))
        if sign not in ARITHMETIC:
            raise NotModelled(f"{sign} inside exact(...) (give its result a name first)")
        if sign == "/" and isinstance(node.type, c.IntType):
            raise NotModelled("/ between integers inside exact(...) (write 1.0 / 3, or give the quotient a name first)")
        if sign == "/":
            self.context.require(build.ne(b, ZERO), "divides by zero in exact(...)", kind="exact")
        return unchecked(ARITHMETIC[sign](a, b))

    def _called(self, name: str, node: tree.Call) -> Expr:
        base = next((base for base in (*_FUNCTIONS, *_SCALINGS) if name in (base, f"{base}f", f"{base}l")), None)
        is_plain = all(isinstance(_as_written(argument), tree.Load) for argument in node.arguments)
        if not node.arguments or (name in _TESTS and is_plain):
            return self._entered(node)
        if base is None:
            raise NotModelled(f"{name} inside exact(...) (give its result a name first)")
        arguments = self.context.in_any_order([partial(self._number, argument) for argument in node.arguments])
        if base not in _SCALINGS:
            return _FUNCTIONS[base](*arguments)
        return self._scaled(arguments[0], arguments[1], _POWERS)

    def _scaled(self, x: Expr, power: Expr, allowed: Integer) -> Expr:
        if not isinstance(power.type, Integer):
            raise NotModelled("an exponent that is no integer inside exact(...)")
        what = f"an exponent outside {allowed.low} to {allowed.high} inside exact(...)"
        self.context.refuse_if(build.not_(build.within(power, allowed)), what)
        power = build.clamp(power, allowed)
        if power.interval.low >= 0:
            return build.mul(x, build.shift_left(ONE, power))  # an integer stays one
        return build.ldexp(x, power)
