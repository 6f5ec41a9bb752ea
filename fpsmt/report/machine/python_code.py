"""A machine counterexample as a Python program that computes in floats, with only the standard library."""

import keyword
import re
from fractions import Fraction
from math import copysign

from fpsmt.machine.builders import holds_format
from fpsmt.machine.data import Datum
from fpsmt.machine.printer import to_text
from fpsmt.machine.terms import ROUNDING, Expr
from fpsmt.machine.types import REAL, Float, Integer, Value
from fpsmt.numbers.format import Format
from fpsmt.prover.machine_counterexample import MachineCounterexample
from fpsmt.report.code import Names, python_assignment, python_fraction, python_integer
from fpsmt.report.lines import WIDTH, clipped
from fpsmt.report.machine.program import MOST_OPERATIONS, OPERATORS, Code, Operation, Path
from fpsmt.report.machine.python_helpers import HELPERS, IMPORTS
from fpsmt.report.machine.python_rounding import DOUBLE, HALF, MODES, SINGLE, Roundings

_BFLOAT = Format("bfloat16")  # the upper half of a binary32
_STRUCT_CODES = {DOUBLE: ">d", SINGLE: ">f", HALF: ">e"}
_OPERATORS = OPERATORS | {"floordiv": "//", "shl": "<<", "and": "and", "or": "or"}
_FUNCTIONS = {
    **{name: f"math.{name}" for name in ("isnan", "isinf", "isfinite", "copysign", "floor")},
    **{name: name for name in ("signbit", "same", "fmin", "fmax", "abs")},
    "fabs": "abs",
}
_TEMPLATES = {
    "neg": "-{}",
    "fneg": "-{}",
    "not": "not {}",
    "implies": "not {} or {}",
    "ite": "{1} if {0} else {2}",
    "div": "F({}) / {}",
}
_BUILT_IN = ("abs", "int", "float", "round", "repr", "print")
_RESERVED = [*keyword.kwlist, *HELPERS, *_BUILT_IN, "F", "math", "struct", "ctypes"]
_LONGEST_INLINE = 48
_LONGEST_PRINTED = 256  # bits


def python_program(found: MachineCounterexample) -> list[str]:
    """Its last line prints False. Nothing, unless binary64 holds each format."""
    path = Path(found)
    floats = [o.node for o in path.operations if isinstance(o.node.type, Float) and not o.node.type.is_literal]
    if len(path.operations) > MOST_OPERATIONS or not all(holds_format(DOUBLE, node.format) for node in floats):
        return []
    return _Writer(path).program()


def _literal(value: Value) -> Code:
    if isinstance(value, Fraction):
        return Code(python_fraction(value))
    if not isinstance(value, Datum):
        return Code(str(value) if isinstance(value, bool) else python_integer(value), value >= 0)
    if value.kind != "finite":
        return Code(f"{'-' * value.negative}math.{value.kind}", not value.negative)
    return Code(repr(copysign(value.value, -1 if value.negative else 1)), not value.negative)


