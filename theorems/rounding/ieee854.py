"""The link between pairs and the numbers of IEEE 854, which are digit vectors with a greatest exponent."""

from functools import reduce

from fpsmt import (
    Claim,
    Exponent,
    Format,
    Term,
    all_of,
    bounded,
    canonical,
    constant,
    exponents,
    floor,
    implies,
    integers,
    named,
    pair,
    rd,
    reals,
    representable,
    rn,
    ru,
    rz,
    theorem,
    where,
)

from ..helpers.conditions import PRECISION, Conditions
from ..helpers.definitions import Definition, Rounding, is_max, is_min, is_nearest_even, is_toward_zero
from ..helpers.instances import ANY_P, IEEE
from ..helpers.papers import PVS

_IEEE_854: Conditions = PRECISION | {
    "radix 2 or 10": lambda f: f.radix in (2, 10),
    "(emax - emin)/p > 5": lambda f: f.emax is None or f.emax - f.emin > 5 * f.p,
    "a full top binade": lambda f: f.emax is None or f.largest == f.Ns * f.power(f.emax + 1 - f.p),
}


class _Limits:
    """The limits of IEEE 854. For a format with no greatest exponent, Emax is a variable: any one will do."""

    def __init__(self, f: Format) -> None:
        self.emax: Exponent | int = exponents("Emax", f, low=f.emin)[0] if f.emax is None else f.emax
        self.limit = constant(f.power(self.emax + 1))
        self.top_ulp = constant(f.power(self.emax + 1 - f.p))
        self.max_pos = named("max_pos", self.limit - self.top_ulp)


def _significand(digits: list[Term], f: Format) -> Term:
    """The sum of digits[i] * radix^-i, by Horner's rule."""
    return reduce(lambda rest, digit: digit + rest / f.radix, reversed(digits))


def _ieee_to_float(f: Format) -> Claim:
    (sign,), (exponent,), limits = integers("sign", 0, 1), exponents("Exp", f, f.emin, f.emax), _Limits(f)
    digits = integers(" ".join(f"d{i}" for i in range(f.p)), 0, f.radix - 1)
    size = named("significand", _significand(list(digits), f))
    signed = where(sign == 1, -size, size)
    x = named("to_float", pair(signed * f.power(f.p - 1), exponent + 1 - f.p, f))
    return implies(
        exponent <= limits.emax, all_of(bounded(x, f), x == signed * f.power(exponent), abs(x) < limits.limit)
    )


def _float_to_ieee(f: Format) -> Claim:
    (x,), limits = f.unbounded.pairs("x"), _Limits(f)
    exponent = x.exponent + f.p - 1
    prefixes = [floor(f.power(i + 1 - f.p) * abs(x.mantissa)) for i in range(f.p)]
    digits = [named(f"digit{i}", prefix - f.radix * floor(prefix / f.radix)) for i, prefix in enumerate(prefixes)]
    size = named("digits_value", _significand(digits, f))
    return implies(
        all_of(canonical(x, f), abs(x) < limits.limit),
        all_of(
            exponent >= f.emin,
            exponent <= limits.emax,
            named("digits_in_range", all_of(*((digit >= 0) & (digit < f.radix) for digit in digits))),
            x == where(x.mantissa < 0, -size, size) * f.power(exponent),
        ),
    )


@theorem(source=PVS("§6", "IEEE_to_float", "float_to_IEEE"), formats=["binary32", "decimal64"], requires=_IEEE_854)
def ieee_conversion(f: Format) -> Claim:
    """A digit vector converts to a bounded pair, and a canonical pair in range to a digit vector, of equal value."""
    return _ieee_to_float(f) & _float_to_ieee(f)


@theorem(source=PVS("§6.1", "value_nonzero_bis"), formats=[*IEEE, ANY_P], requires=_IEEE_854)
def ieee_value_range(f: Format) -> Claim:
    """A non-zero pair below radix^(Emax+1) lies between the least and the greatest positive IEEE number."""
    (x,), limits = f.unbounded.pairs("x"), _Limits(f)
    return implies(
        all_of(abs(x) < limits.limit, x != 0),
        all_of(abs(x) >= f.power(f.emin + 1 - f.p), abs(x) <= limits.max_pos),
    )


@theorem(source=PVS("§6.1", "Sterbenz_bis"), formats=[*IEEE, ANY_P], requires=_IEEE_854)
def sterbenz_ieee(f: Format) -> Claim:
    """Two finite numbers within a factor of two of each other differ by a finite number, with no overflow."""
    x, y = f.variables("x y")
    return implies(all_of(y / 2 <= x, x <= 2 * y), representable(x - y, f))


def _is_ieee_rounding(r: Term, rounding: Rounding, definition: Definition, limits: _Limits, f: Format) -> Claim:
    """Rounding with no greatest exponent gives the finite number that the definition picks among finite numbers.

    The report leaves fp_round undefined; this is the standard's meaning, with no trap enabled.
    """
    (rival,) = f.variables("rival")
    c = named("c", rounding(r, f.unbounded))
    return all_of(representable(c, f), abs(c) <= limits.max_pos, definition(r, c, rival, f))


@theorem(source=PVS("§6.2", "Roundings_eq_1"), formats=[*IEEE, ANY_P], requires=_IEEE_854)
def ieee_round_down(f: Format) -> Claim:
    """Short of overflow, rounding down agrees with IEEE 854's."""
    (r,), limits = reals("r"), _Limits(f)
    return implies(all_of(-limits.max_pos <= r, r < limits.limit), _is_ieee_rounding(r, rd, is_min, limits, f))


@theorem(source=PVS("§6.2", "Roundings_eq_2"), formats=[*IEEE, ANY_P], requires=_IEEE_854)
def ieee_round_up(f: Format) -> Claim:
    """Short of overflow, rounding up agrees with IEEE 854's."""
    (r,), limits = reals("r"), _Limits(f)
    return implies(all_of(-limits.limit < r, r <= limits.max_pos), _is_ieee_rounding(r, ru, is_max, limits, f))


@theorem(source=PVS("§6.2, in the text"), formats=[*IEEE, ANY_P], requires=_IEEE_854)
def ieee854_toward_zero(f: Format) -> Claim:
    """Short of overflow, rounding toward zero agrees with IEEE 854's."""
    (r,), limits = reals("r"), _Limits(f)
    return implies(abs(r) < limits.limit, _is_ieee_rounding(r, rz, is_toward_zero, limits, f))


@theorem(source=PVS("§6.2", "Roundings_eq_3"), formats=IEEE, requires=_IEEE_854)
def ieee_round_nearest(f: Format) -> Claim:
    """Short of overflow, rounding to nearest even agrees with IEEE 854's."""
    (r,), limits = reals("r"), _Limits(f)
    return implies(abs(r) < limits.limit - limits.top_ulp / 2, _is_ieee_rounding(r, rn, is_nearest_even, limits, f))
