"""A counterexample as a Python program that needs only the standard library."""

import keyword
from fractions import Fraction
from typing import Any

from fpsmt.graph.vertices import AND, ATOM, COMPARISON, IMPLIES, NOT, OR, PRODUCT, SUM, UNARY
from fpsmt.graph.walks import bare, postorder, replaced
from fpsmt.logic.statement import Statement
from fpsmt.logic.terms import Node, Term, make
from fpsmt.numbers.format import Format
from fpsmt.numbers.rounding import RELATIONS, round_exactly
from fpsmt.prover.result import Counterexample
from fpsmt.prover.steps import taken_nodes
from fpsmt.report.code import Names, folded, python_assignment, python_fraction
from fpsmt.report.failure import radix_of, reasons, sides
from fpsmt.report.lines import WIDTH
from fpsmt.report.numbers import sum_text, summands
from fpsmt.report.python_helpers import GENERAL, SHARED, USUAL, without_underflow

Code = tuple[str, int]  # an expression, and how tightly it binds
_INFIX = {"add": ("+", SUM), "sub": ("-", SUM), "mul": ("*", PRODUCT), "div": ("/", PRODUCT), "and": ("and", AND)}
_INFIX |= {"or": ("or", OR), "lt": ("<", COMPARISON), "le": ("<=", COMPARISON), "eq": ("==", COMPARISON)}
_RESERVED = [*keyword.kwlist, *GENERAL, *SHARED, "F", "math", "abs", "int", "min", "round", "print"]
_LONGEST_INLINE = 56
_PRINTABLE_BITS = 200


def python_program(counterexample: Counterexample) -> list[str]:
    """Its last line prints False. It follows the branches that this input takes."""
    return _Writer(_without_circuits(counterexample)).program()


def _without_circuits(counterexample: Counterexample) -> Counterexample:
    """Each hardware operation written out in ordinary arithmetic."""
    statement = counterexample.statement
    if all(node.op != "circuit" for node in statement.nodes):
        return counterexample
    plain: dict[Node, Any] = replaced(
        [*statement.assumptions, statement.claim],
        lambda node, args: node.data.as_term(args) if node.op == "circuit" else make(node.op, *args, data=node.data),
    )
    assumptions = tuple(plain[assumption] for assumption in statement.assumptions)
    return Counterexample(Statement(plain[statement.claim], assumptions, statement.format), counterexample.assignment)


def _literal(value: Fraction, radix: int) -> Code:
    if value.numerator.bit_length() + value.denominator.bit_length() <= 64:
        return python_fraction(value), ATOM
    parts = summands(value, radix)
    return sum_text(parts, radix, _scaled), SUM if len(parts) > 1 else PRODUCT


def _scaled(mantissa: Fraction, exponent: int, radix: int) -> str:
    if not exponent:
        return python_fraction(mantissa)
    power = f"F({radix})**{exponent}"
    return power if mantissa == 1 else f"{python_fraction(mantissa)} * {power}"