class _Writer:
    def __init__(self, path: Path) -> None:
        self.path, self.values = path, path.values
        self.names = Names(_RESERVED)
        self.codes: dict[Expr, Code] = {}
        self.roundings = Roundings(self.values, self.names)
        self.body: list[str] = []

    def program(self) -> list[str]:
        for operation in self.path.operations:
            self._write(operation)
        self.body.append(f'print("{self.path.label}:", {self.codes[self.path.verdict].text})  # False')
        return self._preamble() + self.body

    def _write(self, operation: Operation) -> None:
        node, value = operation.node, operation.step.datum
        is_leaf = operation.op in ("var", "const")
        code = _literal(value) if is_leaf else None if operation.is_chosen else self._code(operation)
        if code is None:
            statement = self.path.found.statement
            text = ascii(to_text(node, statement.format, statement.environment))[1:-1]
            self.body.append(clipped(f"# {'chosen' if operation.is_chosen else 'given'}, not computed: {text}", WIDTH))
        elif not operation.name and (is_leaf or not operation.is_shown) and len(code.text) <= _LONGEST_INLINE:
            self.codes[node] = code
            return
        name = self.names.like(operation.name) if operation.name else self.names.fresh("t")
        self.body += python_assignment(name, (code or _literal(value)).text)
        self.codes[node] = Code(name)
        is_short = not isinstance(value, int) or value.bit_length() <= _LONGEST_PRINTED
        if operation.is_shown and not is_leaf and node.type != REAL and is_short:
            self.body.append(f'print("{name} =", {name})')

    def _operand(self, node: Expr) -> Code:
        """None stands for a branch that is not taken."""
        return self.codes.get(node) or (_literal(node.data) if node.op == "const" else Code("None"))

    def _code(self, operation: Operation) -> Code | None:
        """None if Python has no such operation."""
        op, node = operation.op, operation.node
        args = [self._operand(arg) for arg in operation.args if op not in ("and", "or") or arg in self.codes]
        if op in ROUNDING:
            return self.roundings.code(operation, args)
        if op in ("fneg", "fabs") and not node.format.has_negative_zero and not self.values[node].value:
            return None
        if op in ("floordiv", "mod", "div") and not self.values[operation.args[1]]:
            return None
        if op in _OPERATORS:
            return Code(f" {_OPERATORS[op]} ".join(arg.operand for arg in args), False)
        if op in _FUNCTIONS:
            return Code(f"{_FUNCTIONS[op]}({', '.join(arg.text for arg in args)})")
        if op in _TEMPLATES:
            return Code(_TEMPLATES[op].format(*(arg.operand for arg in args)), False)
        match op, args:
            case "flush", [a]:
                return Code(f"flushed({a.text}, {float(node.format.least_normal())!r})")
            case "wrap", [a]:
                return _wrapped(a, node.interval)
            case "from_bits", [a] if node.format == _BFLOAT:
                return Code(f"from_bits({a.operand} << 16, '>f')")
            case "bits", [a] if operation.args[0].format == _BFLOAT:
                return Code(f"bits({a.text}, '>f') >> 16", False)
            case "from_bits", [a] if node.format in _STRUCT_CODES:
                return Code(f"from_bits({a.text}, {_STRUCT_CODES[node.format]!r})")
            case "bits", [a] if operation.args[0].format in _STRUCT_CODES:
                return Code(f"bits({a.text}, {_STRUCT_CODES[operation.args[0].format]!r})")
        return self._of_finite_floats(operation, args)

    def _of_finite_floats(self, operation: Operation, args: list[Code]) -> Code | None:
        """Python's functions refuse infinities and NaNs."""
        op, node, value = operation.op, operation.node, operation.step.datum
        data = [self.values[arg] for arg in operation.args]
        if not all(isinstance(datum, Datum) and datum.kind == "finite" for datum in data):
            return None
        first = args[0].text
        if op == "to_real":
            return Code(f"F({first})")
        if op == "to_integer" and int(data[0].value) == value:
            return Code(f"int({first})")
        if op == "exponent" and data[0].value:
            return Code(f"math.frexp({first})[1] - 1", False)
        if not isinstance(value, Datum) or value.kind != "finite" or not node.format.has_ieee_specials:
            return None
        if op == "integral":
            return Code(f"math.copysign({MODES[node.data]}({first}), {first})")
        if op == "libm" and node.format == DOUBLE:
            return Code(f"math.{node.data.name}({', '.join(arg.text for arg in args)})")
        if op in ("fmod", "remainder"):
            return Code(f"math.{op}({first}, {args[1].text})")
        return Code(f"math.nextafter({first}, math.inf)") if op == "next_up" and node.format == DOUBLE else None

    def _preamble(self) -> list[str]:
        code = "\n".join(line for line in self.body if not line.startswith("#"))
        words = set(re.findall(r"[\w.]+", code))
        called = [source for name, source in HELPERS.items() if name in words]
        lines = [line for source in called for line in (*source.strip().split("\n"), "")]
        lines += self.roundings.format_lines()
        imports = [line for use, line in IMPORTS.items() if use in "\n".join([code, *lines])]
        return [*imports, *[""] * bool(imports), *lines]


def _wrapped(number: Code, interval: Integer) -> Code:
    modulus, offset = f"2**{(interval.high - interval.low).bit_length()}", python_integer(-interval.low)
    if not interval.low:
        return Code(f"{number.operand} % {modulus}", False)
    return Code(f"({number.operand} + {offset}) % {modulus} - {offset}", False)
