"""The exact methods, each tried on one case for a limited time."""

from __future__ import annotations

import signal
import sys
from collections.abc import Callable
from dataclasses import dataclass
from math import inf

from fpsmt.errors import InputError
from fpsmt.logic.terms import Claim
from fpsmt.methods.cases import skeleton
from fpsmt.methods.chains import proof as chains
from fpsmt.methods.chains.fitness import has_products
from fpsmt.methods.interface import Answer
from fpsmt.methods.linear import search as linear
from fpsmt.methods.ranges.splitting import is_ruled_out
from fpsmt.solvers.numerals import IrrationalModel

AGAIN_SECONDS = 0.05  # a finaliser swallows an interruption, so it is repeated


@dataclass(frozen=True)
class Settler:
    solve: Callable[[Claim, str, bool], Answer]  # as an engine's
    weight: float  # its part of the time that a case is given
    suits: Callable[[Claim], bool] = lambda goal: True


def _by_ranges(goal: Claim, solver: str, keep_scripts: bool) -> Answer:
    """It has no script to keep."""
    return Answer("unsat" if not keep_scripts and is_ruled_out(goal) else "unknown")


SKELETON = Settler(skeleton.solve, 1.0)
LINEAR = Settler(linear.solve, 1.0)
SETTLERS = (
    Settler(_by_ranges, 0.02),
    Settler(chains.solve, 0.7, has_products),
    LINEAR,
    Settler(_by_ranges, 0.3),
)


class _OutOfTime(BaseException):
    """No `except Exception` in a method may take it for a fault of its own."""


def attempt(settler: Settler, goal: Claim, solver: str, keep_scripts: bool, seconds: float) -> Answer | None:
    """None if that much CPU time is not enough. A call into a solver is not cut short, so the limit is loose."""
    is_running, is_late = True, False

    def interrupt(*_: object) -> None:
        nonlocal is_late
        is_late = True
        if is_running:
            raise _OutOfTime

    handler, hook = signal.signal(signal.SIGVTALRM, interrupt), sys.unraisablehook
    sys.unraisablehook = lambda ignored: None if is_late else hook(ignored)
    try:
        try:
            signal.setitimer(signal.ITIMER_VIRTUAL, 0 if seconds == inf else seconds, AGAIN_SECONDS)
            answer = settler.solve(goal, solver, keep_scripts)
        finally:
            is_running = False
        return None if is_late and answer.status == "unknown" else answer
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
        signal.signal(signal.SIGVTALRM, handler)
        sys.unraisablehook = hook
