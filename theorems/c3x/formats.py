"""The values that the TMS320C3x holds: its widths, its exponent bounds, its opposites, and how near IEEE 754 it is."""

from fpsmt import Claim, Format, all_of, c3x, implies, is_integer, max, min, named, rd, representable, theorem, ulp

from ..helpers.chip import EXTENDED, SINGLE, SINGLES, WORDS, gradual, in_normal_range, rangeless, unit
from ..helpers.papers import SUB, TWOS, cite


def _adder_keeps(bits: int, f: Format, dp: c3x.Datapath) -> Claim:
    """Sums fit in that many bits; and where the spare ones cover the alignment, a sum is cut to no fewer."""
    x, y = f.variables("x y")
    spare_bits = bits - dp.single.p
    kept = rangeless(dp.single, more_bits=spare_bits)
    s = named("s", dp.addf(x, y))
    units = ulp(x, dp.single), ulp(y, dp.single)
    covered = named("covered", max(*units) <= kept.power(spare_bits) * min(*units))
    return representable(s, kept) & implies(covered & in_normal_range(x + y, dp.single), s == rd(x + y, kept))


@theorem(source=SUB("§5.2"), formats=[SINGLE], expect="refuted", requires=SINGLES)
def c3x_adder_width_as_printed(f: Format, bits: int = 30, guard: int = 8, r1: str = "shift") -> Claim:
    """The adder keeps 30 bits of a sum of singles."""
    return _adder_keeps(bits, f, unit(f, guard, r1))


@theorem(source=cite(TWOS("§2.2"), SUB("§5.2, repaired")), formats=[SINGLE], requires=SINGLES)
def c3x_adder_width(f: Format, guard: int = 8, r1: str = "shift") -> Claim:
    """The adder keeps 32 bits of a sum of singles, 8 more than a single has, and aligns by up to 8 places unharmed."""
    dp = unit(f, guard, r1)
    return _adder_keeps(dp.extended.p, f, dp)


def _small_results_have(Ei: int, f: Format) -> Claim:
    """Operands of one sign and exponent lose no bit in SUBF, so only the exponent range can spoil their difference."""
    dp = unit(f)
    x, y = f.variables("x y")
    normal_pairs = Format(p=f.p, E=Ei, twos=True, subnormals=False)
    aligned = named("aligned", ((x < 0) == (y < 0)) & (ulp(x) == ulp(y)))
    return implies(aligned, (named("d", dp.subf(x, y)) == x - y) == representable(x - y, normal_pairs))


@theorem(source=TWOS("§3.2"), formats=[SINGLE, EXTENDED], expect="refuted", requires=WORDS)
def c3x_exponent_bounds_as_printed(f: Format) -> Claim:
    """The chip's small results are the normal pairs with Ei = 148 in single precision, and Ei = 156 in extended."""
    return _small_results_have(Ei=156 if f == Format(EXTENDED) else 148, f=f)


@theorem(source=TWOS("§3.2, repaired"), formats=[SINGLE, EXTENDED], requires=WORDS)
def c3x_exponent_bounds(f: Format) -> Claim:
    """The chip's small results are the normal pairs with Ei = 150 in single precision, and Ei = 158 in extended."""
    emin = unit(f).single.emin  # -127 on the chip: the exponent of the leading bit, and Ei counts to the last
    return _small_results_have(Ei=(f.p - 1) - emin, f=f)


@theorem(source=cite(TWOS("§4.1"), SUB("§3.2")), formats=[SINGLE, EXTENDED], requires=WORDS)
def c3x_negation(f: Format) -> Claim:
    """NEGF fails on exactly two values: the lowest overflows, and the least positive one underflows."""
    dp = unit(f)
    (x,) = f.variables("x")
    assert dp.single.lowest is not None
    lowest, least = named("lowest", x == dp.single.lowest), named("least", x == dp.single.least_normal())
    r = named("r", dp.negf(x))
    return all_of(
        (r != -x) == (lowest | least),
        (r != -x) == ~representable(-x, dp.extended),
        c3x.flag(r, "V") == lowest,
        c3x.flag(r, "UF") == least,
    )


def _ieee_format_like(single: Format) -> Format:
    """binary32, or its miniature. IEEE 754 gives up the lowest binade for its subnormals."""
    if single == Format(SINGLE):
        return Format("binary32")
    return Format(p=single.p, emin=single.emin + 1, emax=single.emax)


@theorem(source=cite(TWOS("§5.3 and §6"), SUB("§5.2")), formats=[SINGLE], requires=SINGLES)
def c3x_almost_ieee(f: Format) -> Claim:
    """Only the C3x has -2^128 and the odd multiples of 2^-150 from -2^-126 to 2^-126. Only binary32 has the nonzero
    values from -2^-127 up to, but without, 2^-127. All other values are shared, under any reading."""
    single = unit(f).single
    assert single.lowest is not None
    ieee = _ieee_format_like(single)
    (x,), (y,) = f.variables("x"), ieee.variables("y")
    too_fine = (abs(x) < ieee.least_normal()) & ~is_integer(x / ieee.eta)
    too_small = (y != 0) & (-single.least_normal() <= y) & (y < single.least_normal())
    only_on_the_chip = ~representable(x, ieee) == ((x == single.lowest) | too_fine)
    only_in_ieee = ~representable(y, f) == too_small
    return only_on_the_chip & only_in_ieee


@theorem(source="TMS320C3x User's Guide, §5.3.6", formats=[SINGLE], requires=SINGLES)
def c3x_conversions(f: Format, guard: int = 8) -> Claim:
    """Widening a short or a single is exact, and storing a register as a single rounds down."""
    dp = unit(f, guard)
    (s,), (x,), (r,) = dp.short.variables("s"), f.variables("x"), dp.extended.variables("r")
    widened = all_of(dp.short_to_single(s) == s, dp.from_short(s) == s, dp.from_single(x) == x)
    return widened & (dp.stf(r) == rd(r, gradual(dp.single)))
