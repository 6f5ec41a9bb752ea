"""The functions that claim text can call, and what to write in place of those that it cannot."""

from collections.abc import Callable
from typing import Any, Literal, NamedTuple

from fpsmt.errors import InputError, unknown_name
from fpsmt.logic import vocabulary
from fpsmt.numbers.names import SPELLINGS
from fpsmt.numbers.rounding import FUNCTIONS, RELATIONS

Sort = Literal["number", "number or root", "condition", "either", "word"]


class Function(NamedTuple):
    build: Callable[..., Any]
    parameters: tuple[Sort, ...]
    usage: str
    takes_format: bool = False
    repeats: bool = False  # whether the last parameter may be given any number of times


def _functions(names: str, *parameters: Sort, usage: str, **options: bool) -> dict[str, Function]:
    return {
        name: Function(getattr(vocabulary, name), parameters, f"{name}({usage})", **options) for name in names.split()
    }


_FUNCTIONS = {
    **_functions(" ".join(FUNCTIONS + RELATIONS), "number or root", usage="x, binary32", takes_format=True),
    **_functions("representable finite ulp succ pred flush", "number", usage="x, binary32", takes_format=True),
    **_functions("floor ceil trunc sqrt is_integer", "number", usage="x"),
    **_functions("min max", "number", "number", usage="x, y", repeats=True),
    **_functions("all_of any_of", "condition", usage="x < y, y < z", repeats=True),
    **_functions("implies", "condition", "condition", usage="hypothesis, conclusion"),
    **_functions("where", "condition", "either", "either", usage="condition, x, y"),
    "abs": Function(abs, ("number",), "abs(x)"),
}
_ADVICE = {
    name: advice
    for names, advice in {
        "fma fmaf": "write rn(a*b + c)",
        "round fl rne rint nearbyint": "write rn(x) to round to the format, or floor(x + 1/2) for an integer",
        "fabs fabsf": "write abs(x)",
        "pow ldexp scalbn": "write a constant power, as in x**2 or x * 2**-3",
        "int": "write trunc(x)",
        "nextafter nextup nextdown": "write succ(x) or pred(x)",
        "isnan isinf isfinite": "infinities and NaN are not values; write finite(x) to speak of overflow",
        "sign copysign": "write a conditional, as in (1 if x >= 0 else -1)",
        "exp exp2 expm1 log log2 log10 log1p ln sin cos tan atan tanh": "there are no transcendental functions",
    }.items()
    for name in names.split()
}


def _chip_functions() -> dict[str, Function]:
    from fpsmt import c3x

    functions = {"c3x.flag": Function(c3x.flag, ("number", "word"), "c3x.flag(c3x.addf(x, y), 'UF')")}
    for name in ("addf", "subf", "mpyf"):
        functions[f"c3x.{name}"] = Function(getattr(c3x, name), ("number", "number"), f"c3x.{name}(x, y)")
    for name in ("rnd", "negf", "absf", "stf", "from_single", "from_short", "short_to_single"):
        functions[f"c3x.{name}"] = Function(getattr(c3x, name), ("number",), f"c3x.{name}(x)")
    return functions


def is_function(name: str) -> bool:
    return name.lower() in _FUNCTIONS


def find_function(written: str) -> Function:
    name = written.lower()
    if name in _FUNCTIONS:
        return _FUNCTIONS[name]
    functions = _FUNCTIONS | _chip_functions()
    if (dotted := name.replace("c3x_", "c3x.")) in functions:
        return functions[dotted]
    if f"c3x.{name}" in functions:
        raise InputError(f"unknown function {written!r}; the TMS320C3x's is c3x.{name}")
    if advice := f"write rn(x, {name}) to round to that format" if name in SPELLINGS else _ADVICE.get(name):
        raise InputError(f"unknown function {written!r}; {advice}")
    raise unknown_name("function", written, functions)
