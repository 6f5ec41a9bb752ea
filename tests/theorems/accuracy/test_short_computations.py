"""Roots, the determinant, sums and integer quotients, by evaluation."""

import pytest

from fpsmt.library import find_theorem
from tests.support.hypotheses import assert_hypotheses_matter, statement_of
from tests.support.search import counterexample
from tests.support.theorems import assert_holds_on_samples, assert_tells_apart, status_at

WITNESSES = [
    ("root-of-square", "root-of-square-truncated", {"x": "-0x1.c5ead4fdf8e1ap-1"}),
    ("hypot-error", "hypot-error-tighter", {"x": "0x1.0000000000007p+0", "y": "0x1.e7aada63b9de4p+0"}),
    (
        "kahan-determinant",
        "kahan-determinant-tighter",
        {
            "a": "0x1.ffffffffffffep+0",
            "b": "0x1.01ab212d7ffe4p-1",
            "c": "-0x1.00912e9d84810p-1",
            "d": "0x1.e23bf88ef685bp-53",
        },
    ),
    ("sum-of-n", "sum-of-n-tighter", {"x0": 1} | {f"x{i}": 2**-53 for i in range(1, 30)}),
    ("divide-then-multiply", "divide-then-multiply-49", {"m": 1}),
]


@pytest.mark.parametrize(("name", "twin", "inputs"), WITNESSES)
def test_a_result_holds_where_its_twin_fails(name, twin, inputs):
    assert_tells_apart(name, twin, "p=53,emin=none", inputs)


@pytest.mark.parametrize("name", ["root-of-square", "hypot-at-least-max", "hypot-error", "kahan-determinant"])
@pytest.mark.parametrize("p", [2, 5])
def test_a_result_holds_on_samples(name, p):
    assert_holds_on_samples(name, p)


def test_the_bound_on_a_sum_holds_on_samples():
    assert_holds_on_samples("sum-of-n", p=4, n=5)


@pytest.mark.parametrize("fmt", ["p=4,emin=-3", "p=4,emin=-4"])
def test_a_square_must_be_normal(fmt):
    statement = statement_of("root-of-square", fmt)
    assert counterexample(statement, binades=6) is None
    assert_hypotheses_matter(statement, binades=6)


def test_hypot_can_underflow_to_less_than_its_operands():
    inputs = {"x": 2**-600, "y": 2**-600}
    assert status_at("hypot-at-least-max", "binary64", inputs) == "idle"
    assert status_at("hypot-at-least-max-underflow", "binary64", inputs) == "fails"


@pytest.mark.parametrize("n", range(2, 21))
def test_every_divisor_that_the_side_condition_allows_gives_the_integer_back(n):
    theorem = find_theorem("divide-then-multiply")
    instance = theorem.instance("p=7,E=20", {"n": n})
    assert bool(theorem.unmet(instance)) == (n in (7, 11, 13, 14, 15, 19))
    assert theorem.unmet(instance) or counterexample(theorem.statement(instance)) is None
