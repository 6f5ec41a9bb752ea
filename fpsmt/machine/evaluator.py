"""Runs machine statements on inputs."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from functools import partial
from typing import Any, Literal, NamedTuple

from fpsmt.graph.walks import postorder
from fpsmt.machine.data import Datum, special_data
from fpsmt.machine.data import finite as finite_datum
from fpsmt.machine.meaning import Undefined, call_of_libm, function_of, partial_function_of
from fpsmt.machine.statement import MachineStatement, NanChoice
from fpsmt.machine.terms import Expr
from fpsmt.machine.types import Float, Integer, Real, Type, Value
from fpsmt.numbers.approximations import PRECISIONS
from fpsmt.numbers.rounding import ZERO

Inputs = Mapping[str, Value]
Values = dict[Expr, Any]  # a Value or an Undefined for each node


class Evaluation(NamedTuple):
    """How a statement fares on one input.

    `excluded`: an assumption is false. `unfinished`: a loop has not ended. `fails`: the claim is false, or `undefined`
    says what went wrong in it or in an assumption. `idle`: it holds because its hypothesis is false. `unsettled`:
    no enclosure could tell. Else it `holds`.
    """

    status: Literal["excluded", "unfinished", "idle", "holds", "fails", "unsettled"]
    values: Values
    undefined: Undefined | None = None


class Program:
    """Terms, made ready to be evaluated on many inputs. Branches that are not taken get values too."""

    def __init__(
        self,
        roots: Iterable[Expr],
        nan_choices: Mapping[Expr, NanChoice] | None = None,
        known: Iterable[Expr] = (),
        *,
        calls_of: MachineStatement | None = None,
        bits: int = PRECISIONS[0],
    ) -> None:
        """The values of the `known` nodes are given to each call. Without `calls_of`, libm gives the nearest values."""
        nans, offsets = nan_choices or {}, calls_of.libm_choices if calls_of else {}
        skipped, rivals = set(known), _rivals(offsets)

        def needs(node: Expr) -> tuple[Expr, ...]:
            return () if node in skipped else (*node.args, *rivals.get(node, ()), *nans.get(node, ()))

        def function(node: Expr) -> Callable[..., Any]:
            if calls_of and node in offsets:
                plain: Callable[..., Any] = partial(_call, node, calls_of.libm_ulps)
            else:
                plain = partial_function_of(node, bits) if node.is_partial else function_of(node)
            return _choosing_nan(plain) if node in nans else plain

        self.nodes = [node for node in postorder(roots, needs) if node not in skipped]
        self._constants = {node: node.data for node in self.nodes if node.op == "const"}
        self._variables = [node for node in self.nodes if node.op == "var"]
        self._steps = [(node, function(node), needs(node)) for node in self.nodes if node.args]

    def __call__(self, inputs: Inputs, values: Values | None = None) -> Values:
        values = {} if values is None else values
        values.update(self._constants)
        for node in self._variables:
            values[node] = inputs[node.data.name]
        value_of = values.__getitem__
        for node, function, args in self._steps:
            values[node] = function(*map(value_of, args))
        return values


def _rivals(offsets: Mapping[Expr, Expr]) -> dict[Expr, list[Expr]]:
    """For each call of libm, the arguments and then the choice of each call of that function, up to itself."""
    so_far: dict[object, list[Expr]] = {}
    found = {}
    for call, offset in offsets.items():
        key = call.data, call.type
        found[call] = so_far[key] = [*so_far.get(key, ()), *call.args, offset]
    return found


def _call(node: Expr, ulps: Fraction, *values: Any) -> Datum | Undefined:
    """The first call with these arguments makes the choice."""
    count = len(node.args)
    args = values[:count]
    if undefined := [arg for arg in args if isinstance(arg, Undefined)]:
        return undefined[0]
    start = next(i for i in range(count, len(values), count + 1) if values[i : i + count] == args)
    return call_of_libm(node, ulps, values[start + count], *args)


def _choosing_nan(function: Callable[..., Any]) -> Callable[..., Any]:
    def choosing(*args: Any) -> Any:
        *operands, sign, payload = args
        result = function(*operands)
        is_nan = isinstance(result, Datum) and result.kind == "nan"
        return Datum("nan", sign == 1, ZERO, payload) if is_nan else result

    return choosing


def evaluate(node: Expr, inputs: Inputs) -> Value | Undefined:
    """With the default NaN for every computed one."""
    value: Value | Undefined = Program([node])(inputs)[node]
    return value


class Evaluator:
    """A statement, made ready to be evaluated on many inputs. The caller keeps each input within its type."""

    def __init__(self, statement: MachineStatement) -> None:
        self.statement = statement
        self._programs: dict[int, tuple[Program, Program]] = {}

    def __call__(self, inputs: Inputs) -> Evaluation:
        for bits in PRECISIONS:
            if (evaluation := self._at(inputs, bits)).status != "unsettled":
                break
        return evaluation

    def _at(self, inputs: Inputs, bits: int) -> Evaluation:
        statement = self.statement
        unfinished = [] if statement.unfinished is None else [statement.unfinished]
        if bits not in self._programs:
            program = partial(Program, nan_choices=statement.nan_choices, calls_of=statement, bits=bits)
            first = program([*statement.declared, *statement.assumptions])
            rest = program([*unfinished, statement.claim, statement.hypothesis], known=first.nodes)
            self._programs[bits] = first, rest
        of_assumptions, of_the_rest = self._programs[bits]
        values = of_assumptions(inputs)
        if any(values[assumption] is False for assumption in statement.assumptions):
            return Evaluation("excluded", values)
        of_the_rest(inputs, values)
        for root in (*statement.assumptions, *unfinished, statement.claim, statement.hypothesis):
            if type(values[root]) is Undefined and values[root].is_unsettled:
                return Evaluation("unsettled", values)
        if unfinished and values[unfinished[0]] is True:
            return Evaluation("unfinished", values)
        for root in (*statement.assumptions, statement.claim):
            if values[root] is not True:
                return Evaluation("fails", values, None if values[root] is False else values[root])
        return Evaluation("holds" if values[statement.hypothesis] is True else "idle", values)

    def admits(self, inputs: Inputs) -> bool:
        """Whether every variable has a value of its type."""
        return all(name in inputs and inputs[name] in kind for name, kind in self.statement.variables.items())

    def choices_that_matter(self, inputs: Inputs) -> list[str]:
        """The choices of a failing input that it rests on: with another value for one, or for all, it does not fail."""
        others = {
            name: [value for value in self._alternatives(name, kind) if value != inputs[name]]
            for name, kind in self.statement.variables.items()
            if name in self.statement.choices
        }

        def mends(changes: Inputs) -> bool:
            return self({**inputs, **changes}).status != "fails"

        found = [name for name, values in others.items() if any(mends({name: value}) for value in values)]
        for place in (0, 1, 2):
            together = {name: values[place % len(values)] for name, values in others.items() if values}
            if not found and together and mends(together):
                return list(together)
        return found

    def _alternatives(self, name: str, kind: Type) -> list[Value]:
        return [0, *_ends(kind), -1, 1] if self.statement.variable(name).data.about == "libm" else _ends(kind)


def _ends(kind: Type) -> list[Value]:
    if isinstance(kind, Float):
        return list(special_data(kind.format))
    return [kind.low, kind.high] if isinstance(kind, Integer) else [ZERO] if isinstance(kind, Real) else [False, True]


def value_of_type(number: Fraction | None, kind: Type) -> Value:
    """With no number, any."""
    if number is None:
        return some_value(kind)
    if isinstance(kind, Float):
        return finite_datum(number)
    return int(number) if isinstance(kind, Integer) else number if isinstance(kind, Real) else bool(number)


def some_value(kind: Type) -> Value:
    """A value of the type, for a variable that does not matter."""
    if isinstance(kind, Float):
        return finite_datum(0 if kind.format.has_zero else kind.format.eta)
    return max(kind.low, min(0, kind.high)) if isinstance(kind, Integer) else _ends(kind)[0]
