"""Data as bit patterns."""

from fractions import Fraction

from fpsmt.errors import InputError
from fpsmt.machine.data import Datum, nan
from fpsmt.numbers.format import Format


def width_of(fmt: Format) -> int:
    if fmt.radix != 2 or fmt.emax is None or fmt.emin != 1 - fmt.emax or fmt.emax & (fmt.emax + 1):
        raise InputError(f"{fmt} has no bit layout")
    return fmt.emax.bit_length() + 1 + fmt.p


def to_bits(datum: Datum, fmt: Format) -> int:
    width = width_of(fmt)
    if datum.kind != "finite":
        return datum.negative << width - 1 | (2 ** (width - fmt.p) - 1) << fmt.p - 1 | datum.payload
    units = int(abs(datum.value) / fmt.eta)
    shift = max(units.bit_length() - fmt.p, 0)
    return datum.negative << width - 1 | (shift << fmt.p - 1) + (units >> shift)


def from_bits(pattern: int, fmt: Format) -> Datum:
    width = width_of(fmt)
    sign, rest = divmod(pattern, 2 ** (width - 1))
    field, fraction = divmod(rest, 2 ** (fmt.p - 1))
    if field == 2 ** (width - fmt.p) - 1:
        return nan(fmt, bool(sign), fraction) if fraction else Datum("inf", bool(sign))
    units = (fraction + 2 ** (fmt.p - 1)) << field - 1 if field else fraction
    return Datum("finite", bool(sign), Fraction(-units if sign else units) * fmt.eta)
