from fractions import Fraction

import pytest
from pysmt.typing import REAL

from fpsmt import InputError
from fpsmt.solvers import choice
from fpsmt.solvers.session import Session, TermScript, check_text


@pytest.mark.parametrize("solver", choice.SOLVERS)
def test_every_solver_follows_a_growing_bit_vector_script(solver):
    pytest.importorskip(solver)
    script = TermScript("QF_BV")
    m = script.manager
    x = script.symbol("x) (exit", script.environment.type_manager.BVType(9))
    script.add(m.Equals(m.BVMul(x, m.BV(3, 9)), m.BV(21, 9)))
    session = Session(script, solver)
    assert (session.check(), session.values([x])) == ("sat", [7])
    script.add(m.BVULT(x, m.BV(7, 9)))
    assert session.check() == "unsat"
    assert check_text(script.text(), solver) == ("unsat", session.version)


@pytest.mark.parametrize("solver", ["z3", "cvc5"])
def test_real_values_come_back_exactly(solver):
    pytest.importorskip(solver)
    script, value = TermScript("QF_LRA"), Fraction(-(3**200), 2**1074)
    x = script.symbol("x", REAL)
    script.add(script.manager.Equals(x, script.manager.Real(value)))
    session = Session(script, solver)
    assert (session.check(), session.values([x])) == ("sat", [value])


def test_z3_alone_is_enough(monkeypatch):
    monkeypatch.setattr(choice, "installed", lambda solver: solver == "z3")
    assert choice.choose_solver("auto", "QF_BV") == "z3"
    with pytest.raises(InputError, match="pip install bitwuzla"):
        choice.choose_solver("bitwuzla", "QF_BV")


def test_a_long_formula_leaves_no_set_of_variables_for_each_node():
    script = TermScript("QF_LRA")
    total = script.symbol("x", REAL)
    for _ in range(300):
        total = script.manager.Minus(total, script.symbol("x", REAL))
    script.add(script.manager.LT(total, total))
    assert script.text().count("declare-fun") == 301
    assert sum(map(len, script.environment.fvo.memoization.values())) < 1000
