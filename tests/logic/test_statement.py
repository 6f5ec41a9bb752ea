"""Statements that would mean one thing to the evaluator and another to an engine are refused."""

import pickle

import pytest

from fpsmt import Format, InputError, exponents, max, normalize, where
from fpsmt.logic.statement import Statement


@pytest.mark.parametrize("name", ["p=24,E=149", "p=any"])
def test_an_exponent_with_another_range_cannot_share_a_pairs_name(name):
    f = Format(name)
    (x,), (e,) = f.pairs("x"), exponents("x", f, low=-3000)
    with pytest.raises(InputError, match="x is declared with two domains"):
        Statement(x.mantissa * f.power(e) > 0)


@pytest.mark.parametrize("name", ["binary32", "p=any"])
def test_a_pair_keeps_its_domain_through_pickling(name):
    (x,) = Format(name).pairs("x")
    assert {"x.n", "x.scale"} <= pickle.loads(pickle.dumps(Statement(x > 0))).variables.keys()


def test_a_derived_format_depends_on_no_input_and_no_case():
    f = Format("p=any")
    (y,), (e,) = f.variables("y"), exponents("e", f)
    for exponent in (where(y < 0, f.E - 1, f.E), max(f.E, 3), abs(f.p - 3), e, normalize(y, f).exponent):
        with pytest.raises(InputError, match="derived format"):
            Format(p=f.p, E=exponent)
    assert Format(p=2 * f.p + 1, E=f.E - f.p).is_open
