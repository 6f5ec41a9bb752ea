"""Pairs and exponents against plain integers."""

import operator
from fractions import Fraction
from itertools import product

import pytest

import fpsmt
from fpsmt import Format, InputError, bounded, canonical, exponents, normal, normalize, pair, pair_at, subnormal
from fpsmt.logic.evaluator import Evaluator, evaluate
from fpsmt.logic.statement import Statement
from tests.support.tiny_formats import TINY_FORMATS, canonical_pairs

F = Format(radix=3, p=2, E=1)


def inputs(fmt, **pairs):
    values = {f"{name}.n": Fraction(n) for name, (n, _) in pairs.items()}
    return values | {f"{name}.scale": fmt.power(e) for name, (_, e) in pairs.items()}


def check_pair(term, values, fmt, n, e):
    parts = term.mantissa, fmt.power(term.exponent), term.value
    assert [evaluate(part, values) for part in parts] == [n, fmt.power(e), n * fmt.power(e)]


@pytest.mark.parametrize("fmt", [fmt for fmt in TINY_FORMATS if fmt.subnormals], ids=str)
def test_kinds_of_pairs(fmt):
    (x,) = fpsmt.unbounded_pairs("x", fmt)
    least = canonical_pairs(fmt, 3)
    claims = [kind(x, fmt) for kind in (bounded, canonical, normal, subnormal)]
    for n, e in product(range(-fmt.Ni - 1, fmt.Ns + 2), range(-fmt.E - 1, -fmt.E + 3)):
        values, value = inputs(fmt, x=(n, e)), n * fmt.power(e)
        is_bounded, is_canonical = -fmt.Ni <= n <= fmt.Ns and e >= -fmt.E, least.get(value) == (n, e)
        has_room = -fmt.Ni <= n * fmt.radix <= fmt.Ns
        expected = [is_bounded, is_canonical, is_canonical and not has_room, is_canonical and has_room]
        assert [evaluate(claim, values) for claim in claims] == expected, (n, e)
        if is_bounded:
            check_pair(normalize(x, fmt), values, fmt, *least[value])


def test_operations_on_pairs():
    x, y = F.pairs("x y")
    for (m, d), (n, e) in product(product((-6, 0, 2), (-1, 0, 2)), repeat=2):
        values, low = inputs(F, x=(m, d), y=(n, e)), min(d, e)
        left, right = m * 3 ** (d - low), n * 3 ** (e - low)
        check_pair(fpsmt.fopp(x), values, F, -m, d)
        check_pair(fpsmt.fabs(x), values, F, abs(m), d)
        check_pair(fpsmt.fplus(x, y), values, F, left + right, low)
        check_pair(fpsmt.fminus(x, y), values, F, left - right, low)
        check_pair(fpsmt.fmult(x, y), values, F, m * n, d + e)
        check_pair(pair(x.mantissa + 1, y.exponent - 1, F), values, F, m + 1, e - 1)
        check_pair(fpsmt.where(x < y, x, y), values, F, *((m, d) if left < right else (n, e)))
        assert evaluate(fpsmt.same_pair(x, y), values) == ((m, d) == (n, e))
        moved = m * F.power(d - e)
        assert evaluate(bounded(pair_at(x, y.exponent, F), F), values) == (moved.denominator == 1 and abs(moved) <= 8)


def test_exponents_behave_as_integers():
    d, e = exponents("d e", F)
    formulas = [lambda d, e: 1 + d - e, lambda d, e: 2 - d * -3, lambda d, e: abs(-e), fpsmt.min, fpsmt.max]
    comparisons = [operator.lt, operator.le, operator.gt, operator.ge, operator.eq, operator.ne]
    for i, j in product(range(-2, 3), repeat=2):
        values = inputs(F, d=(0, i), e=(0, j))
        assert [evaluate(F.power(f(d, e)), values) for f in formulas] == [F.power(f(i, j)) for f in formulas]
        assert [evaluate(compare(d, e + 1), values) for compare in comparisons] == [c(i, j + 1) for c in comparisons]


@pytest.mark.parametrize(
    "mistake",
    [bool, lambda e: e * e, lambda e: e + 0.5, lambda e: 2**e, lambda e: e < exponents("b", Format("f16"))[0]],
)
def test_what_exponents_cannot_do(mistake):
    with pytest.raises(InputError):
        mistake(exponents("e", F)[0])


@pytest.mark.parametrize(
    ("name", "inside", "outside"), [("float8_e4m3fn", (14, 5), (15, 5)), ("p=3,E=0,subnormals=false", (1, 2), (1, 1))]
)
def test_a_pair_variable_stays_within_a_format_that_has_holes(name, inside, outside):
    fmt = Format(name)
    evaluator = Evaluator(Statement(fmt.pairs("x")[0].mantissa > 0))
    assert [evaluator(inputs(fmt, x=x)).status for x in (inside, outside)] == ["holds", "excluded"]
