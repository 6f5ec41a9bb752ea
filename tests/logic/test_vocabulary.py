import math
from bisect import bisect_left, bisect_right
from fractions import Fraction

import pytest

import fpsmt
from fpsmt import Format, ceil, faithful, finite, floor, flush, is_integer, nearest, pred, reals, succ, trunc, ulp
from fpsmt.logic.evaluator import evaluate
from fpsmt.logic.statement import Statement
from tests.support.tiny_formats import TINY_FORMATS, canonical_pairs, points

(x,) = reals("x")


def at(node, value):
    return evaluate(node, {"x": Fraction(value)})


@pytest.mark.parametrize("fmt", TINY_FORMATS, ids=str)
def test_neighbours_units_and_flushing_by_enumeration(fmt):
    pairs = canonical_pairs(fmt, 4)
    values = list(pairs)
    normals = [value for value, (n, _) in pairs.items() if not -fmt.Ni <= n * fmt.radix <= fmt.Ns]
    gap = max(v for v in normals if v < 0), min(v for v in normals if v > 0)
    terms = succ(x, fmt), pred(x, fmt), ulp(x, fmt), flush(x, fmt)
    for value in points(values[1:-1], 3):
        below, above = values[bisect_right(values, value) - 1], values[bisect_left(values, value)]
        assert [at(term, value) for term in terms] == [
            values[bisect_right(values, value)],
            values[bisect_left(values, value) - 1],
            Fraction(fmt.radix) ** pairs[min(below, above, key=abs)][1],
            0 if gap[0] < value < gap[1] else value,
        ], value


@pytest.mark.parametrize("value", [0.0, 1.0, -1.0, 0.1, 5e-324, -(2.0**-1022), 2.0**1023])
def test_binary64_agrees_with_the_math_module(value):
    assert at(succ(x, "double"), value) == math.nextafter(value, math.inf)
    assert at(pred(x, "double"), value) == math.nextafter(value, -math.inf)
    assert at(ulp(x, "double"), value) == math.ulp(value)


def test_the_end_of_the_range():
    half = Format("binary16")
    assert [at(finite(x, half), value) for value in (-65505, -65504, 65503, 65505)] == [False, True, True, False]
    assert [at(fpsmt.representable(x, f), 65536) for f in (half, half.unbounded)] == [False, True]
    assert at(finite(x, half.unbounded), 10**99) is True
    assert at(fpsmt.rn(x, half), 65519) == 65504
    assert at(fpsmt.rn(x, half), 65520).kind == at(succ(x, half), 65504).kind == "overflow"
    assert at(fpsmt.rz(x, half), 65536).kind == "overflow"


@pytest.mark.parametrize("value", [Fraction(n, 2) for n in range(-5, 6)], ids=str)
def test_exact_functions(value):
    terms = floor(x), ceil(x), trunc(x), is_integer(x), fpsmt.min(1, x, -x), fpsmt.max([x, 1]), x**5, x**0
    python = math.floor(value), math.ceil(value), math.trunc(value), value % 1 == 0, -abs(value), max(value, 1)
    assert [at(term, value) for term in terms] == [*python, value**5, 1]


def test_min_and_max_of_plain_numbers_are_plain():
    assert (fpsmt.min(3, 2), fpsmt.max([3, 2])) == (2, 3)


@pytest.mark.parametrize(
    ("relation", "value", "results"),
    [(nearest, 9, [8, 10]), (nearest, -9, [-8, -10]), (nearest, 9.5, [10, 10]), (faithful, 9.5, [8, 10])],
)
def test_a_relation_offers_its_choices(relation, value, results):
    term = relation(x, "p=3,E=0")
    (choice,) = Statement(term == 0).variables.keys() - {"x"}
    assert [evaluate(term, {"x": Fraction(value), choice: Fraction(c)}) for c in (0, 1)] == results
