"""The Axpy lemmas of the PVS report: why each hypothesis is there."""

from dataclasses import replace
from fractions import Fraction

import pytest

from fpsmt import Format, pred, rd, reals, ru, succ
from fpsmt.logic.evaluator import Evaluator
from fpsmt.logic.statement import Statement
from tests.support.hypotheses import assert_hypotheses_matter, dropped, hypotheses, statement_of, with_mode
from tests.support.search import counterexample


def up_to_symmetry(name, fmt):
    """Only the product of a and x matters, and its sign is that of x."""
    statement = statement_of(name, fmt)
    a, x = statement.format.variables("a x")
    return replace(statement, assumptions=(a >= 0, a <= abs(x)))


def test_faithful_means_strictly_between_the_two_neighbours():
    f = Format("radix=3,p=2,E=0")
    (u,), (r,) = f.variables("u"), reals("r")
    claim = ((pred(u, f) < r) & (r < succ(u, f))) == ((u == rd(r, f)) | (u == ru(r, f)))
    assert counterexample(Statement(claim, format=f), binades=2) is None


def test_axpy_pos_holds_and_needs_each_hypothesis():
    statement = up_to_symmetry("axpy-pos", "p=2,E=0")
    assert counterexample(statement, binades=3) is None
    excused = {
        "canonical(u)": "another pair of u has a lower Fpred, which only tightens the other hypotheses",
        "u > 0": "it takes a subnormal product that is inexact, so E > 0: see the next test",
    }
    assert_hypotheses_matter(statement, excused, binades=4, cuts=1)


def test_axpy_pos_needs_a_positive_result():
    assert counterexample(dropped(up_to_symmetry("axpy-pos", "p=2,E=1"), "u > 0"), binades=2, cuts=8) is not None


@pytest.mark.parametrize("name", ["axpy-opt", "axpy-simple", "axpy-simple-text"])
def test_a_priori_lemma_needs_both_hypotheses(name):
    statement = statement_of(name, f := Format("binary32"))
    cancellation = {"a": f.Ns, "x": f.Ns, "y": 1 - f.Ns**2, "rival": 1}
    wrong_inputs = {"a": 0, "x": 0, "y": 1, "d": 1, "rival": 2}
    for text, values in zip(hypotheses(statement), (cancellation, wrong_inputs), strict=True):
        inputs = {variable: Fraction(values.get(variable, 0)) for variable in statement.variables}
        assert Evaluator(statement).admits(inputs)
        assert Evaluator(statement)(inputs).status == "idle"
        assert Evaluator(dropped(statement, text))(inputs).status == "fails"


@pytest.mark.parametrize("name", ["axpy-opt", "axpy-simple"])
def test_a_priori_lemma_needs_nearest_but_not_its_least_precision(name):
    """The bounds on p serve the report's proof: two digits give no counterexample."""
    statement = up_to_symmetry(name, "p=2,E=1")
    assert counterexample(statement, binades=4) is None
    assert counterexample(with_mode(statement, "nearest", "faithful"), binades=4, cuts=8) is not None
