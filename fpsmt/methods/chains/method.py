"""The place of `chains` in the portfolio."""

from collections.abc import Iterator

from fpsmt.methods.chains.fitness import has_products
from fpsmt.methods.interface import HEAD_START, Finding, Method, Role, Share
from fpsmt.methods.problem import DefiniteProblem, Problem, Question

SIDE_BUDGET = 2.0


class Chains(Method):
    name = "chains"
    role = Role.ANALYSIS
    is_nameable = True
    modules = ("fpsmt.solvers.spare", "fpsmt.methods.chains.proof")

    def takes(self, problem: Problem) -> bool:
        if not isinstance(problem, DefiniteProblem) or problem.has_circuits:
            return False
        return problem.wishes.engine == self.name or has_products(problem.statement.claim)

    def share(self, problem: Problem, question: Question, seconds: float) -> Share:
        """It stops by itself on most claims that it cannot prove, so it may have much of the time until then."""
        if question != "claim":
            return Share(weight=2, delay=0.3, budget=SIDE_BUDGET)
        return Share(weight=20 if seconds < HEAD_START else 8, delay=0.1)

    def run(self, problem: Problem, question: Question, known: Finding | None) -> Iterator[Finding]:
        from fpsmt.methods.chains.proof import solve

        solver = "auto" if problem.wishes.solver == "bitwuzla" else problem.wishes.solver
        yield self.report(question, solve(problem.goal(question), solver, problem.wishes.cross_check))
