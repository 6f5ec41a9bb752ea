"""The same failure on plainer data: fewer special values, then fewer digits."""

from collections.abc import Hashable, Iterator, Mapping
from fractions import Fraction

from fpsmt.machine.data import Datum, finite, infinity, nan
from fpsmt.machine.evaluator import Evaluator, Inputs, some_value, value_of_type
from fpsmt.machine.statement import MachineStatement
from fpsmt.machine.types import Float, Type, Value
from fpsmt.methods.machine_search.shadow import Shadow, number_of
from fpsmt.methods.search import shrinking


def shrink(statement: MachineStatement, inputs: Inputs) -> Iterator[Inputs]:
    """Ever plainer inputs that are false alike, or undefined at the same place."""
    evaluate = Evaluator(statement)

    def outcome(candidate: Inputs) -> Hashable:
        if not evaluate.admits(candidate):
            return None
        status, _, undefined = evaluate(candidate)
        return status, undefined and id(undefined.node)

    wanted = outcome(inputs)
    for name, kind in statement.variables.items():
        for value in _plainer(inputs[name], kind, name in statement.choices):
            if outcome(candidate := {**inputs, name: value}) == wanted:
                yield (inputs := candidate)
                break

    exact, base = Shadow(statement).statement, inputs
    ordinary = [name for name in exact.variables if name not in exact.choices and not _is_special(base[name])]

    def with_numbers(numbers: Mapping[str, Fraction]) -> Inputs:
        return {**base, **{name: value_of_type(numbers[name], statement.variables[name]) for name in ordinary}}

    start = {name: number_of(base[name]) for name in exact.variables}
    yield from map(with_numbers, shrinking.shrink(exact, start, lambda numbers: outcome(with_numbers(numbers))))


def _is_special(value: Value) -> bool:
    return isinstance(value, Datum) and (value.kind != "finite" or (value.is_zero and value.negative))


def _plainer(value: Value, kind: Type, is_choice: bool) -> list[Value]:
    """The plainest first."""
    ladder: list[Value] = [some_value(kind)] if is_choice else []
    if isinstance(kind, Float) and _is_special(value):
        ladder += [finite(0), finite(1), finite(-1), infinity(), infinity(True), nan(kind.format)]
    return ladder[: ladder.index(value)] if value in ladder else ladder
