"""Rounding a real twice, evaluated on tiny formats."""

from dataclasses import replace
from itertools import product

import pytest

from tests.support.hypotheses import statement_of
from tests.support.search import counterexample
from tests.support.theorems import assert_false_at, assert_true_at, each_instance

BITS = ["p=2,E=1", "p=3,E=0"]
PRECISION = ["p=2,E=1", "radix=3,p=2,E=0"]
TRUE = [
    ("double-rounding-error double-rounding-error-attained", BITS, {"k": 2}),
    ("double-rounding-faithful", PRECISION, {"k": 1, "d": 0}),
    ("rounding-chain-faithful", ["p=2,E=1"], {"n": 3, "k": 1}),
]
FALSE = [("double-rounding-nearest", "p=2,E=0", {"k": 1}), ("double-rounding-error-as-printed", "p=2,E=0", {"k": 3})]


def holds(statement):
    """Searched whole, as one direction of an equivalence is idle at any one format."""
    return counterexample(replace(statement, claim=~~statement.claim), binades=3) is None


@pytest.mark.parametrize(("name", "fmt", "parameters"), each_instance(TRUE))
def test_true_within_its_side_conditions(name, fmt, parameters):
    assert_true_at(name, fmt, parameters)


@pytest.mark.parametrize(("name", "fmt", "parameters"), FALSE)
def test_false_within_its_side_conditions(name, fmt, parameters):
    assert_false_at(name, fmt, parameters)


@pytest.mark.parametrize(("k", "d"), list(product(range(4), repeat=2)))
def test_normal_stays_normal_on_both_sides_of_its_condition(k, d):
    assert holds(statement_of("normal-stays-normal", "p=3,E=1", k=k, d=d))
