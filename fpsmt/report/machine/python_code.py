"""A machine counterexample as a Python program that computes in floats, with only the standard library."""

import keyword
import re
from fractions import Fraction
from math import copysign

from fpsmt.machine.build import holds_format
from fpsmt.machine.data import Datum, largest
from fpsmt.machine.printer import to_text
from fpsmt.machine.terms import ROUNDING, Expr
from fpsmt.machine.types import REAL, Float, Value
from fpsmt.numbers.format import Format
from fpsmt.prover.machine_counterexample import MachineCounterexample
from fpsmt.report.code import Names, python_assignment, python_fraction, python_integer
from fpsmt.report.lines import WIDTH, clipped
from fpsmt.report.machine.program import MOST_OPERATIONS, Code, Operation, Path
from fpsmt.report.machine.python_helpers import HELPERS, IMPORTS

_DOUBLE = Format("binary64")
_NARROWING = {_DOUBLE: "{}", Format("binary32"): "f32({})", Format("binary16"): "f16({})"}
_STRUCT_CODES = {_DOUBLE: ">d", Format("binary32"): ">f", Format("binary16"): ">e"}
_MODES = {"rn": "round", "ra": "away", "ru": "math.ceil", "rd": "math.floor", "rz": "math.trunc"}
_OPERATORS = {
    "fadd": "+",
    "fsub": "-",
    "fmul": "*",
    "fdiv": "/",
    "add": "+",
    "sub": "-",
    "mul": "*",
    "flt": "<",
    "fle": "<=",
    "feq": "==",
    "lt": "<",
    "le": "<=",
    "eq": "==",
    "gt": ">",
    "ge": ">=",
    "ne": "!=",
    "floordiv": "//",
    "mod": "%",
    "shl": "<<",
    "shr": ">>",
    "bitand": "&",
    "bitor": "|",
    "bitxor": "^",
    "iff": "==",
    "and": "and",
    "or": "or",
}
_FUNCTIONS = {
    **{name: f"math.{name}" for name in ("isnan", "isinf", "isfinite", "copysign", "floor")},
    **{name: name for name in ("signbit", "same", "fmin", "fmax", "abs")},
    "fabs": "abs",
}
_RESERVED = [
    *keyword.kwlist,
    *HELPERS,
    "F",
    "math",
    "struct",
    "ctypes",
    "abs",
    "int",
    "float",
    "round",
    "repr",
    "print",
]
_LONGEST_INLINE = 48
_LONGEST_PRINTED = 256  # bits


