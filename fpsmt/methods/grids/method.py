"""The place of `grids` in the portfolio."""

from fpsmt.logic.terms import Node, bare
from fpsmt.methods.engine import SOLVER_MODULES, GoalEngine
from fpsmt.methods.interface import Share
from fpsmt.methods.problem import DefiniteProblem, Problem, Question

FEWEST_SUMS, MOST_SUMS = 3, 80


class Grids(GoalEngine):
    name = "grids"
    module = "fpsmt.methods.grids.search"
    modules = (*SOLVER_MODULES, module)

    def takes(self, problem: Problem) -> bool:
        return problem.is_machine or (isinstance(problem, DefiniteProblem) and not problem.has_circuits)

    def share(self, problem: Problem, question: Question, seconds: float) -> Share | None:
        """It finds no inputs, so it is of no use on the other questions, unless it was named."""
        is_named = problem.wishes.engine == self.name
        return super().share(problem, question, seconds) if question == "claim" or is_named else None

    def pace(self, problem: Problem, seconds: float) -> Share | None:
        if problem.is_machine:  # which reaches it case by case, through `cases`
            return None
        roundings = [node for node in problem.statement.nodes if node.op == "round"]
        sums = sum(map(_rounds_a_sum, roundings))
        return (
            Share(weight=12, delay=0.3) if FEWEST_SUMS <= sums <= MOST_SUMS and 4 * sums >= 3 * len(roundings) else None
        )


def _rounds_a_sum(rounding: Node) -> bool:
    return bare(rounding.args[0]).op in ("add", "sub")
