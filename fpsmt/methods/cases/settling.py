"""The exact methods, each tried on one case for a limited time."""

from __future__ import annotations

import signal
from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from math import inf

from fpsmt.errors import InputError
from fpsmt.logic.terms import Claim
from fpsmt.methods.interface import Answer

Solve = Callable[[Claim, str, bool], Answer]


@dataclass(frozen=True)
class Settler:
    module: str  # it has `solve`, as an engine's does
    weight: float  # its part of the time that a case is given

    def load(self) -> Solve:
        solve: Solve = import_module(self.module).solve
        return solve


SETTLERS = (
    Settler(__name__, 0.02),
    Settler("fpsmt.methods.linear.search", 1.0),
    Settler(__name__, 0.3),
)


def solve(goal: Claim, solver: str, keep_scripts: bool) -> Answer:
    """By `ranges`, which has no script to keep."""
    from fpsmt.methods.ranges.splitting import is_ruled_out

    return Answer("unsat" if not keep_scripts and is_ruled_out(goal) else "unknown")


class _OutOfTime(BaseException):
    """No `except Exception` in a method may take it for a fault of its own."""


def attempt(settler: Settler, goal: Claim, solver: str, keep_scripts: bool, seconds: float) -> Answer | None:
    """None if that much CPU time is not enough. A call into a solver is not cut short, so the limit is loose."""
    from fpsmt.solvers.session import IrrationalModel

    solve_case, is_running, is_late = settler.load(), True, False

    def interrupt(*_: object) -> None:
        nonlocal is_late
        is_late = True
        if is_running:
            raise _OutOfTime

    previous = signal.signal(signal.SIGVTALRM, interrupt)
    try:
        try:
            signal.setitimer(
                signal.ITIMER_VIRTUAL, 0 if seconds == inf else seconds, 0.05
            )  # a finaliser may swallow one
            return solve_case(goal, solver, keep_scripts)
        finally:
            is_running = False
    except _OutOfTime:
        return None
    except (InputError, IrrationalModel) as refusal:
        return Answer("unknown", detail=str(refusal))
    except Exception:
        if is_late:  # ctypes turns whatever is raised as it converts an argument into an error of its own
            return None
        raise
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)
