import os
import time
from dataclasses import replace

import psutil
import pytest

from fpsmt.library import find_theorem
from fpsmt.methods.interface import Answer
from fpsmt.methods.search import trials
from fpsmt.prover.decide import decide
from fpsmt.prover.result import Options
from fpsmt.prover.strategy import Strategy
from fpsmt.prover.tasks import theorem_tasks


def weights(task, seconds):
    attempts = Strategy(task.problem(Options())).deciders("claim", seconds)
    return {attempt.method.name: attempt.share.weight for attempt in attempts}


def test_a_declared_verdict_sways_only_the_searches_and_only_at_first():
    (task,) = theorem_tasks(find_theorem("sterbenz"), "binary64")
    tasks = [replace(task, expected=verdict) for verdict in ("proved", None, "refuted")]
    early = [weights(each, 0.0) for each in tasks]
    assert 0 < early[0].pop("search") < early[1].pop("search") < early[2].pop("search")
    assert early[0] == early[1] == early[2]
    assert weights(tasks[0], 30.0) == weights(tasks[2], 30.0)


def test_a_wrong_declaration_changes_no_verdict():
    for name, verdict, declared in (("two-sum", "proved", "refuted"), ("dekker-underflow", "refuted", "proved")):
        (task,) = theorem_tasks(find_theorem(name), "binary64")
        assert decide(replace(task, expected=declared), Options()).verdict == verdict


@pytest.mark.parametrize(
    ("claim", "outcome"), [("a < b", ("refuted", "probing")), ("representable(-a)", ("proved", "linear"))]
)
def test_an_engine_starts_beside_the_probe_and_counts_only_if_that_finds_nothing(
    claim, outcome, task, stand_in, monkeypatch, tmp_path
):
    answers, probe = tmp_path / "answers", trials.quick_probe

    def prove_anything(goal):
        with answers.open("a") as file:
            print(os.getpid(), file=file)
        return Answer("unsat")

    def probe_once_it_is_gone(statement):
        while not answers.exists() or not answers.read_text() or psutil.pid_exists(int(answers.read_text())):
            time.sleep(0.01)
        return probe(statement)

    stand_in(linear=prove_anything)
    monkeypatch.setattr(trials, "quick_probe", probe_once_it_is_gone)
    result = decide(task(claim), Options(jobs=2))
    assert (result.verdict, result.engine) == outcome
    assert len(answers.read_text().split()) == 1
