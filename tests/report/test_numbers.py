import re
from decimal import Context, Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fpsmt.numbers.rounding import Root
from fpsmt.report.lines import Span, plain, wrapped
from fpsmt.report.numbers import decimal_text, exact_form, number_text

TWO = Fraction(2)


@pytest.mark.parametrize(
    ("value", "radix", "text"),
    [
        (Fraction(0), 2, "0"),
        (Fraction(-3, 2), 2, "-1.5"),
        (Fraction(1, 10), 2, "0.1"),
        (Fraction(1, 3), 2, "1/3 ~ 0.33333333333333333"),
        (1 + TWO**-8 + TWO**-24, 2, "1 + 2^-8 + 2^-24 = 1.003906309604644775390625"),
        (Fraction(3, 2) + TWO**-22, 2, "1.5 + 2^-22 = 1.5000002384185791015625"),
        (Fraction(218310569029240560), 2, "218310569029240560"),
        (TWO**54 - 4, 2, "2^54 - 4 = 18014398509481980"),
        (TWO**-1074, 2, "2^-1074 ~ 4.9406564584124654e-324"),
        (TWO**1024 - TWO**971, 2, "2^1024 - 2^971 ~ 1.7976931348623157e308"),
        (-(TWO**16383) + TWO**-16494, 2, "-2^16383 + 2^-16494 ~ -5.9486574767861588e4931"),
        (Fraction(9999999, 10**6), 10, "9.999999"),
        (10**6000 - Fraction(3, 10**6000), 10, "10^6000 - 3*10^-6000 ~ 1e6000"),
        (Fraction(5, 3**40), 3, "5*3^-40 ~ 4.1126316699849795e-19"),
        (Root(Fraction(9, 4)), 2, "1.5"),
        (Root(TWO), 2, "sqrt(2) ~ 1.4142135623730950488"),
    ],
)
def test_number_text(value, radix, text):
    assert number_text(value, radix) == text


@given(
    st.sampled_from([2, 3, 10]),
    st.lists(st.tuples(st.integers(-(10**9), 10**9), st.integers(-300, 300)), max_size=7),
    st.sampled_from([1, 1, 1, 7]),
)
def test_an_exact_form_has_the_value(radix, parts, divisor):
    value = sum((n * Fraction(radix) ** e for n, e in parts), Fraction(0)) / divisor
    expression = re.sub(r"[\d.]+", r"Fraction('\g<0>')", exact_form(value, radix)).replace("^", "**")
    assert eval(expression) == value


@given(st.fractions(), st.integers(-400, 400), st.integers(1, 30))
def test_leading_digits_against_decimal(fraction, exponent, digits):
    value, context = fraction * TWO**exponent, Context(prec=digits)
    text, exact = decimal_text(value, digits)
    assert Decimal(text) == context.divide(value.numerator, value.denominator)
    assert exact == (Fraction(text) == value)


def test_a_long_number_says_that_it_is_approximate():
    assert number_text(Fraction(3**500, 2**800), 2).startswith("about 0.00545")


def test_control_characters_are_spelled_out():
    assert plain([["a\x1b[2J", Span("\r\u202e[red]")]]) == "a\\x1b[2J\\r\\u202e[red]"


@given(st.text(alphabet="ab ", max_size=300), st.integers(0, 70))
def test_wrapping_fits_and_loses_nothing(text, margin):
    lines = plain(wrapped(text, "-" * margin)).split("\n")
    assert max(map(len, lines)) <= 80
    assert re.sub("[- ]", "", "".join(lines)) == text.replace(" ", "")
