"""The parameters of a datapath, and the list of its operations and flags."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from fpsmt.c3x.words import Layout
from fpsmt.errors import InputError

FLAGS = ("C", "V", "Z", "N", "UF", "LV", "LUF")  # the status register, from bit 0
WIDTHS = {
    "exponent_bits": range(2, 17),
    "fraction_bits": range(1, 257),
    "guard_bits": range(257),
    "short_exponent_bits": range(2, 17),
    "short_fraction_bits": range(1, 257),
}
SWITCHES = {
    "r1": ("shift", "ignore"),
    "r2": ("after", "before"),
    "product": ("truncate", "odd"),
    "ties": ("up", "even"),
}
Size = Literal["short", "single", "extended"]


class Signature(NamedTuple):
    arity: int
    source: Size = "extended"
    target: Size = "extended"

    @property
    def converts(self) -> bool:
        """A conversion leaves the flags alone."""
        return self.source != self.target


OPERATIONS = {
    "addf": Signature(2),
    "subf": Signature(2),
    "mpyf": Signature(2),
    "rnd": Signature(1),
    "negf": Signature(1),
    "absf": Signature(1),
    "stf": Signature(1, target="single"),
    "from_single": Signature(1, source="single"),
    "from_short": Signature(1, source="short"),
    "short_to_single": Signature(1, source="short", target="single"),
}


@dataclass(frozen=True, kw_only=True)
class Design:
    """Field widths, the two open readings of the manual, and two changes to the chip. The defaults are the chip."""

    exponent_bits: int = 8
    fraction_bits: int = 23  # of a single
    guard_bits: int = 8  # what registers and the adder keep beyond a single
    short_exponent_bits: int = 4  # a short field is never wider than a single's
    short_fraction_bits: int = 11
    r1: str = "shift"  # an operand that is aligned past the whole mantissa: shift it all the same, or ignore it
    r2: str = "after"  # SUBF negates the subtrahend after the alignment, or before
    product: str = "truncate"  # or round it to odd
    ties: str = "up"  # of RND; or to even

    def __post_init__(self) -> None:
        for name, widths in WIDTHS.items():
            if type(getattr(self, name)) is not int or getattr(self, name) not in widths:
                raise InputError(f"a C3x datapath's {name} must be an integer from {widths[0]} to {widths[-1]}")
        for name, choices in SWITCHES.items():
            if getattr(self, name) not in choices:
                raise InputError(f"a C3x datapath's {name} must be {choices[0]!r} or {choices[1]!r}")

    def layout(self, size: Size) -> Layout:
        if size == "short":
            return Layout(
                min(self.short_exponent_bits, self.exponent_bits), min(self.short_fraction_bits, self.fraction_bits)
            )
        return Layout(self.exponent_bits, self.fraction_bits + (self.guard_bits if size == "extended" else 0))
