from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fpsmt.numbers.text import exact_text, short_text, split_power


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (Fraction(0), "0"),
        (Fraction(-3, 8), "-3/8"),
        (Fraction(1, 2**149), "2^-149"),
        (Fraction(-3 * 2**100), "-3*2^100"),
        (Fraction(-1, 10**95), "-10^-95"),
        (Fraction(1, 3 * 2**500), "1/3*2^-500"),
    ],
)
def test_short_text(value, text):
    assert short_text(value) == text


def test_exact_text_has_no_limit_on_digits():
    assert exact_text(Fraction(-1, 10**5000)) == "-1/1" + "0" * 5000


@given(st.fractions(max_denominator=1000).filter(bool), st.sampled_from([2, 3, 4, 6, 10]), st.integers(-60, 60))
def test_split_power(factor, radix, shift):
    value = factor * Fraction(radix) ** shift
    mantissa, exponent = split_power(value, radix)
    assert mantissa * Fraction(radix) ** exponent == value
    assert mantissa % radix != 0
    assert (mantissa.denominator == 1) == ((value * radix**200).denominator == 1)
