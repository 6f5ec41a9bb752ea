"""A number that is computed from some inputs: what `fpsmt bound` asks about."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction

from fpsmt.logic.terms import Claim, Term
from fpsmt.numbers.format import Format
from fpsmt.numbers.rounding import Mode


@dataclass(frozen=True, eq=False)
class Computation:
    """In exact terms, with each rounding written out. A square root may stand with no rounding."""

    name: str
    value: Term
    inputs: tuple[Term, ...] = ()  # the variables, in the order in which they were declared
    assumptions: tuple[Claim, ...] = ()
    format: Format | None = None  # of the value: what an ulp is one of
    reference: Term | None = None  # by default, the value with no rounding
    notes: tuple[str, ...] = ()  # how the source was understood, where a reader could expect otherwise
    on_machine: Callable[[Mapping[str, Fraction]], Fraction | None] | None = None  # the value, by another evaluator
    rounding: Mode = "rn"  # these two are for the scope: the terms have them built in
    flush: bool = False
