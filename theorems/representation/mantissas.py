"""Signed mantissas: sign-magnitude, two's complement, and the radix complements."""

from fpsmt import (
    Claim,
    Format,
    Term,
    all_of,
    constant,
    floor,
    implies,
    integers,
    is_integer,
    named,
    representable,
    succ,
    theorem,
    where,
)

from ..helpers.bounds import bounds_of, has_no_opposite_somewhere
from ..helpers.conditions import BINARY, Conditions
from ..helpers.derived import derived
from ..helpers.instances import ANY_P
from ..helpers.papers import PVS, SUB, TWOS, cite

TWO_DIGITS: Conditions = {"p >= 2": lambda f: f.p >= 2}


def twos_complement(s: Term, n: Term, p: int) -> Term:
    return n - s * constant(2**p)


def sign_magnitude(s: Term, n: Term) -> Term:
    return where(s == 1, -n, n)


def between(low: int | Term, value: Term, high: int | Term) -> Claim:
    return (low <= value) & (value <= high)


@theorem(source=TWOS("§2.1"), formats=["binary32", "binary64", ANY_P], requires=BINARY)
def mantissa_ranges(f: Format) -> Claim:
    """A sign bit s and p bits n give exactly the integers -2^p..2^p - 1 in two's complement, and the same without -2^p
    in sign-magnitude. The leading bit b0 marks the inner half of each range as not normalized."""
    (s,), (n, m) = integers("s", 0, 1), integers("n m")
    top, half = 2**f.p, 2 ** (f.p - 1)
    twos, signed = named("twos", twos_complement(s, n, f.p)), named("signed", sign_magnitude(s, n))
    b0 = named("b0", floor(n / half))
    ranges = all_of(
        between(-top, twos, top - 1),
        abs(signed) <= top - 1,
        (b0 == s) == between(-half, twos, half - 1),
        (b0 == 0) == (abs(signed) < half),
    )
    sign = named("sign", where(m < 0, 1, 0))
    bits = named("bits", where(m < 0, m + top, m))
    return all_of(
        implies(between(0, n, top - 1), ranges),
        implies(between(-top, m, top - 1), between(0, bits, top - 1) & (twos_complement(sign, bits, f.p) == m)),
        implies(abs(m) <= top - 1, sign_magnitude(sign, abs(m)) == m),
    )


@theorem(source=TWOS("§2.1"), formats=["binary32", "binary64", ANY_P], requires=BINARY)
def normalized_bit_test(f: Format) -> Claim:
    """The leading bit b0 differs from the sign (two's complement), or is 1 (sign-magnitude), exactly when twice the
    mantissa is out of range."""
    (s,), (n,) = integers("s", 0, 1), integers("n")
    top = 2**f.p
    twos, signed = named("twos", twos_complement(s, n, f.p)), named("signed", sign_magnitude(s, n))
    b0 = named("b0", floor(n / 2 ** (f.p - 1)))
    return implies(
        between(0, n, top - 1),
        all_of((b0 != s) == ~between(-top, 2 * twos, top - 1), (b0 == 1) == ~between(1 - top, 2 * signed, top - 1)),
    )


@theorem(source=cite(TWOS("§3.2"), PVS("§2.1")), formats=["binary64"])
def ieee_parameters(f: Format) -> Claim:
    """With an l-bit exponent field E = 2^(l-1) + p - 3, so (p, E) is (24, 149) in binary32 and (53, 1074) in binary64.
    The claim names its own formats."""
    two = constant(2)

    def parameters(name: str, field: int, p: int, E: int) -> Claim:
        return all_of(
            two ** (field - 1) + p - 3 == E,
            succ(1, name) == 1 + two ** (1 - p),
            succ(0, name) == Format(name).power(-E),
        )

    return parameters("binary32", 8, 24, 149) & parameters("binary64", 11, 53, 1074)


def sign_digit_bounds(f: Format) -> tuple[int, int]:
    """(Ni, Ns) when a leading digit of radix - 1 is read as -1."""
    return f.radix ** (f.p - 1), (f.radix - 1) * f.radix ** (f.p - 1) - 1


def restricted_bounds(f: Format) -> tuple[int, int]:
    """The same, when the only other leading digit is 0."""
    return f.radix ** (f.p - 1), f.radix ** (f.p - 1) - 1


def balanced_bounds(f: Format) -> tuple[int, int]:
    """Mantissas read modulo radix**p, with any odd one out on the negative side."""
    return f.radix**f.p // 2, (f.radix**f.p + 1) // 2 - 1


def with_bounds(f: Format, Ni: int, Ns: int) -> Format:
    return derived("the radix complement", f, Ni=Ni, Ns=Ns)


def opposites_exist(f: Format) -> Claim:
    (x,) = f.variables("x")
    return representable(-x, f)


@theorem(
    source=SUB("§3.3"),
    formats=["decimal64", "radix=3,p=2,E=0", "radix=16,p=6,E=70"],
    requires=TWO_DIGITS | {"a radix above 2": lambda f: f.radix > 2},
)
def radix_complement_sign_digit(f: Format) -> Claim:
    """With p digits, of which a leading radix - 1 stands for -1, Ns - Ni > 1 and some float has no opposite."""
    complement = with_bounds(f, *sign_digit_bounds(f))
    Ni, Ns = bounds_of(complement)
    return (Ns - Ni > 1) & has_no_opposite_somewhere(complement)


@theorem(source=SUB("§3.3"), formats=["binary32", "decimal64", "radix=3,p=9,E=20"], requires=TWO_DIGITS)
def radix_complement_restricted(f: Format) -> Claim:
    """With p digits, of which the leading one is 0 or stands for -1, every float has an opposite."""
    return opposites_exist(with_bounds(f, *restricted_bounds(f)))


@theorem(source=SUB("§3.3"), formats=["binary32", "decimal64", "radix=3,p=9,E=20"], requires=TWO_DIGITS)
def radix_complement_balanced(f: Format) -> Claim:
    """With p digits read modulo radix^p, Ni = Ns in an odd radix, and an even radix divides Ni = Ns + 1. Either way
    every float has an opposite."""
    complement = with_bounds(f, *balanced_bounds(f))
    Ni, Ns = bounds_of(complement)
    even_radix = is_integer(constant(f.radix) / 2)
    return where(even_radix, (Ni == Ns + 1) & is_integer(Ni / f.radix), Ni == Ns) & opposites_exist(complement)


@theorem(source=SUB("§3.3"), formats=["binary32", "binary64"], requires=BINARY)
def radix_complement_binary(f: Format) -> Claim:
    """In radix 2 the three conventions for a radix complement give the same Ni and the same Ns."""
    conventions = zip(sign_digit_bounds(f), restricted_bounds(f), balanced_bounds(f), strict=True)
    return all_of(*((constant(first) == second) & (constant(second) == third) for first, second, third in conventions))
