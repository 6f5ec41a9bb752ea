"""Units and neighbours, by evaluation on tiny formats: what holds, and why each hypothesis is there."""

import pytest

from fpsmt import Format, canonical, implies, pred, succ
from fpsmt.library import library_module
from fpsmt.logic.statement import Statement
from tests.support.hypotheses import statement_of
from tests.support.theorems import assert_tight_at, fails

neighbours = library_module("helpers.neighbours")
TINY = Format("p=2,E=1")
ONLY_VALUE = "only the value of this pair is used"


@pytest.mark.parametrize(
    ("name", "excused"),
    [
        ("ulp-is-gap", {}),
        ("ulp-bound", {}),
        ("canonical-least-exponent", {}),
        ("succ-pred", {}),
        ("succ-of-pred", {}),
        ("pred-canonical", {}),
        ("pred-nonnegative", {"canonical(x)": "Fpred leaves any positive mantissa at 0 or more"}),
        ("pred-gap", {}),
        ("pred-greatest", {"canonical(x)": ONLY_VALUE}),
        ("pred-ulp-at-power", {}),
    ],
)
def test_holds_and_needs_each_hypothesis(name, excused):
    assert_tight_at(name, TINY, excused)


@pytest.mark.parametrize(
    "name",
    [
        "opp-abs-correct",
        "ulp-bound",
        "succ-pred",
        "pred-opp-succ",
        "succ-opp-pred",
        "pred-less",
        "succ-of-pred",
        "pred-gap",
    ],
)
def test_holds_in_an_odd_radix(name):
    assert not fails(statement_of(name, "radix=3,p=2,E=0"), binades=3, cuts=2)


def test_fsucc_and_fpred_agree_with_the_vocabulary():
    (x,) = TINY.pairs("x")
    agree = (neighbours.fsucc(x, TINY) == succ(x)) & (neighbours.fpred(x, TINY) == pred(x))
    assert not fails(Statement(implies(canonical(x), agree), format=TINY))
