"""What each operation computes, in the ordinary vocabulary. Reproducers are written with these; no verdict is."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from fpsmt.c3x.design import OPERATIONS, Design
from fpsmt.c3x.words import Layout, layout_of
from fpsmt.logic.domains import Floats
from fpsmt.logic.terms import Claim, Term, Truth, as_term
from fpsmt.logic.vocabulary import floor, rd, rn, ro, ulp, where
from fpsmt.numbers.format import Format


@cache
def _grid(layout: Layout) -> Format:
    """The layout's values, continued by subnormals and with no greatest exponent, so that rounding raises nothing."""
    return Format(p=layout.fraction_bits + 1, E=layout.format.E, twos=True)


class _Outcome(NamedTuple):
    """A result before its range is dealt with. The uncut number decides that."""

    layout: Layout
    uncut: Term
    cut: Term
    is_zero: Claim

    @property
    def underflows(self) -> Claim:
        threshold = self.layout.format.least_normal()
        return (as_term(-threshold) <= self.uncut) & (self.uncut < threshold) & ~self.is_zero

    @property
    def overflows(self) -> tuple[Claim, Claim]:
        """Downward, and upward."""
        limit = 2 << self.layout.emax
        return self.uncut < -limit, as_term(limit) <= self.uncut

    @property
    def value(self) -> Term:
        lowest, largest = (self.layout.value(self.layout.limit(negative)) for negative in (True, False))
        downward, upward = self.overflows
        return where(self.underflows, 0, where(downward, lowest, where(upward, largest, self.cut)))


def _cut(layout: Layout, uncut: Term, cut: Term) -> _Outcome:
    return _Outcome(layout, uncut, cut, uncut == 0)


def _holds(layout: Layout, value: Term) -> bool:
    """Whether the value is a variable of that layout or a narrower one, which spares a reproducer a rounding."""
    is_float = value.op == "var" and isinstance(value.data.domain, Floats)
    own = layout_of(value.data.domain.format) if is_float else None
    return own is not None and own.exponent_bits <= layout.exponent_bits and own.fraction_bits <= layout.fraction_bits


def loaded(value: Term, layout: Layout) -> Term:
    """The value of the word that stands for any number."""
    if _holds(layout, value):
        return value
    lowest, largest = (layout.value(layout.limit(negative)) for negative in (True, False))
    return where(value < lowest, lowest, where(value > largest, largest, rd(value, layout.format.unbounded)))


def _last_place(value: Term, design: Design) -> Term:
    """In a register."""
    return ulp(value, _grid(design.layout("extended")))


def _aligned(value: Term, own_unit: Term, unit: Term, design: Design) -> Term:
    """What is left of the value once it is shifted from its own last place to a higher one."""
    shifted = floor(value / unit) * unit
    span = 2 << design.layout("extended").fraction_bits
    return where(span * own_unit <= unit, 0, shifted) if design.r1 == "ignore" else shifted


def _sum(a: Term, b: Term, subtract: bool, design: Design) -> Term:
    a_unit, b_unit = _last_place(a, design), _last_place(b, design)
    addend = -b if subtract else b
    if subtract and design.r2 == "after":
        aligned = -_aligned(b, b_unit, a_unit, design)
    else:
        aligned = _aligned(addend, b_unit, a_unit, design)
    return where(a_unit < b_unit, _aligned(a, a_unit, b_unit, design) + addend, a + aligned)


def _narrowed(a: Term, design: Design) -> Term:
    single = design.layout("single")
    return a if _holds(single, a) else rd(a, _grid(single))


def _outcome(design: Design, operation: str, a: Term, b: Term) -> _Outcome:
    single, register = design.layout("single"), design.layout("extended")
    match operation:
        case "addf" | "subf":
            total = _sum(a, b, operation == "subf", design)
            return _cut(register, total, rd(total, _grid(register)))
        case "mpyf":
            product = _narrowed(a, design) * _narrowed(b, design)
            return _cut(register, product, (ro if design.product == "odd" else rd)(product, _grid(register)))
        case "rnd":  # at the ends of the range a tie goes up to a power of two, under either rule
            raised = a + (1 << design.guard_bits) // 2 * _last_place(a, design)
            cut = rn(a, _grid(single)) if design.ties == "even" else rd(raised, _grid(single))
            return _Outcome(single, raised, cut, a == 0)
    exact = -a if operation == "negf" else abs(a)
    return _cut(register, exact, exact)


def output_term(design: Design, operation: str, output: str, operands: Sequence[Term]) -> Term:
    """The result, or a flag as 0 or 1, for operands that are values of the operation's source layout."""
    a = operands[0]
    if OPERATIONS[operation].converts:
        return as_term(0) if output != "result" else _narrowed(a, design) if operation == "stf" else a
    outcome = _outcome(design, operation, a, operands[-1])
    if output == "result":
        return outcome.value
    downward, upward = outcome.overflows
    gives_zero = outcome.underflows | outcome.is_zero
    flags: dict[str, Truth] = {
        "C": False,
        "V": downward | upward,
        "Z": False if operation == "rnd" else gives_zero,
        "N": (outcome.uncut < 0) & ~gives_zero,
        "UF": gives_zero if operation == "rnd" else outcome.underflows,
    }
    return where(flags[output.removeprefix("L")], 1, 0)
