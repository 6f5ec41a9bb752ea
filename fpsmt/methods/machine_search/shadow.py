"""A machine statement as an exact one about its finite values, so that the exact search can steer its inputs.

Nothing here needs to be right: what comes back is only a candidate for the machine evaluator.
"""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from fpsmt.logic import vocabulary
from fpsmt.logic.statement import Statement
from fpsmt.logic.terms import Node, Rounder, as_claim, as_term, make
from fpsmt.machine.data import Datum
from fpsmt.machine.evaluator import Inputs, value_of_type
from fpsmt.machine.lowering.inputs import finite_variable
from fpsmt.machine.statement import MachineStatement
from fpsmt.machine.terms import ON_REALS, ROUNDING, Expr
from fpsmt.machine.types import Truth, Value

_INTEGRAL = {"rd": vocabulary.floor, "ru": vocabulary.ceil, "rz": vocabulary.trunc}


class Shadow:
    def __init__(self, machine: MachineStatement) -> None:
        self.machine = machine
        self.is_faithful = True  # false if an operation, such as one on bits, has no counterpart
        new: dict[Expr, Any] = {}
        for node in machine.nodes:
            new[node] = self._counterpart(node, [new[arg] for arg in node.args])
        checks = [new[node.args[0]] for node in machine.nodes if node.op == "checked"]
        mentions = [new[node] == new[node] for node in machine.nodes if node.op == "var"]  # so that none is lost
        claim = vocabulary.all_of(new[machine.claim], *checks, *(mentions if not self.is_faithful else ()))
        self.statement = Statement(claim, tuple(new[assumption] for assumption in machine.assumptions))

    def machine_inputs(self, inputs: Mapping[str, Fraction]) -> Inputs:
        return {name: value_of_type(inputs.get(name), kind) for name, kind in self.machine.variables.items()}

    def _counterpart(self, node: Expr, args: list[Any]) -> Node:
        op = node.op
        if op in ON_REALS:
            exact = make(ON_REALS[op], *args)
            return _rounded(node, exact) if op in ROUNDING else exact
        match op:
            case "same":
                return make("eq", *args)
            case "var":
                return finite_variable(node)
            case "const":
                return _constant(node)
            case "fma":
                return _rounded(node, args[0] * args[1] + args[2])
            case "convert":
                return _rounded(node, args[0])
            case "named" | "shown" | "to_real" | "wrap" | "checked":
                return args[-1]  # type: ignore[no-any-return]
            case "ite":
                return vocabulary.where(*args)  # type: ignore[no-any-return]
            case "isnan" | "isinf":  # never, but the operand stays in sight, with its variables and its overflows
                return make("lt", args[0], args[0])
            case "signbit":
                return args[0] < 0  # type: ignore[no-any-return]
            case "integral" if node.data in _INTEGRAL:
                return _INTEGRAL[node.data](args[0])
            case "integral":
                return vocabulary.floor(args[0] + Fraction(1, 2))
            case "to_integer":
                return vocabulary.trunc(args[0])
            case "fmod":
                return args[0] - vocabulary.trunc(args[0] / args[1]) * args[1]  # type: ignore[no-any-return]
            case "libm":
                from fpsmt.numbers.libm import Contract

                return make(op, *args, data=Contract(node.data.name, node.format))
            case "round" | "ulp" | "representable" | "elementary":
                return make(op, *args, data=node.data)
        self.is_faithful = False
        return as_claim(False) if isinstance(node.type, Truth) else as_term(1)


def number_of(value: Value) -> Fraction:
    """0 for an infinity or a NaN."""
    return value.value if isinstance(value, Datum) else Fraction(value)


def _rounded(node: Expr, exact: Node) -> Node:
    return make("round", exact, data=Rounder(node.data.mode, node.format))


def _constant(node: Expr) -> Node:
    value = node.data
    if isinstance(value, Datum) and value.kind == "inf":
        beyond = 2 * (node.format.largest or 1)
        return as_term(-beyond if value.negative else beyond)
    return as_claim(value) if isinstance(value, bool) else as_term(number_of(value))