class _Writer:
    def __init__(self, counterexample: Counterexample) -> None:
        self.counterexample = counterexample
        self.values: dict[Node, Any] = counterexample.evaluation.values
        self.radix = radix_of(counterexample)
        self.names = Names(_RESERVED)
        self.codes: dict[Node, Code] = {}
        self.formats: dict[Format, str] = {}
        self.helpers: set[str] = set()
        self.body: list[str] = []

    def program(self) -> list[str]:
        raised = self.counterexample.evaluation.exception
        target = raised.node if raised else self.counterexample.statement.claim
        taken = taken_nodes(self.counterexample.statement, self.values)
        reached = set(taken)
        needed = set(postorder([target], lambda node: [arg for arg in node.args if arg in reached]))
        nodes = [node for node in taken if node in needed]
        inputs = (node for node in nodes if node.op == "var" and not node.data.is_choice)
        for node in sorted(inputs, key=lambda node: node.data.name):
            self._assign(node, self.names.like(node.data.name), _literal(self.values[node], self.radix)[0])
        named = {bare(node) for node in nodes if node.op == "named"}
        for node in nodes:
            if node.op != "var" and not (raised and node is target and node.op != "round"):
                self._write(node, node in named)
        self._exception(target) if raised else self._verdict(target)
        return self._preamble() + self.body

    def _write(self, node: Node, will_be_named: bool) -> None:
        text, _ = self.codes[node] = self._code(node)
        if node.op == "named" and bare(node).op != "sqrt":
            self._assign(node, self.names.like(node.data), text)
            self.codes[bare(node)] = self.codes[node]
        elif not will_be_named and node.op != "sqrt" and (node.op == "round" or len(text) > _LONGEST_INLINE):
            self._assign(node, self.names.fresh("t"), text)

    def _assign(self, node: Node, name: str, text: str) -> None:
        self.body += python_assignment(name, text)
        self.codes[node] = name, ATOM

    def _operand(self, node: Node, binding: int = IMPLIES) -> str:
        text, precedence = self.codes.get(node, ("None", ATOM))  # None: on a branch that is not taken
        return text if precedence >= binding else f"({text})"

    def _code(self, node: Node) -> Code:
        op, args = node.op, node.args
        if op in _INFIX:
            sign, precedence = _INFIX[op]
            parts = [self._operand(arg, precedence + bool(i)) for i, arg in enumerate(args) if arg in self.codes]
            return f" {sign} ".join(parts), precedence
        match op:
            case "const":
                return _literal(self.values[node], self.radix)
            case "truth":
                return str(node.data), ATOM
            case "neg":
                return f"-{self._operand(args[0], ATOM)}", UNARY
            case "not":
                return f"not {self._operand(args[0], ATOM)}", NOT
            case "implies":
                return f"not {self._operand(args[0], ATOM)} or {self._operand(args[1], OR)}", OR
            case "ite":
                return "({1} if {0} else {2})".format(*map(self._operand, args)), ATOM
            case "abs" | "floor":
                return self._call(op, self._operand(args[0])), ATOM
            case "ulp" if not self.values[node]:  # of zero, with no least exponent
                return "F(0)", ATOM
            case "ulp":
                return self._call(op, self._operand(args[0]), node.data), ATOM
            case "round":
                return self._rounding(node), ATOM
            case "representable":
                value = self._operand(args[0], SUM)
                tests = [f"{self._call('rd', value, node.data)} == {value}", *self._range_test(args[0], node.data)]
                return " and ".join(tests), AND
        return self.codes[args[0]]  # a name, a notation, or a root, which its rounding takes

    def _call(self, function: str, argument: str, fmt: Format | None = None) -> str:
        self.helpers.add(function)
        if fmt and fmt not in self.formats:
            self.formats[fmt] = self.names.like("f" if "=" in fmt.name else fmt.name)
        return f"{function}({argument}{f', {self.formats[fmt]}' if fmt else ''})"

    def _rounding(self, node: Node) -> str:
        mode, fmt = node.data
        exact, *choice = (self.values[arg] for arg in node.args)
        if mode in RELATIONS:
            rounding = round_exactly(exact, fmt, mode, choice == [1])
            mode = "rn" if mode == "nearest" and not rounding.tie else "ru" if rounding.direction == "up" else "rd"
        argument = self._operand(node.args[0])
        return self._call(mode, self._call("sqrt", argument, fmt) if bare(node.args[0]).op == "sqrt" else argument, fmt)

    def _range_test(self, node: Node, fmt: Format) -> list[str]:
        if fmt.lowest is None or fmt.largest is None:
            return []
        largest = _literal(fmt.largest, fmt.radix)[0]
        if fmt.lowest == -fmt.largest:
            return [f"abs({self._operand(node)}) <= {largest}"]
        return [f"{_literal(fmt.lowest, fmt.radix)[0]} <= {self._operand(node)} <= {largest}"]

    def _print(self, label: str, expression: str, comment: str = "") -> None:
        self.body += folded(f'print("{label}:", {expression})', "      ")
        if comment and len(self.body[-1]) + len(comment) + 4 <= WIDTH:
            self.body[-1] += f"  # {comment}"

    def _verdict(self, claim: Node) -> None:
        terms = next(filter(None, map(sides, reasons(self.counterexample))), ())
        if all(self._is_printable(term) for term in terms):
            for label, term in zip(("left", "right"), terms, strict=False):
                self._print(label, self._operand(term))
        self._print("holds", self._operand(claim), "False")

    def _is_printable(self, node: Node) -> bool:
        value = self.values.get(node)
        if not (isinstance(node, Term) and node in self.codes and isinstance(value, Fraction)):
            return False
        return max(value.numerator.bit_length(), value.denominator.bit_length()) <= _PRINTABLE_BITS

    def _exception(self, node: Node) -> None:
        if node.op == "round":
            self._print("in range", self._range_test(node, node.data.format)[0], "False")
        elif node.op == "div":
            self._print("nonzero divisor", f"{self._operand(node.args[1])} != 0", "False")
        else:
            self._print("real root", f"{self._operand(node.args[0])} >= 0", "False")

    def _preamble(self) -> list[str]:
        usual = all(fmt.has_precision and fmt.subnormals for fmt in self.formats)
        wanted = self.helpers | ({"ulp"} if self.formats else set())
        wanted |= {"pick"} if self.helpers - {"ulp", "abs", *SHARED} else set()
        lines = ["import math"] * ("sqrt" in wanted) + ["from fractions import Fraction as F", ""]
        helpers = USUAL if usual else GENERAL
        if not all(fmt.has_underflow for fmt in self.formats):
            helpers = without_underflow(helpers)
        for name, source in (helpers | SHARED).items():
            if name in wanted:
                lines += [*source.strip().split("\n"), ""]
        for fmt, name in self.formats.items():
            fields: dict[str, object]
            fields = {"p": fmt.p} if usual else {"Ni": fmt.Ni, "Ns": fmt.Ns, "subnormals": fmt.subnormals}
            fields = {"radix": fmt.radix, **fields, "E": fmt.E if fmt.has_underflow else None}
            line = f"{name} = ({', '.join(map(str, fields.values()))})"
            commented = f"{line}  # {', '.join(fields)}"
            lines += [commented] if len(commented) <= WIDTH else folded(line, "    ")
        return lines
