"""The place of `linear` in the portfolio."""

from fpsmt.methods.engine import GoalEngine
from fpsmt.methods.interface import HEAD_START, Share
from fpsmt.methods.problem import ExactProblem, Problem


class Linear(GoalEngine):
    name = "linear"
    module = "fpsmt.methods.linear.search"
    modules = ("fpsmt.solvers.spare", module)

    def takes(self, problem: Problem) -> bool:
        return not problem.has_circuits

    def pace(self, problem: Problem, seconds: float) -> Share | None:
        """What it proves, it mostly proves early. Machine arithmetic reaches it case by case, through `cases`."""
        return Share(weight=10 if seconds < HEAD_START else 2) if isinstance(problem, ExactProblem) else None
