"""The solver that a reader is lent, to tell it which paths no input takes."""

import time
from collections.abc import Iterator

from fpsmt.machine import builders
from fpsmt.machine.statement import MachineStatement
from fpsmt.machine.terms import Expr
from fpsmt.methods.smt_floats.method import FloatingPoint
from fpsmt.prover.result import Options
from fpsmt.workers.imports import preload
from fpsmt.workers.turns import run_alone

_QUESTION_SECONDS = 2.0  # of CPU time
_SHARE_OF_TIME = 0.25  # for all of one file's questions


class Reachability:
    """Says whether a condition is impossible. If it runs out of time, it says no."""

    def __init__(self, options: Options) -> None:
        self._options, self._seconds_left = options, _SHARE_OF_TIME * options.timeout

    def __call__(self, condition: Expr) -> bool:
        if self._seconds_left <= 0:
            return False
        for module in FloatingPoint.modules:
            preload(module)
        start, memory = time.monotonic(), self._options.memory
        answers = list(run_alone(lambda: self._ask(condition), self._seconds_left, memory, _QUESTION_SECONDS))
        self._seconds_left -= time.monotonic() - start
        return answers[:1] == ["unsat"]

    def _ask(self, condition: Expr) -> Iterator[str]:
        from fpsmt.machine.goals import MachineGoals
        from fpsmt.methods.elementary.machine import without_calls
        from fpsmt.methods.smt_floats.search import solve

        yield solve(without_calls(MachineGoals(MachineStatement(builders.not_(condition))).fails)).status