def python_program(found: MachineCounterexample) -> list[str]:
    """Its last line prints False. Nothing, unless binary64 holds each format."""
    path = Path(found)
    floats = [o.node for o in path.operations if isinstance(o.node.type, Float) and not o.node.type.is_literal]
    if len(path.operations) > MOST_OPERATIONS or not all(holds_format(_DOUBLE, node.format) for node in floats):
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
        self.formats: dict[Format, str] = {}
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
        op, node = operation.op, operation.node
        args = [self._operand(arg) for arg in operation.args]
        if op in ROUNDING:
            return self._rounding(operation, args)
        if op in ("fneg", "fabs") and not node.format.has_negative_zero and not self.values[node].value:
            return None
        if op in ("floordiv", "mod", "div") and not self.values[operation.args[1]]:
            return None
        if op in ("and", "or"):
            args = [code for code in args if code.text != "None"]
        if op in _OPERATORS:
            return Code(f" {_OPERATORS[op]} ".join(arg.operand for arg in args), False)
        if op in _FUNCTIONS:
            return Code(f"{_FUNCTIONS[op]}({', '.join(arg.text for arg in args)})")
        match op, args:
            case "fneg" | "neg", [a] if node.type == REAL or not isinstance(node.type, Float) or node.format.is_signed:
                return Code(f"-{a.operand}", False)
            case "not", [a]:
                return Code(f"not {a.operand}", False)
            case "implies", [a, b]:
                return Code(f"not {a.operand} or {b.operand}", False)
            case "ite", [test, a, b]:
                return Code(f"{a.operand} if {test.operand} else {b.operand}", False)
            case "div", [a, b]:
                return Code(f"F({a.text}) / {b.operand}", False)
            case "wrap", [a]:
                low, size = node.interval.low, node.interval.high - node.interval.low + 1
                modulus = f"2**{size.bit_length() - 1}"
                return Code(
                    f"({a.operand} - {low}) % {modulus} + {low}".replace("- -", "+ ").replace("+ -", "- ")
                    if low
                    else f"{a.operand} % {modulus}",
                    False,
                )
            case "from_bits", [a] if node.format in _STRUCT_CODES:
                return Code(f"from_bits({a.text}, {_STRUCT_CODES[node.format]!r})")
            case "bits", [a] if operation.args[0].format in _STRUCT_CODES:
                return Code(f"bits({a.text}, {_STRUCT_CODES[operation.args[0].format]!r})")
        return self._of_finite_floats(operation, args)

    def _of_finite_floats(self, operation: Operation, args: list[Code]) -> Code | None:
        """Python's functions refuse infinities and NaNs."""
        op, value = operation.op, operation.step.datum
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
        if not isinstance(value, Datum) or value.kind != "finite" or not _has_ieee_specials(operation.node.format):
            return None
        if op == "integral":
            return Code(f"math.copysign({_MODES[operation.node.data]}({first}), {first})")
        if op in ("fmod", "remainder"):
            return Code(f"math.{op}({first}, {args[1].text})")
        return (
            Code(f"math.nextafter({first}, math.inf)") if op == "next_up" and operation.node.format == _DOUBLE else None
        )

    def _rounding(self, operation: Operation, args: list[Code]) -> Code | None:
        step, fmt = operation.step, operation.node.format
        assert isinstance(step.datum, Datum)
        is_ordinary = step.event is None and bool(step.datum.value)
        if not is_ordinary and not (fmt.is_signed and (fmt.has_negative_zero or step.datum.value)):
            return None
        native = self._native(operation, args)
        if (
            step.exact is None
            or step.exact == 0
            or (operation.op == "fsqrt" and step.datum.is_zero and step.exact[0] == 0)
        ):
            keeps_its_sign = operation.node.data.mode != "rd" or operation.op not in ("fadd", "fsub", "fma")
            is_as_in_doubles = fmt.has_infinity or step.exact is not None or step.event == "invalid"
            return (
                Code(native, False) if native and is_as_in_doubles and (keeps_its_sign or step.exact is None) else None
            )
        is_direct = operation.op not in ("fma", "scale") and not (step.event == "overflow" and fmt.p == 11)
        if native and is_direct and fmt in _NARROWING and step.mode == "rn":
            code: Code | None = Code(_NARROWING[fmt].format(native), fmt != _DOUBLE)
        else:
            code = self._from_fractions(operation, args)
        return Code(f"math.copysign(0.0, {code.text})") if code and step.event == "flushed" else code

    def _native(self, operation: Operation, args: list[Code]) -> str | None:
        """The operation in binary64. Narrower formats have less than half its digits, so rounding twice is harmless."""
        first, *rest = (self.values[arg] for arg in operation.args)
        match operation.op, args:
            case "fdiv", [a, b] if rest[0].is_zero:
                return f"div({a.text}, {b.text})"
            case "fsqrt", [a]:
                return f"math.sqrt({a.text})" if not first.negative or first.is_zero else None
            case "convert", [a] if isinstance(first, Datum):
                return a.text
            case "convert", [a]:
                return f"float({a.text})" if first.denominator == 1 and abs(first) <= 2**53 else None
            case "scale", [a, n]:
                return f"math.ldexp({a.text}, {n.text})"
            case "fma", [a, b, c]:
                may_overflow = bool(first.value and rest[0].value) and rest[1].kind != "finite"
                return None if may_overflow else f"{a.operand} * {b.operand} + {c.operand}"
        return f"{args[0].operand} {_OPERATORS[operation.op]} {args[1].operand}"

    def _from_fractions(self, operation: Operation, args: list[Code]) -> Code | None:
        fmt, exact = operation.node.format, [f"F({arg.text})" for arg in args]
        match operation.op:
            case "fsqrt" if 2 * fmt.p + 2 > _DOUBLE.p:
                return None
            case "fsqrt":
                argument = f"F(math.sqrt({args[0].text}))"
            case "fma":
                argument = "{} * {} + {}".format(*exact)
            case "scale":
                argument = f"{exact[0]} * F(2)**{args[1].operand}"
            case op:
                argument = f" {_OPERATORS.get(op)} ".join(exact)
        if fmt not in self.formats:
            self.formats[fmt] = self.names.like("f" if "=" in fmt.name else fmt.name)
        mode = "" if operation.node.data.mode == "rn" else f", {_MODES[operation.node.data.mode]}"
        return Code(f"rounded({argument}, {self.formats[fmt]}{mode})")

    def _preamble(self) -> list[str]:
        code = "\n".join(line for line in self.body if not line.startswith("#"))
        lines = [
            line
            for name, source in HELPERS.items()
            if re.search(rf"(?<![\w.]){name}\b", code)
            for line in [*source.strip().split("\n"), ""]
        ]
        for fmt, name in self.formats.items():
            top = repr(float(largest(fmt)))
            overflow = "math.inf" if fmt.has_infinity else "math.nan" if fmt.has_nan else top
            lines.append(f"{name} = ({fmt.p}, {fmt.emin}, {top}, {overflow})")
        imports = [line for use, line in IMPORTS.items() if use in "\n".join([code, *lines])]
        return [*imports, *[""] * bool(imports), *lines]


def _has_ieee_specials(fmt: Format) -> bool:
    return fmt.has_infinity and fmt.has_negative_zero
