"""Each machine theorem on every input of a small format, by evaluation alone."""

import pytest

from fpsmt.library import library, subject_of
from fpsmt.prover.result import Options
from fpsmt.prover.tasks import theorem_tasks

THEOREMS = [theorem for theorem in library().values() if subject_of(theorem) == "machine"]
SMALL = "p=3,emin=-1,emax=3"
FINER_THAN_BINARY16 = "p=12,emin=0,emax=0"


@pytest.mark.parametrize("theorem", THEOREMS, ids=lambda theorem: theorem.id)
def test_enumeration_gives_the_expected_verdict(theorem):
    (task,) = theorem_tasks(theorem, FINER_THAN_BINARY16 if theorem.id.startswith("cast-") else SMALL)
    assert not task.unmet
    problem = task.problem(Options())
    answers = (question for question, _ in problem.first_answers(problem.every_trial()))
    if theorem.expect == "refuted":
        assert "claim" in answers
    else:
        assert set(answers) == {"applies"}


def test_every_true_statement_is_followed_by_its_false_twin():
    assert [theorem.expect for theorem in THEOREMS] == ["proved", "refuted"] * (len(THEOREMS) // 2)
