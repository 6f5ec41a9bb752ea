"""The operators and functions of machine claims."""

from collections.abc import Callable
from functools import cache, partial, reduce

from fpsmt.errors import InputError
from fpsmt.machine import build
from fpsmt.machine.build import ARITHMETIC, COMPARISONS
from fpsmt.machine.build.core import shown
from fpsmt.machine.terms import Expr
from fpsmt.machine.types import TRUTH, Environment, Integer
from fpsmt.numbers.format import Format
from fpsmt.numbers.names import is_format_name, parse_format
from fpsmt.readers.text.declarations import integer_type
from fpsmt.readers.text.functions import Function, Sort, functions_of, logic_of

_ON_INTEGERS = {"//": build.floordiv, "%": build.mod, "<<": build.shift_left, ">>": build.shift_right}
_ONE: tuple[Sort, ...] = ("number",)
_TWO: tuple[Sort, ...] = ("number", "number")
_EITHERS: tuple[Sort, ...] = ("either", "either")
# Not for ~, which negates a condition in NumPy, nor for functions: abs(x - y < eps) is a slip.
_OPERAND: tuple[Sort, ...] = ("number or count",)
_OPERANDS = _OPERAND * 2


@cache
def machine_functions(env: Environment) -> dict[str, Function]:
    functions = {
        **logic_of(build),
        **functions_of(build, "isnan isinf isfinite isnormal issubnormal signbit bits", *_ONE, usage="x"),
        **functions_of(build, "from_bits", *_ONE, usage="n, binary32", takes_format=True),
        **{f"a {sign} b": Function(operation, _OPERANDS) for sign, operation in _ON_INTEGERS.items()},
        "a & b": Function(partial(_bits_or_truths, build.bit_and, partial(_unguarded, "&")), _EITHERS),
        "a | b": Function(partial(_bits_or_truths, build.bit_or, partial(_unguarded, "|")), _EITHERS),
        "xor": Function(partial(_bits_or_truths, build.bit_xor, build.ne), _EITHERS, "xor(m, n)"),
        "~ a": Function(build.bit_not, _ONE),
        "- a": Function(build.neg, _OPERAND),
        "+ a": Function(lambda value: value, _OPERAND),
        "not a": Function(build.not_, ("condition",)),
        "! a": Function(build.not_, ("condition",)),
        "a <=> b": Function(build.iff, ("condition", "condition")),
        "abs": Function(build.abs_, _ONE, "abs(x)"),
        "fabs": Function(build.abs_, _ONE, "fabs(x)"),
        "min": Function(partial(_exact_extreme, "min"), _TWO, "min(m, n)", repeats=True),
        "max": Function(partial(_exact_extreme, "max"), _TWO, "max(m, n)", repeats=True),
    }
    in_environment = {
        **{f"a {sign} b": Function(operation, _OPERANDS) for sign, operation in (ARITHMETIC | COMPARISONS).items()},
        **functions_of(build, "sqrt floor ceil trunc rint", *_ONE, usage="x"),
        **functions_of(build, "fmod remainder fmin fmax fdim copysign nextafter same", *_TWO, usage="x, y"),
        **functions_of(build, "ldexp", *_TWO, usage="x, n"),
        **functions_of(build, "fma", "number", *_TWO, usage="x, y, z"),
        **functions_of(build, "cast saturate", *_OPERAND, usage="x, binary32", takes_format=True),
        "round": Function(build.round_, _ONE, "round(x)"),
        "nearbyint": Function(build.rint, _ONE, "nearbyint(x)"),
        "where": functions["where"],
    }
    return functions | {name: f._replace(build=partial(f.build, env=env)) for name, f in in_environment.items()}


def cast_to(fmt: Format, name: str, env: Environment) -> Function:
    return Function(partial(build.cast, fmt=fmt, env=env), _OPERAND, f"{name}(x)")


def named_cast(name: str, env: Environment) -> Function | None:
    """Such as binary32(x) or int32(x)."""
    if is_format_name(name):
        return cast_to(parse_format(name), name, env)
    if integers := integer_type(name):
        assert integers.low is not None and integers.high is not None
        kind = Integer(integers.low, integers.high)
        return Function(partial(build.to_integer, kind=kind), _OPERAND, f"{name}(x)")
    return None


def _bits_or_truths(on_bits: Callable[..., Expr], on_truths: Callable[..., Expr], a: Expr, b: Expr) -> Expr:
    if a.type == TRUTH == b.type:
        return on_truths(a, b)
    if build.is_float(a) or build.is_float(b):
        raise InputError("this takes two integers or two conditions, not a float; & and | bind tighter than < and ==")
    if TRUTH in (a.type, b.type):  # most likely n > 0 & isnan(x), which C reads otherwise
        raise InputError(
            "this takes two integers or two conditions, not one of each; & and | bind tighter than < and ==,"
            " and uint8(condition) is 0 or 1"
        )
    return on_bits(a, b)


def _unguarded(sign: str, a: Expr, b: Expr) -> Expr:
    """Unlike `and` and `or`, & and | always reach both conditions."""
    connect = build.all_of if sign == "&" else build.any_of
    if not b.is_partial:
        return connect(a, b)
    return shown(build.select(b, connect(a, build.TRUE), connect(a, build.FALSE)), f"({{!t}} {sign} {{!t}})", a, b)


def _exact_extreme(name: str, *values: Expr) -> Expr:
    if any(map(build.is_float, values)):
        raise InputError(
            f"on floats, languages differ in what {name} does with a NaN or with two zeros;"
            f" write f{name}(x, y) for C's, or else the conditional that your code uses"
        )
    return reduce(build.fmin if name == "min" else build.fmax, values)
