"""The error-free transformations, evaluated on tiny formats."""

from fractions import Fraction
from random import Random

import pytest

from fpsmt import Format
from fpsmt.library import library_module
from fpsmt.logic.evaluator import evaluate
from tests.support.hypotheses import assert_hypotheses_matter, statement_of
from tests.support.search import counterexample
from tests.support.theorems import assert_holds_on_samples, assert_tells_apart, status_at


@pytest.mark.parametrize(
    ("name", "fmt", "binades", "parameters"),
    [
        ("fast-two-sum", "p=3,E=0", 7, {}),
        ("two-sum", "p=3,E=0", 7, {}),
        ("two-sum", "radix=3,p=2,E=0", 5, {}),
        ("two-product", "p=3,E=2", 3, {}),
        ("two-product", "radix=3,p=2,E=2", 3, {}),
        ("veltkamp-split", "p=7,E=0", 3, {}),
        ("veltkamp-split", "p=6,E=0", 3, {"s": 2}),
        ("veltkamp-split", "p=6,E=0", 3, {"s": 4}),
        ("veltkamp-split", "radix=3,p=4,E=0", 3, {}),
        ("dekker-product", "p=4,E=1", 2, {}),
        ("dekker-product", "p=5,E=0", 1, {}),
    ],
)
def test_exact_on_tiny_formats(name, fmt, binades, parameters):
    assert counterexample(statement_of(name, fmt, **parameters), binades) is None


@pytest.mark.parametrize(
    ("name", "fmt"), [("fast-two-sum", "p=3,E=0"), ("two-product", "p=3,E=2"), ("dekker-product", "p=4,E=2")]
)
def test_each_hypothesis_matters(name, fmt):
    assert_hypotheses_matter(statement_of(name, fmt), binades=5)


def test_fast_two_sum_fails_in_radix_10():
    assert counterexample(statement_of("fast-two-sum", "radix=10,p=2,E=0"), binades=1) is not None


@pytest.mark.parametrize("name", ["two_sum", "two_product", "dekker_product"])
def test_the_leading_part_is_the_machine_result_and_the_rest_is_exact(name):
    f, random = Format("binary64"), Random(1)
    parts = getattr(library_module("helpers.algorithms"), name)(*f.variables("x y"), f)
    for _ in range(50):
        x, y = random.uniform(-9, 9), random.uniform(-999, 999)
        leading, rest = (evaluate(part, {"x": Fraction(x), "y": Fraction(y)}) for part in parts)
        assert leading == (x + y if name == "two_sum" else x * y)
        assert leading + rest == (Fraction(x) + Fraction(y) if name == "two_sum" else Fraction(x) * Fraction(y))


@pytest.mark.parametrize("name", ["sum-of-three", "error-of-fma", "dekker-product-large"])
@pytest.mark.parametrize("p", [5, 6])
def test_exact_on_samples(name, p):
    assert_holds_on_samples(name, p)


def test_three_terms_need_the_rounding_to_odd():
    assert_tells_apart("sum-of-three", "sum-of-three-nearest", "binary64", {"a": 1, "b": 2**-53, "c": 2**-159})


def test_the_error_of_an_fma_can_need_both_floats():
    inputs = {"a": 1 + 2**-52, "x": 1 + 2**-52, "y": 2**60}
    assert_tells_apart("error-of-fma", "error-of-fma-one-float", "p=53,emin=none", inputs)


def test_dekkers_split_cannot_be_shorter():
    inputs = {"x.n": 0x1062B8ACA91679, "x.scale": 1, "y.n": 0x1FFFDEC3EE9AB6, "y.scale": 1}
    assert_tells_apart("dekker-product", "dekker-short-split", "binary64", inputs)


def test_dekkers_exponents_cannot_be_lower():
    inputs = {"x.n": 1, "x.scale": 2**-537, "y.n": 1, "y.scale": 2**-538}
    assert status_at("dekker-product", "binary64", inputs) == "idle"
    assert status_at("dekker-underflow", "binary64", inputs) == "fails"
