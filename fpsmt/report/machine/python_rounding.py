"""Python for an operation that rounds: in floats where Python has that arithmetic, else by way of a fraction."""

from fpsmt.machine.data import Datum, largest
from fpsmt.machine.evaluator import Values
from fpsmt.numbers.format import Format
from fpsmt.numbers.rounding import ZERO, Root
from fpsmt.report.code import Names
from fpsmt.report.machine.program import OPERATORS, Code, Operation

DOUBLE, SINGLE, HALF = Format("binary64"), Format("binary32"), Format("binary16")
MODES = {"rn": "round", "ra": "away", "ru": "math.ceil", "rd": "math.floor", "rz": "math.trunc"}
# These have less than half the digits of binary64, so rounding there first changes no result.
_NARROWING = {SINGLE: "f32", HALF: "f16"}


class Roundings:
    """Each method gives None where Python would not get the operation's value."""

    def __init__(self, values: Values, names: Names) -> None:
        self._values, self._names = values, names
        self._formats: dict[Format, str] = {}

    def code(self, operation: Operation, args: list[Code]) -> Code | None:
        step, fmt = operation.step, operation.node.format
        assert isinstance(step.datum, Datum)
        is_ordinary = step.event is None and bool(step.datum.value)
        has_such_a_result = fmt.is_signed and (fmt.has_negative_zero or bool(step.datum.value))
        if not is_ordinary and not has_such_a_result:
            return None
        if step.exact is None or step.exact in (ZERO, Root(ZERO)):
            return self._special(operation, args)
        code = self._in_hardware(operation, args) or self._from_fractions(operation, args)
        return Code(f"math.copysign(0.0, {code.text})") if code and step.event == "flushed" else code

    def format_lines(self) -> list[str]:
        """The definitions of the formats that the code has used."""
        lines = []
        for fmt, name in self._formats.items():
            top = repr(float(largest(fmt)))
            overflow = "math.inf" if fmt.has_infinity else "math.nan" if fmt.has_nan else top
            lines.append(f"{name} = ({fmt.p}, {fmt.emin}, {top}, {overflow})")
        return lines

    def _special(self, operation: Operation, args: list[Code]) -> Code | None:
        """Nothing is rounded: the result is an exact zero, or comes from the rules for infinities and NaNs."""
        step, node = operation.step, operation.node
        if step.exact is None:
            is_as_in_doubles = node.format.has_infinity or step.event == "invalid"
        else:  # rounding down, x - x is -0.0
            is_as_in_doubles = node.data.mode != "rd" or operation.op not in ("fadd", "fsub", "fma")
        return _narrowed(self._in_doubles(operation, args), node.format) if is_as_in_doubles else None

    def _in_hardware(self, operation: Operation, args: list[Code]) -> Code | None:
        step, fmt = operation.step, operation.node.format
        if step.mode != "rn" or operation.op in ("fma", "scale") or (fmt != DOUBLE and fmt not in _NARROWING):
            return None
        if fmt == HALF and step.event == "overflow":  # struct would raise an exception
            return None
        return _narrowed(self._in_doubles(operation, args), fmt)

    def _in_doubles(self, operation: Operation, args: list[Code]) -> Code | None:
        first, *rest = (self._values[arg] for arg in operation.args)
        match operation.op, args:
            case "fdiv", [a, b] if rest[0].is_zero:
                return Code(f"div({a.text}, {b.text})")
            case "fsqrt", [a]:
                return Code(f"sqrt({a.text})" if first.negative else f"math.sqrt({a.text})")
            case "convert", [a] if isinstance(first, Datum):
                return a
            case "convert", [a]:
                return Code(f"float({a.text})") if first.denominator == 1 and abs(first) <= 2**DOUBLE.p else None
            case "scale", [a, n]:
                return Code(f"math.ldexp({a.text}, {n.text})")
            case "fma", [a, b, c]:
                may_overflow = bool(first.value and rest[0].value) and rest[1].kind != "finite"
                return None if may_overflow else Code(f"{a.operand} * {b.operand} + {c.operand}", False)
        return Code(f"{args[0].operand} {OPERATORS[operation.op]} {args[1].operand}", False)

    def _from_fractions(self, operation: Operation, args: list[Code]) -> Code | None:
        fmt, mode = operation.node.format, operation.node.data.mode
        exact = [f"F({arg.text})" for arg in args]
        match operation.op:
            case "fsqrt" if 2 * fmt.p + 2 > DOUBLE.p:
                return None
            case "fsqrt":
                argument = f"F(math.sqrt({args[0].text}))"
            case "fma":
                argument = "{} * {} + {}".format(*exact)
            case "scale":
                argument = f"{exact[0]} * F(2)**{args[1].operand}"
            case "convert":
                argument = exact[0]
            case op:
                argument = f" {OPERATORS[op]} ".join(exact)
        if fmt not in self._formats:
            self._formats[fmt] = self._names.like("f" if "=" in fmt.name else fmt.name)
        return Code(f"rounded({argument}, {self._formats[fmt]}{'' if mode == 'rn' else ', ' + MODES[mode]})")


def _narrowed(code: Code | None, fmt: Format) -> Code | None:
    return Code(f"{_NARROWING[fmt]}({code.text})") if code and fmt in _NARROWING else code
