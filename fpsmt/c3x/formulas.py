"""What each operation computes, in the ordinary vocabulary: for engines without bit-vectors, and as a second proof."""

from collections.abc import Sequence
from functools import cache
from typing import cast

from fpsmt.c3x.design import OPERATIONS, Design
from fpsmt.c3x.words import Layout, layout_of
from fpsmt.logic.domains import Floats
from fpsmt.logic.terms import Claim, Node, Term, Truth, as_term
from fpsmt.logic.vocabulary import floor, rd, rn, ro, ulp, where
from fpsmt.numbers.format import Format


@cache
def grid(layout: Layout) -> Format:
    """The layout's values, continued by subnormals and with no greatest exponent, so that rounding raises nothing."""
    return Format(p=layout.fraction_bits + 1, E=layout.format.E, twos=True)


def _tiny(value: Term, layout: Layout) -> Claim:
    threshold = layout.format.least_normal()
    return (-threshold <= value) & (value < threshold)


def _limits(layout: Layout) -> tuple[Term, Term]:
    return as_term(layout.value(layout.limit(True))), as_term(layout.value(layout.limit(False)))


def _saturated(value: Term, layout: Layout) -> Term:
    lowest, largest = _limits(layout)
    return where(largest < value, largest, where(value < lowest, lowest, value))


def _in_range(value: Term, layout: Layout) -> Term:
    return where(_tiny(value, layout), 0, _saturated(value, layout))


def _own_layout(value: Term) -> Layout | None:
    """A layout that plainly holds the value: that of a variable, or of a rounded result that was brought in range."""
    if value.op == "var":
        return layout_of(value.data.domain.format) if isinstance(value.data.domain, Floats) else None
    rounding: Node = value
    for _ in range(3):
        rounding = rounding.args[2] if rounding.op == "ite" else rounding
    if rounding.op != "round":
        return None
    fmt = rounding.data.format
    layout = Layout((-fmt.emin).bit_length() + 1, fmt.p - 1)
    is_result = min(layout) > 0 and fmt == grid(layout) and value is _in_range(cast(Term, rounding), layout)
    return layout if is_result else None


def _holds(layout: Layout, value: Term) -> bool:
    """A sufficient test, which spares the engines a rounding that changes nothing."""
    own = _own_layout(value)
    return own is not None and own.exponent_bits <= layout.exponent_bits and own.fraction_bits <= layout.fraction_bits


def loaded(value: Term, layout: Layout) -> Term:
    """The value of the word that stands for any number."""
    return value if _holds(layout, value) else _saturated(rd(value, layout.format.unbounded), layout)


def _aligned(value: Term, own_unit: Term, unit: Term, design: Design) -> Term:
    """What is left of the value once it is shifted from its own last place to a higher one."""
    shifted = floor(value / unit) * unit
    span = 2 << design.layout("extended").fraction_bits
    return where(span * own_unit <= unit, 0, shifted) if design.r1 == "ignore" else shifted


def _sum(a: Term, b: Term, subtract: bool, design: Design) -> Term:
    a_unit, b_unit = (ulp(operand, grid(design.layout("extended"))) for operand in (a, b))
    if subtract and design.r2 == "after":
        aligned = -_aligned(b, b_unit, a_unit, design)
    else:
        aligned = _aligned(-b if subtract else b, b_unit, a_unit, design)
    return where(a_unit < b_unit, _aligned(a, a_unit, b_unit, design) + (-b if subtract else b), a + aligned)


def _narrowed(a: Term, design: Design) -> Term:
    single = design.layout("single")
    return a if _holds(single, a) else rd(a, grid(single))


def _rounded(a: Term, design: Design) -> Term:
    single = grid(design.layout("single"))
    if design.ties == "even":
        return rn(a, single)
    return rd(a + (1 << design.guard_bits) // 2 * ulp(a, grid(design.layout("extended"))), single)


def _computed(design: Design, operation: str, a: Term, b: Term) -> tuple[Term, Term]:
    """The number that reaches the normaliser, and the same cut to a register, but not yet flushed or saturated."""
    extended = grid(design.layout("extended"))
    match operation:
        case "addf" | "subf":
            total = _sum(a, b, operation == "subf", design)
            return total, rd(total, extended)
        case "mpyf":
            product = _narrowed(a, design) * _narrowed(b, design)
            return product, (ro if design.product == "odd" else rd)(product, extended)
        case "rnd":
            value = _rounded(a, design)
        case "stf":
            value = _narrowed(a, design)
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
        return _in_range(raw, layout)
    lowest, largest = _limits(layout)
    tiny = _tiny(raw, layout)
    overflow = (raw < lowest) | (raw > largest)
    underflow = tiny if operation == "rnd" else tiny & (uncut != 0)
    zero = False if operation == "rnd" else tiny
    flags: dict[str, Truth] = {"C": False, "V": overflow, "Z": zero, "N": (raw < 0) & ~tiny, "UF": underflow}
    return where(flags[output.removeprefix("L")], 1, 0)
