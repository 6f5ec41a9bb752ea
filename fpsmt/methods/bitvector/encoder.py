"""A goal as one QF_BV query."""

from __future__ import annotations

from dataclasses import replace
from functools import reduce
from typing import Any

from fpsmt import limits
from fpsmt.logic.circuit import Circuit
from fpsmt.logic.terms import Node
from fpsmt.methods.bitvector.arithmetic import Arithmetic, Number
from fpsmt.methods.bitvector.facts import Facts
from fpsmt.methods.bitvector.inputs import Inputs, Window, exponents_between, normal_mantissas
from fpsmt.methods.bitvector.parts import Part, compare_canonical, from_signed, signed_mantissa
from fpsmt.methods.bitvector.rounder import Rounder
from fpsmt.methods.bitvector.words import ONE, ZERO, Word, Words, constant
from fpsmt.numbers.format import Format
from fpsmt.numbers.rounding import NEAREST, Mode
from fpsmt.solvers.session import Formula


def _for_comparing(fmt: Format) -> Format:
    """A format with at least these values. Where it costs nothing, one in which no sum of them underflows."""
    deeper = fmt.E + 4 * fmt.p + 16  # past any shift that normalises such a sum
    if fmt.subnormals or deeper > limits.MAX_EXPONENT_BITS / fmt.radix.bit_length():
        return fmt
    return Format(radix=fmt.radix, Ni=fmt.Ni, Ns=fmt.Ns, E=deeper)


def _is_short(w: Words, a: Number, fmt: Format) -> bool:
    """Whether it is a value of the format with a digit to spare, as a product of narrower floats is."""
    part = a.single
    if part is None or a.radix != fmt.radix or not fmt.subnormals:
        return False
    has_room = part.magnitude.high * fmt.radix <= min(fmt.Ni, fmt.Ns)
    return has_room and w.less(part.exponent, constant(-fmt.E)) is w.false


