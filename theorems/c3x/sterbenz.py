"""Does the TMS320C3x really return the exact Sterbenz difference?"""

from fractions import Fraction

from fpsmt import Claim, Format, all_of, c3x, implies, max, named, representable, theorem, ulp, where

from ..helpers.chip import EXTENDED, SINGLE, SINGLES, WORDS, readings, underflows, unit, within_factor_two
from ..helpers.papers import SUB, TWOS, cite, ours

SOURCE = cite(TWOS("§2.2"), SUB("§5.2"))
ONE_GUARD_BIT = {"at least 1 guard bit": lambda f, guard: guard >= 1}


def _sterbenz(f: Format, dp: c3x.Datapath) -> Claim:
    x, y = f.variables("x y")
    r = named("r", dp.rnd(named("d", dp.subf(x, y))))
    return implies(within_factor_two(x, y) & ~underflows(x - y, dp.single), r == x - y)


def _with_guard_bits(f: Format, guard: int, r1: str, r2: str) -> c3x.Datapath:
    """A datapath whose adder keeps that many bits beyond the format, even if the format is the chip's extended one."""
    significant_bits = f.Ns.bit_length()  # of which the first is implied
    return c3x.Datapath.for_format(f, fraction_bits=significant_bits - 1, guard_bits=guard, r1=r1, r2=r2)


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


def _theorem_8(dp: c3x.Datapath, free_bits: int) -> Claim:
    """Wide operands within a factor of 1 + gamma, whose difference is therefore a single, subtract exactly."""
    single = dp.single
    operand_bits = max(dp.extended.p - free_bits, single.p)
    wide = Format(p=operand_bits, emin=single.emin, emax=single.emax, twos=True, subnormals=False)
    u, v = wide.variables("u v")
    gamma = Fraction(single.Ni + 1, wide.Ns + 1)
    close = ((u < 0) == (v < 0)) & (abs(v) <= (1 + gamma) * abs(u)) & (abs(u) <= (1 + gamma) * abs(v))
    return implies(close & ~underflows(u - v, single), named("s", dp.rnd(dp.subf(u, v))) == u - v)


@theorem(source=cite(TWOS("§2.2 and §5"), SUB("§5.2")), formats=readings(SINGLE), requires=WORDS | ONE_GUARD_BIT)
def c3x_one_guard_bit(f: Format, guard: int = 1, r1: str = "shift", r2: str = "after") -> Claim:
    """One guard bit makes the Sterbenz difference exact. It is enough for Theorem 8 too: operands u and v that leave
    one bit of a register free, and are close enough for u - v to be a single, subtract exactly."""
    sterbenz = _sterbenz(f, _with_guard_bits(f, guard, r1, r2))
    return sterbenz & _theorem_8(unit(f, r1=r1, r2=r2), free_bits=guard)


@theorem(source=SOURCE, formats=readings(SINGLE), expect="refuted", requires=WORDS)
def c3x_sterbenz_no_guard_bit(f: Format, r1: str = "shift", r2: str = "after") -> Claim:
    """An adder with no guard bit returns the exact Sterbenz difference, absent underflow."""
    return _sterbenz(f, _with_guard_bits(f, guard=0, r1=r1, r2=r2))


@theorem(source=SOURCE, formats=readings(EXTENDED), expect="refuted", requires=WORDS)
def c3x_sterbenz_extended(f: Format, guard: int = 8, r1: str = "shift", r2: str = "after") -> Claim:
    """SUBF subtracts extended operands within a factor of two exactly, absent underflow."""
    dp = unit(f, guard, r1, r2)
    x, y = dp.extended.variables("x y")
    return implies(within_factor_two(x, y) & ~underflows(x - y, dp.extended), named("d", dp.subf(x, y)) == x - y)


@theorem(source=ours(SOURCE), formats=[EXTENDED], requires=WORDS)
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
