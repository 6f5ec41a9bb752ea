"""p=any: one proof for every precision, or a counterexample at the least precision found."""

import pickle

import pytest

import fpsmt as fp
from fpsmt import Format, InputError, prove, theorem
from fpsmt.library import find_theorem
from fpsmt.logic.evaluator import Evaluator
from fpsmt.logic.open_format import instantiated, opening
from fpsmt.logic.statement import Statement
from tests.support.enumeration import all_inputs


@pytest.mark.parametrize("fmt", ["p=any", "radix=10,p=any"])
@pytest.mark.parametrize("name", ["sterbenz", "add-error", "mul-error"])
def test_proved_at_every_precision(name, fmt):
    result = prove(name, fmt, timeout=120)
    assert result.verdict == "proved" and "every precision p >= 2 and every E >= 0" in result.scope


def test_fast_two_sum_needs_radix_2():
    assert prove("fast-two-sum", "p=any", timeout=120).verdict == "proved"
    refuted = prove("fast-two-sum", "radix=10,p=any", timeout=120)
    assert (refuted.counterexample.statement.format, refuted.unmet) == (Format("radix=10,p=2,E=0"), ("radix 2",))


def test_a_claim_false_from_some_precision_on_is_refuted_there():
    assert prove(~fp.representable(21, "p=any"), "p=any", timeout=120).counterexample.statement.format.p == 5
    (x,) = Format("p=any").variables("x")
    result = prove(x != 21, "p=any", timeout=120)
    assert (result.counterexample.statement.format.p, result.counterexample.inputs) == (5, {"x": 21})


def test_a_claim_false_only_at_a_large_precision_is_not_proved():
    (x,) = Format("p=any").variables("x")
    assert prove(x != 2**200 + 1, "p=any", timeout=2).verdict == "unknown"


def test_a_side_condition_sets_the_least_precision():
    @theorem(requires={"p >= 5": lambda f: f.p >= 5})
    def small_integers(f):
        (n,) = fp.integers("n", 0, 31)
        return fp.representable(n, f)

    result = prove(small_integers, "p=any", timeout=120)
    assert result.verdict == "proved" and "p >= 5" in result.scope
    assert prove(small_integers(Format("p=any")), "p=any", timeout=120).verdict == "refuted"


def test_impossible_hypotheses_are_vacuous():
    (x,) = Format("p=any").variables("x")
    assert prove(fp.implies((x > 0) & (x < fp.ulp(x)), x == 1), "p=any", timeout=120).verdict == "vacuous"


@pytest.mark.parametrize("name", ["sterbenz-pair", "ulp-bound", "odd-double-rounding", "mul-error"])
def test_an_open_statement_means_the_definite_ones(name):
    found = find_theorem(name)
    statement = pickle.loads(pickle.dumps(found.statement(found.instance("p=any", {}))))
    fixed = instantiated(statement, opening(statement).values(2, 1))
    direct = found.statement(found.instance("p=2,E=1", {}))
    assert list(fixed.variables.values()) == list(direct.variables.values())
    for inputs in all_inputs(fixed.variables):
        renamed = dict(zip(direct.variables, inputs.values(), strict=True))
        assert Evaluator(fixed)(inputs).status == Evaluator(direct)(renamed).status


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Format("p=any,E=3"), "only a radix"),
        (lambda: Format(p=100 - Format("p=any").p, E=0), "must not fall"),
        (lambda: prove("veltkamp-split", "p=any"), "cannot be stated at p=any"),
        (lambda: prove("sterbenz", "p=any", engine="bv"), "cannot take a claim at p=any"),
        (lambda: opening(Statement(fp.rn(1, "p=any") == fp.rn(1, "radix=3,p=any"))), "only one p=any"),
        (lambda: prove(fp.rn(1, Format(p=Format("p=any").p - 2, E=0)) == 1), "at least 1"),
    ],
)
def test_what_cannot_be_left_open_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()
