"""The place of `int` in the portfolio."""

from fpsmt.methods.engine import SOLVER_MODULES, GoalEngine
from fpsmt.methods.interface import Share
from fpsmt.methods.problem import ExactProblem, OpenProblem, Problem


class IntegerArithmetic(GoalEngine):
    name = "int"
    module = "fpsmt.methods.integer.search"
    modules = (*SOLVER_MODULES, module)

    def takes(self, problem: Problem) -> bool:
        return not isinstance(problem, OpenProblem) and problem.has_underflow and not problem.has_circuits

    def pace(self, problem: Problem, seconds: float) -> Share | None:
        return Share(delay=3.0) if isinstance(problem, ExactProblem) else None
