"""Rounding to odd and its two algorithms, evaluated on tiny formats."""

import pytest

from tests.support.hypotheses import statement_of
from tests.support.search import counterexample
from tests.support.theorems import assert_false_at, assert_true_at, each_instance

BITS = ["p=2,E=1", "p=3,E=0"]
TRUE = [
    ("odd-rounding-mode", ["p=2,E=1"], {}),
    ("odd-unique odd-symmetric odd-even-only-if-exact odd-by-sticky-or odd-by-sticky-append", BITS, {}),
    ("odd-double-rounding odd-midpoint-even odd-double-rounding-twos odd-double-rounding-any-mode", BITS, {}),
    ("odd-double-rounding-overflow", ["p=2,E=0", "p=3,emin=0,emax=1"], {}),
    ("odd-multi-precision", ["p=4,E=0"], {}),
    ("odd-multi-precision", ["p=4,E=0"], {"d": 4, "shrink": 1}),
    ("odd-multi-precision", ["p=4,E=0"], {"shrink": -1}),
    ("odd-any-rounding", BITS, {}),
    ("odd-any-rounding", ["p=2,E=1"], {"k": 1, "d": 0}),
    ("odd-constants", ["radix=3,p=2,E=1"], {}),
    ("odd-add-lemma odd-half-bound odd-sum odd-sum-ratio-3 odd-sum-any-mode", ["p=2,E=1"], {}),
]
FALSE = [
    ("odd-add-lemma-as-printed", "p=2,E=0", {}),
    ("odd-fma", "p=2,E=0", {}),
    ("odd-any-rounding-as-printed", "p=2,E=0", {}),
]


@pytest.mark.parametrize(("name", "fmt", "parameters"), each_instance(TRUE))
def test_true_within_its_side_conditions(name, fmt, parameters):
    assert_true_at(name, fmt, parameters)


@pytest.mark.parametrize(("name", "fmt", "parameters"), FALSE)
def test_false_within_its_side_conditions(name, fmt, parameters):
    assert_false_at(name, fmt, parameters)


def test_the_overflow_theorem_needs_the_extended_range():
    assert counterexample(statement_of("odd-double-rounding-overflow", "p=2,emin=0,emax=2", m=-1), 5) is not None


@pytest.mark.parametrize("n", [1, 2, 7])
def test_the_sum_has_n_terms(n):
    assert len(statement_of("odd-sum", "binary32", n=n).variables) == n
