"""Hold an engine's answers against the exact evaluator."""

import multiprocessing
import os
from functools import cache

from fpsmt.logic.domains import some_value
from fpsmt.logic.evaluator import Evaluator
from fpsmt.logic.goals import Goals
from fpsmt.methods.interface import Answer
from tests.support.engines import load_engine
from tests.support.enumeration import decide

SCALE = int(os.environ.get("FPSMT_TEST_SCALE", "1"))  # how many times as many random claims to try

census = cache(decide)


class Disagreement(AssertionError):
    """An engine's answer is wrong."""


def solve_within(seconds, engine, goal, solver="auto"):
    """The engine's answer from a child process, or `unknown` once that has used so many seconds of CPU time."""
    import resource

    def work():
        resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds))
        try:
            sender.send(module.solve(goal, solver))
        except Exception as error:
            sender.send(RuntimeError(f"{engine} raised {error!r}"))

    module, context = load_engine(engine), multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=work, daemon=True)
    child.start()
    sender.close()
    try:
        reply = receiver.recv()
    except EOFError:
        reply = Answer("unknown", detail="out of time")
    finally:
        receiver.close()
        child.kill()
        child.join()
    if isinstance(reply, Exception):
        raise reply
    return reply


def answer(engine, statement, solver="auto", seconds=None):
    """Whether the engine can make the statement fail. If it says so, its input is replayed."""
    goal = Goals(statement).fails
    found = load_engine(engine).solve(goal, solver) if seconds is None else solve_within(seconds, engine, goal, solver)
    if found.status == "sat":
        inputs = {name: found.inputs.get(name, some_value(domain)) for name, domain in statement.variables.items()}
        evaluator = Evaluator(statement)
        if not evaluator.admits(inputs) or evaluator(inputs).status != "fails":
            raise Disagreement(f"{engine} gives {inputs}, which is no counterexample to {_described(statement)}")
    return found


def check(engine, statement, solver="auto", seconds=None):
    """The engine's status, once it has been held against enumeration. `unknown` is never wrong."""
    status = answer(engine, statement, solver, seconds).status
    if status == "unsat" and (failures := census(statement).failures):
        raise Disagreement(f"{engine} proves {_described(statement)}, which fails at {failures[0]}")
    return status


def _described(statement):
    return f"{statement.claim!r}, assuming {list(statement.assumptions)}, over {statement.variables}"
