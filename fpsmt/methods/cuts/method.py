"""The place of `cuts` in the portfolio."""

from fpsmt.logic.terms import Node, bare
from fpsmt.methods.engine import GoalEngine
from fpsmt.methods.interface import HEAD_START, Share
from fpsmt.methods.problem import DefiniteProblem, Problem, Question

FEWEST_SUMS, MOST_SUMS = 3, 200


class Cuts(GoalEngine):
    name = "cuts"
    module = "fpsmt.methods.cuts.search"
    modules = ("fpsmt.solvers.spare", module)

    def takes(self, problem: Problem) -> bool:
        return problem.is_machine or (isinstance(problem, DefiniteProblem) and not problem.has_circuits)

    def share(self, problem: Problem, question: Question, seconds: float) -> Share | None:
        """It finds no inputs, so it is of little use on the other questions."""
        is_named = problem.wishes.engine == self.name
        return super().share(problem, question, seconds) if question == "claim" or is_named else None

    def pace(self, problem: Problem, seconds: float) -> Share | None:
        if problem.is_machine:  # which reaches it case by case, through `cases`
            return None
        sums = sum(map(_rounds_a_sum, problem.statement.nodes))
        return Share(weight=40 if seconds < HEAD_START else 15) if FEWEST_SUMS <= sums <= MOST_SUMS else None


def _rounds_a_sum(node: Node) -> bool:
    return node.op == "round" and bare(node.args[0]).op in ("add", "sub")
