import pytest

from benchmarks import duels
from fpsmt.solvers.choice import installed

SCRIPT = "(set-logic QF_FP)(declare-const x Float16)(assert (fp.lt x x))(check-sat)"


@pytest.mark.skipif(not installed("bitwuzla"), reason="needs Bitwuzla")
def test_a_wrong_answer_shows_in_the_table_and_the_exit_code(capsys, monkeypatch):
    monkeypatch.setattr(duels, "_QUICK", 0)
    right, wrong = duels.table([duels.Duel("right", SCRIPT), duels.Duel("wrong", SCRIPT, expected="sat")], limit=60)
    assert (right.ours.answer, right.theirs.answer) == ("unsat", "unsat")
    assert "| wrong | WRONG: unsat |" in capsys.readouterr().out
    assert (duels.finish([right]), duels.finish([right, wrong])) == (0, 1)
