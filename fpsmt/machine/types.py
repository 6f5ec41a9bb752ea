"""The types of machine values, and the small records that their operations carry."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from fpsmt.errors import InputError
from fpsmt.machine.data import Datum, is_datum_of
from fpsmt.numbers.format import Format
from fpsmt.numbers.rounding import IEEE_MODES, Mode


@dataclass(frozen=True)
class Float:
    """Every datum of a format. Its values are of class Datum."""

    format: Format
    is_literal: bool = False  # inf, nan or -0.0 as written: it takes the format of the float that it meets

    def __post_init__(self) -> None:
        fmt = self.format
        if fmt.is_open:
            raise InputError("machine arithmetic needs one precision, so p=any cannot go with it")
        if fmt.largest is None or not fmt.has_underflow:
            raise InputError(f"machine arithmetic needs a format with both emin and emax, and {fmt} lacks one")
        if not fmt.has_precision or not (fmt.subnormals or fmt.p == 1):
            raise InputError(
                f"machine arithmetic needs a sign-magnitude format with subnormals, and {fmt} is not one;"
                " to do without subnormals, use --flush"
            )

    def __contains__(self, value: object) -> bool:
        return isinstance(value, Datum) and is_datum_of(value, self.format)

    def __str__(self) -> str:
        return str(self.format)


@dataclass(frozen=True)
class Integer:
    """The integers from low to high, both included. Its values are of class int."""

    low: int
    high: int

    @staticmethod
    def of_width(width: int, signed: bool = False) -> Integer:
        return Integer(-(2 ** (width - 1)), 2 ** (width - 1) - 1) if signed else Integer(0, 2**width - 1)

    @property
    def width(self) -> int:
        """How many bits hold each value: in two's complement if one is negative."""
        if self.low >= 0:
            return max(self.high.bit_length(), 1)
        return max((~self.low).bit_length(), max(self.high, 0).bit_length()) + 1

    def holds(self, other: Integer) -> bool:
        return self.low <= other.low and other.high <= self.high

    def __contains__(self, value: object) -> bool:
        return type(value) is int and self.low <= value <= self.high

    def __str__(self) -> str:
        if self.width >= 8 and self == Integer.of_width(self.width, self.low < 0):
            return f"int{self.width}" if self.low < 0 else f"uint{self.width}"
        return f"{self.low}..{self.high}"


@dataclass(frozen=True)
class Real:
    """An exact number. Its values are of class Fraction."""

    def __contains__(self, value: object) -> bool:
        return isinstance(value, Fraction)

    def __str__(self) -> str:
        return "real"


@dataclass(frozen=True)
class Truth:
    """Its values are of class bool."""

    def __contains__(self, value: object) -> bool:
        return isinstance(value, bool)

    def __str__(self) -> str:
        return "bool"


Type = Float | Integer | Real | Truth
Value = Datum | int | Fraction | bool
REAL, TRUTH, BIT = Real(), Truth(), Integer(0, 1)


class Environment(NamedTuple):
    """How an operation rounds. With `flush`, subnormal operands and results are zeros (DAZ and FTZ of x86)."""

    mode: Mode = "rn"
    flush: bool = False

    @staticmethod
    def of(rounding: str, flush: bool) -> Environment:
        """From what a user wrote."""
        for mode in IEEE_MODES:
            if mode == rounding:
                return Environment(mode, bool(flush))
        raise InputError(f"machine arithmetic rounds in one of the modes {', '.join(IEEE_MODES)}, not {rounding!r:.40}")


DEFAULT = Environment()


class Place(NamedTuple):
    file: str
    line: int
    text: str = ""  # the source text there


class Step(NamedTuple):
    name: str
    place: Place | None = None


class Check(NamedTuple):
    reason: str  # what went wrong if the condition is false, such as "signed overflow"
    place: Place | None = None
