import re
import tempfile
import time
from fractions import Fraction
from pathlib import Path

import pytest

from fpsmt import InputError, InternalError
from fpsmt.methods.interface import Answer
from fpsmt.prover import cross_check, strategy
from fpsmt.prover.decide import decide
from fpsmt.prover.local import run_locally
from fpsmt.prover.result import Options

pytest.importorskip("cvc5")

STERBENZ = "implies(b/2 <= a <= 2*b, representable(a - b))"
SATISFIABLE = "(set-logic QF_LRA)(declare-fun x () Real)(assert (> x 0))(check-sat)"
UNSATISFIABLE = "(set-logic QF_LRA)(declare-fun x () Real)(assert (> x x))(check-sat)"


@pytest.fixture(autouse=True)
def saved_queries_go_to(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))


def saved(error):
    return [Path(path).read_text() for path in re.findall(r"\S+\.smt2", str(error.value))]


@pytest.mark.parametrize("engine", ["auto", "linear", "bv", "int"])
def test_a_proof_is_confirmed_by_another_solver_and_another_engine(task, engine):
    result = decide(task(STERBENZ, fmt="p=3,emin=-2,emax=3"), Options(engine=engine, cross_check=True))
    sources = [note.removeprefix("cross-check: confirmed by ") for note in result.notes]
    assert result.verdict == "proved"
    assert any("engine" in source and f"the {result.engine} " not in source for source in sources)
    assert any(str(result.solver) not in source for source in sources)


def test_solvers_that_disagree_leave_both_queries(task, stand_in):
    stand_in(linear=lambda goal: Answer("unsat", solver="z3 0.0", scripts=(SATISFIABLE,)))
    with pytest.raises(InternalError, match="z3 0.0 says unsat and cvc5 .* says sat") as error:
        decide(task(STERBENZ), Options(engine="linear", cross_check=True))
    assert saved(error) == [SATISFIABLE, SATISFIABLE]


def test_engines_that_disagree_leave_both_queries(task, stand_in):
    def finds_it(goal):
        return Answer("sat", {"a": Fraction(1234567), "b": Fraction(7654321)})

    proof = Answer("unsat", solver="z3 0.0", scripts=(UNSATISFIABLE,))
    stand_in(linear=lambda goal: proof, bv=finds_it, int=lambda goal: Answer("unknown"))
    with pytest.raises(InternalError, match="but bv found one") as error:
        decide(task("a*a + b*b*b != 1234567**2 + 7654321**3"), Options(engine="linear", cross_check=True))
    assert saved(error) == [UNSATISFIABLE, "; query of bv\n"]


def test_a_proof_that_nothing_confirms_is_unknown(task, stand_in):
    stand_in(
        linear=lambda goal: Answer("unsat", solver="z3 0.0"),
        bv=lambda goal: Answer("unsat", solver="z3 0.0"),
        int=lambda goal: Answer("unknown"),
    )
    result = decide(task(STERBENZ), Options(engine="linear", cross_check=True))
    assert result.verdict == "unknown" and "no second solver confirmed" in result.reason


def test_a_missing_second_solver_is_refused_at_once(task, monkeypatch):
    monkeypatch.setattr(cross_check, "installed", lambda solver: solver != "cvc5")
    with pytest.raises(InputError, match="pip install cvc5"):
        decide(task(STERBENZ), Options(cross_check=True))


def test_an_engine_that_was_already_at_work_gets_no_more_time_than_the_others(task, stand_in, monkeypatch):
    def spin(goal):
        sum(range(10**15))

    def prove_late(goal):
        time.sleep(1.5)
        return Answer("unsat", solver="z3 0.0", scripts=(UNSATISFIABLE,))

    monkeypatch.setattr(strategy, "SECOND_OPINION_BUDGET", 0.1)
    stand_in(linear=prove_late, bv=spin, int=spin)
    ((_, evidence),) = run_locally([task("representable(-a)")], Options(cross_check=True, timeout=120))
    assert evidence.is_confirmed("claim") and not evidence.timed_out
