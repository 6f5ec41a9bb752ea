import math
import struct
from fractions import Fraction

import pytest

from fpsmt import Format, InputError
from fpsmt.numbers.layout import Content, ieee_layout, layout_of
from fpsmt.numbers.rounding import all_values
from fpsmt.numbers.small import SMALL

gfloat = pytest.importorskip("gfloat")
from gfloat import formats  # noqa: E402


def described(p, bias, infinite, top_nans, negative_zero):
    domain = gfloat.Domain.Extended if infinite else gfloat.Domain.Finite
    return gfloat.FormatInfo(
        "", 8, p, bias=bias, is_signed=True, domain=domain, has_nz=negative_zero, num_high_nans=top_nans,
        has_subnormals=True, is_twos_complement=False,
    )  # fmt: skip


ORACLES = {
    "e4m3": formats.format_info_ocp_e4m3,
    "e5m2": formats.format_info_ocp_e5m2,
    "float6_e2m3fn": formats.format_info_ocp_e2m3,
    "float6_e3m2fn": formats.format_info_ocp_e3m2,
    "e2m1": formats.format_info_ocp_e2m1,
    "float8_e8m0fnu": formats.format_info_ocp_e8m0,
    "float8_e4m3": described(4, 7, True, 7, True),
    "float8_e3m4": described(5, 3, True, 15, True),
    "float8_e4m3fnuz": described(4, 8, False, 0, False),
    "float8_e4m3b11fnuz": described(4, 11, False, 0, False),
    "float8_e5m2fnuz": described(3, 16, False, 0, False),
} | {
    (info := formats.format_info_p3109(k, p, signedness, domain)).name: info
    for k in (3, 4, 8)
    for signedness in gfloat.Signedness
    for p in range(1, k + (signedness == gfloat.Signedness.Unsigned))
    for domain in gfloat.Domain
}


def as_float(content):
    size = {"finite": abs(content.value), "inf": math.inf, "nan": math.nan}[content.kind]
    return math.copysign(size, -1 if content.negative else 1)


@pytest.mark.parametrize("name", ORACLES)
def test_every_pattern_means_what_gfloat_says(name):
    fmt, info = Format(name), ORACLES[name]
    layout = layout_of(fmt)
    expected = [gfloat.decode_float(info, bits).fval for bits in range(2**info.k)]
    contents = [layout.decode(bits) for bits in range(2**layout.width)]
    assert [repr(as_float(content)) for content in contents] == [repr(float(value)) for value in expected]
    for bits, content in enumerate(contents):
        assert layout.decode(layout.encode(content)) == content
        assert content.kind == "nan" or layout.encode(content) == bits
    assert all_values(fmt) == sorted({Fraction(value) for value in expected if math.isfinite(value)})
    specials = fmt.has_infinity, fmt.has_nan, fmt.has_negative_zero, fmt.has_zero, fmt.is_signed
    shown = {repr(float(value)) for value in expected}
    assert specials == ("inf" in shown, "nan" in shown, "-0.0" in shown, "0.0" in shown, info.is_signed)


def test_every_small_format_has_an_oracle():
    assert set(SMALL) <= {Format(name).name for name in ORACLES}


@pytest.mark.parametrize(
    ("name", "largest"), [("e4m3", 448), ("float8_e4m3", 240), ("e4m3fnuz", 240), ("e5m2fnuz", 57344), ("e3m4", 15.5)]
)
def test_largest_values(name, largest):
    assert Format(name).largest == largest


def test_special_values_tell_formats_apart():
    assert Format("float8_e4m3fnuz") != Format(p=4, emin=-7, emax=7)
    assert all_values(Format("float8_e4m3fnuz")) == all_values(Format(p=4, emin=-7, emax=7))
    assert Format("float8_e4m3") == Format(p=4, emin=-6, emax=7)


@pytest.mark.parametrize(("name", "code"), [("binary16", "e"), ("binary32", "f"), ("binary64", "d")])
@pytest.mark.parametrize("value", [0.0, -0.0, 1.5, -65504.0, 2.0**-24, -math.inf, math.nan])
def test_ieee_layouts_are_the_machines(name, code, value):
    layout, bits = layout_of(Format(name)), int.from_bytes(struct.pack(f">{code}", value), "big")
    assert repr(as_float(layout.decode(bits))) == repr(value)
    assert layout.encode(layout.decode(bits)) == bits


def test_binary80_stores_its_leading_bit():
    layout = layout_of(Format("binary80"))
    assert (layout.width, ieee_layout(15, 64).width) == (80, 79)
    assert layout.encode(Content("finite", False, Fraction(1))) == 0x3FFF_8000_0000_0000_0000
    assert layout.encode(Content("inf", True)) == 0xFFFF_8000_0000_0000_0000
    assert layout.encode(Content("nan")) == 0x7FFF_C000_0000_0000_0000
    assert layout.decode(0x3FFF_0000_0000_0000_0001).kind == "nan"
    assert layout.decode(0x0000_8000_0000_0000_0000).value == Format("binary80").least_normal()
    assert layout.decode(1).value == Format("binary80").eta


@pytest.mark.parametrize("name", ["decimal64", "c3x-single", "p=4,E=6", "p=4,emin=-7,emax=7", "p=any", "p=5,emin=none"])
def test_formats_with_no_layout(name):
    assert layout_of(Format(name)) is None


@pytest.mark.parametrize("name", ["p3109_k8p8se", "p3109_k2p1se", "p3109_k99p3se"])
def test_p3109_names_that_are_no_format(name):
    with pytest.raises(InputError, match="must be"):
        Format(name)
