import struct
from fractions import Fraction
from random import Random

import gfloat
import pytest
from gfloat import formats

from fpsmt import Format
from fpsmt.report.bits import encoding


def word(value, name):
    return int(encoding(Fraction(value), Format(name)).hex, 16)


@pytest.mark.parametrize(("name", "code"), [("binary16", ">e"), ("binary32", ">f"), ("binary64", ">d")])
def test_against_the_machine(name, code):
    random, size = Random(0), struct.calcsize(code)
    for bits in [0, 1, *(random.getrandbits(8 * size) >> random.choice([0, 0, 12]) for _ in range(300))]:
        (value,) = struct.unpack(code, bits.to_bytes(size))
        if value - value == 0:
            assert word(value, name) == bits


@pytest.mark.parametrize(
    ("name", "oracle", "stride"),
    [
        ("float8_e4m3fn", formats.format_info_ocp_e4m3, 1),
        ("float8_e5m2", formats.format_info_ocp_e5m2, 1),
        ("float4_e2m1fn", formats.format_info_ocp_e2m1, 1),
        ("float6_e3m2fn", formats.format_info_ocp_e3m2, 1),
        ("float8_e8m0fnu", formats.format_info_ocp_e8m0, 1),
        ("bfloat16", formats.format_info_bfloat16, 61),
    ],
)
def test_against_gfloat(name, oracle, stride):
    for bits in range(1, 2**oracle.k, stride):
        value = gfloat.decode_float(oracle, bits).fval
        if value and value - value == 0:
            assert word(value, name) == bits


@pytest.mark.parametrize(
    ("name", "value", "text"),
    [
        ("binary80", 1, "0x3FFF8000000000000000"),
        ("binary80", -(Fraction(2) ** -16445), "0x80000000000000000001"),
        ("binary128", -2, "0xC" + "0" * 31),
        ("tf32", 1.5, "0x1FE00"),
        ("decimal32", 9999999 * 10**90, "0x77F8967F"),
        ("decimal32", Fraction(-1, 10**101), "0x80000001"),
        ("decimal32", 1234567, "0x3292D687"),
        ("decimal64", (10**16 - 1) * 10**369, "0x77FB86F26FC0FFFF"),
        pytest.param("decimal128", (10**34 - 1) * 10**6111, "0x5FFFED09BEAD87C0378D8E63FFFFFFFF", id="decimal128"),
        ("c3x-single", 0, "0x80000000"),
        ("c3x-single", -1, "0xFF800000"),
        ("c3x-short", 1.5, "0x0400"),
        ("c3x-extended", 2, "0x0100000000"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_known_words(name, value, text):
    assert encoding(Fraction(value), Format(name)).hex == text


@pytest.mark.parametrize("name", ["p=4,E=6", "p=24,E=149", "p=24,emin=-126,emax=127,subnormals=false"])
def test_other_formats_have_no_encoding(name):
    assert encoding(Fraction(1), Format(name)) is None
