import os
import signal
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest

from fpsmt import InputError, InternalError
from fpsmt.logic.goals import variables_of
from fpsmt.methods.interface import Answer
from fpsmt.prover.batch import run_tasks
from fpsmt.prover.decide import decide
from fpsmt.prover.result import Options

TRUE_CLAIM = "representable(-a)"  # beyond `ranges`, so an engine has to answer
ENDLESS = """
from types import SimpleNamespace
from fpsmt.methods.engine import GoalEngine
from fpsmt.prover.decide import decide
from fpsmt.prover.result import Options
from fpsmt.prover.tasks import theorem_tasks
from fpsmt.library import find_theorem

GoalEngine.load = lambda self: SimpleNamespace(solve=lambda *_: sum(range(10**15)))
def report(running):
    if "bv" in running[0].activities:
        print(flush=True)
decide(theorem_tasks(find_theorem("sterbenz"), "binary64")[0], Options(jobs=1, timeout=600), report)
"""


def hang(goal):
    time.sleep(3600)


def refuse(goal):
    raise InputError("the format is too wide")


def workers_of(process, living=False):
    """Unless it is asked for the living, it raises at a zombie."""
    found = []
    for child in process.children():
        with suppress(*[psutil.NoSuchProcess] * living):
            found += [child] * (child.cmdline() == process.cmdline())
    return found


@pytest.mark.parametrize(
    ("fault", "reason"),
    [
        (lambda goal: os.abort(), "crashed"),
        (lambda goal: os._exit(0), "crashed"),
        (lambda goal: os.kill(os.getpid(), signal.SIGKILL), "killed (SIGKILL)"),
        pytest.param(
            lambda goal: bytearray(2**30),
            "out of memory",
            marks=pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit"),
        ),
    ],
)
def test_a_fault_is_unknown_and_the_other_tasks_go_on(task, stand_in, fault, reason):
    stand_in(linear=lambda goal: fault(goal) if "a" in variables_of(goal) else Answer("unsat"))
    tasks = [task(TRUE_CLAIM), task("abs(b) >= b")]
    results = dict(run_tasks(tasks, Options(engine="linear", jobs=1, memory=200)))
    assert (results[0].verdict, results[1].verdict) == ("unknown", "proved")
    assert reason in results[0].reason and "Try" in results[0].reason


def test_another_engine_takes_over_from_one_that_crashes_or_refuses(task, stand_in):
    stand_in(linear=lambda goal: os.abort(), int=refuse)
    assert decide(task(TRUE_CLAIM), Options()).engine == "bv"
    with pytest.raises(InputError, match="too wide"):
        decide(task(TRUE_CLAIM), Options(engine="int"))


def test_a_bug_in_an_engine_loses_no_other_result(task, stand_in):
    stand_in(linear=lambda goal: {}["missing"])
    results = dict(run_tasks([task(TRUE_CLAIM), task("a < b")], Options(jobs=1)))
    assert isinstance(results[0], InternalError) and "KeyError" in str(results[0])
    assert results[1].verdict == "refuted"


@pytest.mark.parametrize("stage", ["search.trials.quick_probe", "problem.ExactProblem.goal", "engine.GoalEngine.load"])
def test_the_timeout_ends_a_hang_at_any_stage(task, monkeypatch, stage):
    monkeypatch.setattr(f"fpsmt.methods.{stage}", lambda *_: time.sleep(3600))
    seen = []
    result = decide(task(TRUE_CLAIM), Options(timeout=1), seen.extend)
    assert result.verdict == "unknown" and "--timeout" in result.reason
    assert seen and all(progress.position == 0 for progress in seen)
    assert not workers_of(psutil.Process())


def test_no_more_workers_compute_than_there_are_jobs(task, stand_in):
    def spin(goal):
        sum(range(10**15))

    def count(_):
        states = [child.status() for child in workers_of(psutil.Process(), living=True)]
        if len(states) >= 3:
            counts.append(sum(state != psutil.STATUS_STOPPED for state in states))
        if 1 in counts or len(counts) == 100:
            raise KeyboardInterrupt

    counts = []
    stand_in(linear=spin, bv=spin, int=spin)
    with pytest.raises(KeyboardInterrupt):
        decide(task(TRUE_CLAIM), Options(jobs=1, timeout=600), count)
    assert min(counts) == 1  # a sample may catch a worker that has not yet heard that it is to stop


def test_abandoning_a_batch_ends_its_workers(task, stand_in):
    stand_in(linear=hang)
    results = run_tasks([task(TRUE_CLAIM), task("a < b")], Options(jobs=2))
    assert next(results)[0] == 1
    results.close()
    assert not workers_of(psutil.Process())


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_no_worker_outlives_the_program(number):
    with subprocess.Popen(
        [sys.executable, "-c", ENDLESS], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as program:
        try:
            assert program.stdout.readline()
            workers = workers_of(psutil.Process(program.pid), living=True)
            program.send_signal(number)
            program.wait(30)
        finally:
            program.kill()
    deadline = time.monotonic() + 30
    while any(map(is_alive, workers)) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert workers and not any(map(is_alive, workers))


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
