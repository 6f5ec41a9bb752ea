"""Does the TMS320C3x really return the exact Sterbenz difference?"""

from fractions import Fraction

from fpsmt import Claim, Format, all_of, c3x, implies, max, named, representable, theorem, ulp, where

from .c3x_support import (
    EXTENDED,
    SINGLE,
    SINGLES,
    WORDS,
    readings,
    underflows,
    unit,
    within_factor_two,
)
from .papers import SUB, TWOS, cite

SOURCE = cite(TWOS("§2.2"), SUB("§5.2"))
ONE_GUARD_BIT = {"at least 1 guard bit": lambda f, guard: guard >= 1}


def _sterbenz(f: Format, dp: c3x.Datapath) -> Claim:
    x, y = f.variables("x y")
    r = named("r", dp.rnd(named("d", dp.subf(x, y))))
    return implies(within_factor_two(x, y) & ~underflows(x - y, dp.single), r == x - y)


def _with_guard_bits(f: Format, guard: int, r1: str, r2: str) -> c3x.Datapath:
    """A datapath whose adder keeps that many bits beyond the format, even if the format is the chip's extended one."""
    return c3x.Datapath.for_format(f, fraction_bits=f.Ns.bit_length() - 1, guard_bits=guard, r1=r1, r2=r2)


@theorem(source=SOURCE, formats=readings(SINGLE), requires=SINGLES | ONE_GUARD_BIT)
def c3x_sterbenz_single(f: Format, guard: int = 8, r1: str = "shift", r2: str = "after") -> Claim:
    """SUBF, then RND, subtracts singles of either sign within a factor of two exactly, absent underflow."""
    return _sterbenz(f, unit(f, guard, r1, r2))


@theorem(source=SOURCE, formats=readings(SINGLE), requires=SINGLES | ONE_GUARD_BIT)
def c3x_sterbenz_underflow(f: Format, guard: int = 8, r1: str = "shift", r2: str = "after") -> Claim:
    """Under Sterbenz's condition, SUBF sets UF exactly when the difference is subnormal, and then returns 0."""
    dp = unit(f, guard, r1, r2)
    x, y = f.variables("x y")
    d, tiny = named("d", dp.subf(x, y)), named("subnormal", underflows(x - y, dp.single))
    return all_of(
        implies(within_factor_two(x, y) & tiny, (d == 0) & c3x.flag(d, "UF") & (dp.rnd(d) == 0)),
        implies(within_factor_two(x, y) & c3x.flag(d, "UF"), tiny),
    )


@theorem(source=cite(TWOS("§2.2 and §5"), SUB("§5.2")), formats=readings(SINGLE), requires=WORDS | ONE_GUARD_BIT)
def c3x_one_guard_bit(f: Format, guard: int = 1, r1: str = "shift", r2: str = "after") -> Claim:
    """One guard bit makes the Sterbenz difference exact. It is enough for Theorem 8 too: operands u and v that leave
    one bit of a register free, and are close enough for u - v to be a single, subtract exactly."""
    dp = unit(f, 8, r1, r2)
    wide = Format(
        p=max(dp.extended.p - guard, dp.single.p), emin=dp.single.emin, emax=dp.single.emax, twos=True, subnormals=False
    )
    u, v = wide.variables("u v")
    ratio = 1 + Fraction(dp.single.Ni + 1, wide.Ns + 1)
    close = ((u < 0) == (v < 0)) & (abs(v) <= ratio * abs(u)) & (abs(u) <= ratio * abs(v))
    two_formats = implies(close & ~underflows(u - v, dp.single), named("s", dp.rnd(dp.subf(u, v))) == u - v)
    return _sterbenz(f, _with_guard_bits(f, guard, r1, r2)) & two_formats


@theorem(source=SOURCE, formats=readings(SINGLE), expect="refuted", requires=WORDS)
def c3x_sterbenz_no_guard_bit(f: Format, r1: str = "shift", r2: str = "after") -> Claim:
    """An adder with no guard bit returns the exact Sterbenz difference, absent underflow."""
    return _sterbenz(f, _with_guard_bits(f, 0, r1, r2))


@theorem(source=SOURCE, formats=readings(EXTENDED), expect="refuted", requires=WORDS)
def c3x_sterbenz_extended(f: Format, guard: int = 8, r1: str = "shift", r2: str = "after") -> Claim:
    """SUBF subtracts extended operands within a factor of two exactly, absent underflow."""
    dp = unit(f, guard, r1, r2)
    x, y = dp.extended.variables("x y")
    return implies(within_factor_two(x, y) & ~underflows(x - y, dp.extended), named("d", dp.subf(x, y)) == x - y)


@theorem(source=SOURCE, formats=[EXTENDED], requires=WORDS)
def c3x_sterbenz_extended_loss(f: Format, guard: int = 8, r1: str = "shift", r2: str = "after") -> Claim:
    """Sterbenz fails on extended operands exactly when their exponents differ and the lower has an odd mantissa."""
    dp = unit(f, guard, r1, r2)
    register = dp.extended
    x, y = register.variables("x y")
    x_unit, y_unit = ulp(x, register), ulp(y, register)
    lower = named("lower", where(x_unit < y_unit, x, y))
    one_bit_fewer = Format(p=register.p - 1, E=register.E - 1, twos=True)
    bit_lost = named("bit_lost", (x_unit != y_unit) & ~representable(lower, one_bit_fewer))
    exact = named("d", dp.subf(x, y)) == x - y
    return implies(within_factor_two(x, y) & ~underflows(x - y, register), exact == ~bit_lost)