class Query:
    """Satisfiable exactly if the goal is, by inputs within the window. Building it may raise `TooLarge`."""

    def __init__(self, facts: Facts, window: Window) -> None:
        self.w = Words()
        self.facts, self.script, self.arithmetic = facts, self.w.script, Arithmetic(self.w)
        self.inputs = Inputs(self.arithmetic, facts, window)
        self._rounders: dict[tuple[Number, Format, int], Rounder] = {}
        values: dict[Node, Any] = {}
        for node in facts.nodes:
            values[node] = self._encoded(node, [values[arg] for arg in node.args])
        self._formula = self.w.all(*self.w.constraints, values[facts.nodes[-1]])

    def write(self) -> None:
        """Put the query into its script. One assertion, so that a shared subterm is printed once."""
        self.script.add(self._formula)

    def _encoded(self, node: Node, args: list[Any]) -> Number | Formula:
        w, arithmetic = self.w, self.arithmetic
        match node.op:
            case "const":
                return arithmetic.constant(node.data, self.facts.radix)
            case "var":
                return self.inputs.declare(node)
            case "sqrt":  # its rounding takes the root
                return args[0]
            case "round":
                return self._round(node, *args)
            case "ulp":
                return self._ulp(args[0], node.data)
            case "representable":
                is_known = _is_short(w, args[0], node.data) or arithmetic.canonical(args[0], node.data)
                return w.true if is_known else self._rounder(args[0], node.data).exact
            case "floor":
                return arithmetic.floor(args[0])[0]
            case "circuit":
                return self._circuit(node.data, args)
            case "truth":
                return w.truth(node.data)
            case "lt" | "le" | "eq":
                less, equal = self._compare(node, *args)
                return {"lt": less, "le": w.any(less, equal), "eq": equal}[node.op]
            case "not":
                return w.not_(*args)
            case "and" | "or":
                return w.all(*args) if node.op == "and" else w.any(*args)
        return getattr(arithmetic, node.op)(*args)

    def _compare(self, node: Node, a: Number, b: Number) -> tuple[Formula, Formula]:
        """Whether a < b, and whether a == b."""
        if node.args[0].op == "floor" and node.args[0].args[0] is node.args[1]:  # a test for an integer needs no adder
            inexact = self.arithmetic.floor(b)[1]
            return inexact, self.w.not_(inexact)
        if found := self._compare_by_rounder(a, b, self.facts.rounded_to[node.args[0]]):
            return found
        if found := self._compare_by_rounder(b, a, self.facts.rounded_to[node.args[1]]):
            return self.w.not_(self.w.any(*found)), found[1]
        return self.arithmetic.compare(a, b)

    def _compare_by_rounder(self, a: Number, b: Number, formats: list[Format]) -> tuple[Formula, Formula] | None:
        """Compare a with a value of a format by a's neighbours there, which saves an adder and is often shared."""
        w = self.w
        if len(a.parts) == 2 and a.denominator == ONE:
            formats = [*formats, *(_for_comparing(part.format) for part in (*b.parts, *a.parts) if part.format)]
        for fmt in formats:
            if not self.arithmetic.canonical(a, fmt) and (known := self.arithmetic.canonical(b, fmt)):
                rounder = self._rounder(a, fmt)
                less, same = compare_canonical(w, rounder.truncated(), known)
                return w.any(less, w.all(same, w.not_(rounder.exact), rounder.mirrored)), w.all(same, rounder.exact)
        return None

    def _rounder(self, number: Number, fmt: Format, degree: int = 1) -> Rounder:
        key = (number, fmt, degree)
        if key not in self._rounders:
            self._rounders[key] = Rounder(self.w, self.arithmetic.in_radix(number, fmt.radix), fmt, degree)
        return self._rounders[key]

    def _rounded(self, number: Number, fmt: Format, mode: Mode, away: Formula, degree: int = 1) -> Part:
        known = self.arithmetic.canonical(number, fmt) if degree == 1 else None
        return known or self._rounder(number, fmt, degree).rounded(mode, away)

    def _round(self, node: Node, argument: Number, choice: Number | None = None) -> Number:
        w, (mode, fmt) = self.w, node.data
        if node.args[0].op != "sqrt" and _is_short(w, argument, fmt):
            return argument
        away = w.false if choice is None else w.not_(w.is_zero(choice.parts[0].magnitude))
        part = self._rounded(argument, fmt, mode, away, 2 if node.args[0].op == "sqrt" else 1)
        _, top = exponents_between(self.facts.sizes(node), fmt.radix, normal_mantissas(fmt))
        if top is not None:  # the goal bounds this result, most often by ruling out overflow
            top = max(top, -fmt.E)
            w.constraints.append(w.at_most(part.exponent, constant(top)))
            part = replace(part, exponent=w.within(part.exponent, -fmt.E, top))
        if mode in NEAREST and node.args[0].op != "sqrt" and self._adds_two_values(argument, fmt):
            rounder = self._rounder(argument, fmt)
            if rounder.keeps_every_digit:
                self.arithmetic.note_rounding(part, argument, lambda: rounder.error_of_sum(mode, away))
        return Number(fmt.radix, (part,))

    def _adds_two_values(self, a: Number, fmt: Format) -> bool:
        is_sum = a.radix == fmt.radix and len(a.parts) == 2 and a.denominator == ONE
        return is_sum and all(self.arithmetic.canonical(Number(a.radix, (part,)), fmt) for part in a.parts)

    def _ulp(self, number: Number, fmt: Format) -> Number:
        place = self._rounded(number, fmt, "rz", self.w.false)
        return Number(fmt.radix, (Part(self.w.false, ONE, place.exponent),))

    def _circuit(self, circuit: Circuit, args: list[Number]) -> Number:
        w, source = self.w, circuit.operand_format.unbounded
        operands = [self._rounded(arg, source, "rd", w.false) for arg in args]

        def product() -> Formula:
            (part,) = reduce(self.arithmetic.mul, [Number(2, (operand,)) for operand in operands]).parts
            return self._signed_bits(signed_mantissa(w, part))

        pairs = [(signed_mantissa(w, part), w.add(part.exponent, constant(source.p - 1))) for part in operands]
        outputs = circuit.encode(w.manager, [(self._signed_bits(n), self._signed_bits(e)) for n, e in pairs], product)
        mantissa, leading = (w.from_bits(term, signed=True) for term in outputs)
        if (fmt := circuit.result_format) is None:
            return Number(2, (from_signed(w, mantissa, ZERO),))
        mantissa = w.within(mantissa, -fmt.Ni, fmt.Ns)
        leading = w.within(w.ite(w.is_zero(mantissa), constant(fmt.emin), leading), fmt.emin, fmt.emax)
        return Number(2, (from_signed(w, mantissa, w.sub(leading, constant(fmt.p - 1)), fmt.unbounded),))

    def _signed_bits(self, word: Word) -> Formula:
        self.w.within(word, word.low, word.high)  # a circuit may do anything with an exponent, so it is not open
        return self.w.bits(word, word.width + (word.low >= 0))
