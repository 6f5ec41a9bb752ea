"""The named formats against MPFR, `decimal` and gfloat. The parameters are restated here, from the standards."""

import decimal
import math
import random
from fractions import Fraction

import gfloat
import gfloat.formats
import gmpy2
import pytest

from fpsmt import Format
from fpsmt.numbers.names import NAMED
from fpsmt.numbers.rounding import Root, all_values, in_range, round_exactly
from tests.numbers.test_small_formats import ORACLES as SMALL_ORACLES

BINARY = {  # precision, least and greatest exponent of the leading digit
    "binary16": (11, -14, 15),
    "binary32": (24, -126, 127),
    "binary64": (53, -1022, 1023),
    "binary80": (64, -16382, 16383),
    "binary128": (113, -16382, 16383),
    "bfloat16": (8, -126, 127),
    "tf32": (11, -126, 127),
    "float8_e4m3fn": (4, -6, 8),
    "float8_e5m2": (3, -14, 15),
    "c3x-short": (12, -7, 7),
    "c3x-single": (24, -127, 127),
    "c3x-extended": (32, -127, 127),
}
DECIMAL = {"decimal32": (7, -95, 96), "decimal64": (16, -383, 384), "decimal128": (34, -6143, 6144)}
GFLOAT = {
    "binary16": gfloat.formats.format_info_binary16,
    "binary32": gfloat.formats.format_info_binary32,
    "bfloat16": gfloat.formats.format_info_bfloat16,
    "float8_e4m3fn": gfloat.formats.format_info_ocp_e4m3,
    "float8_e5m2": gfloat.formats.format_info_ocp_e5m2,
}
MPFR_MODES = {"rn": gmpy2.RoundToNearest, "ru": gmpy2.RoundUp, "rd": gmpy2.RoundDown, "rz": gmpy2.RoundToZero}
DECIMAL_MODES = {
    "rn": decimal.ROUND_HALF_EVEN,
    "ra": decimal.ROUND_HALF_UP,
    "ru": decimal.ROUND_CEILING,
    "rd": decimal.ROUND_FLOOR,
    "rz": decimal.ROUND_DOWN,
}
GFLOAT_MODES = {
    "rn": gfloat.RoundMode.TiesToEven,
    "ra": gfloat.RoundMode.TiesToAway,
    "ru": gfloat.RoundMode.TowardPositive,
    "rd": gfloat.RoundMode.TowardNegative,
    "rz": gfloat.RoundMode.TowardZero,
}


def samples(radix, p, emin, emax, count, subnormals=True):
    """Values, midpoints and points just beside them, most of them at the ends of a binade and of the range."""
    rng = random.Random(p)
    low, high = radix ** (p - 1), radix**p
    for _ in range(count):
        exponent = rng.choice([emin, emin, emin + 1, -1, 0, p, emax, rng.randint(emin, emax)])
        least = 0 if subnormals and exponent == emin else low + 1
        mantissa = rng.choice([least, least + 1, low + 1, high - 1, rng.randrange(least, high)])
        offset = Fraction(rng.choice([0, 0, 1, 2, 2, 3]), 4) + Fraction(rng.choice([-1, 0, 0, 1]), 2**20)
        yield rng.choice([-1, 1]) * (mantissa + offset) * Fraction(radix) ** (exponent - p + 1)


def test_every_named_format_has_an_oracle():
    assert {*BINARY, *DECIMAL, *(Format(name).name for name in SMALL_ORACLES)} >= {*NAMED}


@pytest.mark.parametrize("name", BINARY)
def test_against_mpfr(name):
    """MPFR has no two's complement, but above the least normal magnitude the C3x's values are the usual ones."""
    fmt, (p, emin, emax) = Format(name), BINARY[name]

    def mpfr(operation, operands, mode):
        exact = [gmpy2.mpfr(gmpy2.mpq(x), max(2, x.numerator.bit_length())) for x in operands]
        with gmpy2.context(precision=p, emin=emin - p + 2, emax=10**6, subnormalize=True, round=MPFR_MODES[mode]):
            return Fraction(*map(int, operation(*exact).as_integer_ratio()))

    for x in samples(2, p, emin, emax, 150, fmt.subnormals):
        expected = {mode: mpfr(gmpy2.div, x.as_integer_ratio(), mode) for mode in MPFR_MODES}
        down, up = expected["rd"], expected["ru"]
        expected["ra"] = max(down, up, key=abs) if 2 * x == down + up else expected["rn"]
        expected["ro"] = down if down == up or down / (up - down) % 2 else up
        assert {mode: round_exactly(x, fmt, mode).value for mode in expected} == expected
        for mode in MPFR_MODES:
            assert round_exactly(Root(abs(x)), fmt, mode).value == mpfr(gmpy2.sqrt, [abs(x)], mode), (x, mode)


@pytest.mark.parametrize("name", DECIMAL)
def test_against_decimal(name):
    fmt, (p, emin, emax) = Format(name), DECIMAL[name]
    for x in samples(10, p, emin, emax, 100):
        numerator, denominator = map(decimal.Decimal, x.as_integer_ratio())
        for mode, rounding in DECIMAL_MODES.items():
            context = decimal.Context(p, rounding, emin, 10**6)
            assert round_exactly(x, fmt, mode).value == Fraction(context.divide(numerator, denominator)), (x, mode)
        exact = decimal.Context(prec=200).divide(numerator, denominator).copy_abs()
        assert round_exactly(Root(abs(x)), fmt, "rn").value == Fraction(context.sqrt(exact))  # always to nearest even
    largest = decimal.Context(p, Emin=emin, Emax=emax).next_minus(decimal.Decimal("Infinity"))
    assert fmt.largest == -fmt.lowest == Fraction(largest)


@pytest.mark.parametrize("name", GFLOAT)
def test_against_gfloat(name):
    fmt, info = Format(name), GFLOAT[name]
    assert (fmt.lowest, fmt.eta, fmt.largest) == (info.min, info.smallest, info.max)
    for x in samples(2, *BINARY[name], 200):
        for mode, theirs in GFLOAT_MODES.items():
            value = round_exactly(x, fmt, mode).value
            if in_range(value, fmt):
                assert value == gfloat.round_float(info, float(x), theirs), (x, mode)
            elif mode == "rn":
                assert not math.isfinite(gfloat.round_float(info, float(x), theirs))


@pytest.mark.parametrize("name", ["float8_e4m3fn", "float8_e5m2"])
def test_every_code_of_the_eight_bit_formats(name):
    decoded = {gfloat.decode_float(GFLOAT[name], code).fval for code in range(256)}
    assert all_values(Format(name)) == sorted(filter(math.isfinite, decoded))


@pytest.mark.parametrize("name", [n for n in BINARY if n != "float8_e4m3fn"])
def test_the_ends_of_the_range(name):
    fmt, (p, _, emax) = Format(name), BINARY[name]
    assert fmt.largest == (2 - Fraction(2) ** (1 - p)) * 2**emax
    assert fmt.lowest == (-(2 ** (emax + 1)) if name.startswith("c3x") else -fmt.largest)
