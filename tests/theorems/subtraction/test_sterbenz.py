"""Sterbenz's theorem and its extensions, evaluated on tiny formats."""

import pytest

from tests.support.hypotheses import assert_hypotheses_matter, statement_of
from tests.support.search import counterexample
from tests.support.theorems import assert_false_at, assert_true_at, each_instance

NEGATABLE = ["p=2,E=1", "p=2,twos=true,E=0", "radix=3,Ni=5,Ns=6,E=0"]
ANY_BOUNDS = ["p=2,twos=true,E=1", "Ni=2,Ns=5,E=0", "radix=3,Ni=7,Ns=5,E=0"]
TRUE = [
    ("sterbenz-pair", ["p=2,E=1"], {}),
    ("sterbenz-example", ["Ni=12,Ns=15,E=0"], {}),
    ("sterbenz-one-sided sterbenz-delta sterbenz-delta-reversed", ANY_BOUNDS, {}),
    ("sterbenz-exponent-gap sterbenz-result-range", ANY_BOUNDS, {}),
    ("sterbenz-gamma-expansion", ["p=1,E=0"], {}),
    ("sterbenz sterbenz-negative", NEGATABLE, {}),
    ("sterbenz-two-formats", ["p=2,E=1", "p=4,twos=true,E=0"], {"alternate": "p=3,twos=true,E=0"}),
    ("sterbenz-two-precisions", ["p=2,E=1"], {"l": 2}),
    ("sterbenz-two-precisions", ["p=4,E=1", "radix=3,p=3,E=0"], {"l": -1, "d": 1}),
]
FALSE = [("sterbenz-without-subnormals", "p=2,E=0", {}), ("sterbenz-any-format", "Ni=12,Ns=15,E=0", {})]


@pytest.mark.parametrize(("name", "fmt", "parameters"), each_instance(TRUE))
def test_true_within_its_side_conditions(name, fmt, parameters):
    assert_true_at(name, fmt, parameters)


@pytest.mark.parametrize(("name", "fmt", "parameters"), FALSE)
def test_false_within_its_side_conditions(name, fmt, parameters):
    assert_false_at(name, fmt, parameters)


def test_the_form_on_pairs_needs_its_hypotheses_and_equal_bounds():
    assert_hypotheses_matter(statement_of("sterbenz-pair", "p=2,E=1"))
    assert counterexample(statement_of("sterbenz-pair", "Ni=1,Ns=3,E=0"), binades=5) is not None
