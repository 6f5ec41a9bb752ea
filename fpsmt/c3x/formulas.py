"""What each operation computes, in the ordinary vocabulary: for engines without bit-vectors, and as a second proof."""

from collections.abc import Sequence
from functools import cache

from fpsmt.c3x.design import OPERATIONS, Design
from fpsmt.c3x.words import Layout, layout_of
from fpsmt.logic.domains import Floats
from fpsmt.logic.terms import Claim, Term, Truth, as_term
from fpsmt.logic.vocabulary import max, rd, rn, ro, ulp, where
from fpsmt.numbers.format import Format


@cache
def grid(layout: Layout, more_bits: int = 0) -> Format:
    """The layout's values, continued by subnormals and with no greatest exponent, so that rounding raises nothing."""
    return Format(p=layout.fraction_bits + 1 + more_bits, E=layout.format.E, twos=True)


def _tiny(value: Term, layout: Layout) -> Claim:
    threshold = layout.format.least_normal()
    return (-threshold <= value) & (value < threshold)


def _limits(layout: Layout) -> tuple[Term, Term]:
    return as_term(layout.value(layout.limit(True))), as_term(layout.value(layout.limit(False)))


def _saturated(value: Term, layout: Layout) -> Term:
    lowest, largest = _limits(layout)
    return where(value > largest, largest, where(value < lowest, lowest, value))


def loaded(value: Term, layout: Layout) -> Term:
    """The value of the word that stands for any number."""
    if value.op == "var" and isinstance(domain := value.data.domain, Floats):
        own = layout_of(domain.format)
        if own and own.exponent_bits <= layout.exponent_bits and own.fraction_bits <= layout.fraction_bits:
            return value
    return _saturated(rd(value, layout.format.unbounded), layout)


def _aligned(value: Term, own_unit: Term, unit: Term, design: Design) -> Term:
    """The value rounded down to a multiple of `unit`, the last place of the operand with the greater exponent."""
    register = design.layout("extended")
    span = 2 << register.fraction_bits  # abs(value) <= span * unit
    offset = 3 * span * unit  # moves the value to the binade in which a format of two more bits has that last place
    shifted = where(own_unit == unit, value, rd(value + offset, grid(register, 2)) - offset)
    return where(span * own_unit <= unit, 0, shifted) if design.r1 == "ignore" else shifted


def _sum(a: Term, b: Term, subtract: bool, design: Design) -> Term:
    units = [ulp(operand, grid(design.layout("extended"))) for operand in (a, b)]
    unit = max(*units)
    left = _aligned(a, units[0], unit, design)
    if subtract and design.r2 == "after":
        return left - _aligned(b, units[1], unit, design)
    return left + _aligned(-b if subtract else b, units[1], unit, design)


def _rounded(a: Term, design: Design) -> Term:
    single = grid(design.layout("single"))
    if design.ties == "even":
        return rn(a, single)
    return rd(a + (1 << design.guard_bits) // 2 * ulp(a, grid(design.layout("extended"))), single)


def _computed(design: Design, operation: str, a: Term, b: Term) -> tuple[Term, Term]:
    """The number that reaches the normaliser, and the same cut to a register, but not yet flushed or saturated."""
    single, extended = grid(design.layout("single")), grid(design.layout("extended"))
    match operation:
        case "addf" | "subf":
            total = _sum(a, b, operation == "subf", design)
            return total, rd(total, extended)
        case "mpyf":
            product = rd(a, single) * rd(b, single)
            return product, (ro if design.product == "odd" else rd)(product, extended)
        case "rnd":
            value = _rounded(a, design)
        case "stf":
            value = rd(a, single)
        case _:
            value = -a if operation == "negf" else abs(a) if operation == "absf" else a
    return value, value


def output_term(design: Design, operation: str, output: str, operands: Sequence[Term]) -> Term:
    """The result, or a flag as 0 or 1, for operands that are values of the operation's source layout."""
    signature, a = OPERATIONS[operation], operands[0]
    uncut, raw = _computed(design, operation, a, operands[-1])
    if signature.converts:
        return raw if output == "result" else as_term(0)
    layout = design.layout("single" if operation == "rnd" else "extended")
    if output == "result":
        return where(_tiny(raw, layout), 0, _saturated(raw, layout))
    lowest, largest = _limits(layout)
    tiny = _tiny(raw, layout)
    overflow = (raw < lowest) | (raw > largest)
    underflow = tiny if operation == "rnd" else tiny & (uncut != 0)
    zero = False if operation == "rnd" else tiny
    flags: dict[str, Truth] = {"C": False, "V": overflow, "Z": zero, "N": (raw < 0) & ~tiny, "UF": underflow}
    return where(flags[output.removeprefix("L")], 1, 0)
