"""The methods that put a goal to a solver. Such a method names a module that has `solve` and `export`."""

from abc import abstractmethod
from collections.abc import Iterator
from importlib import import_module
from typing import Protocol, cast

from fpsmt.logic.evaluator import EXCEPTION_KINDS
from fpsmt.logic.goals import FALSE, TRUE
from fpsmt.logic.terms import Claim
from fpsmt.methods.interface import Answer, Finding, Method, Role, Share, trivially_no
from fpsmt.methods.problem import OpenProblem, Problem, Question
from fpsmt.solvers.numerals import IrrationalModel

SOLVER_MODULES = tuple(f"fpsmt.solvers.{name}" for name in ("z3_library", "session"))
EXCEPTION_BUDGET = 1.0  # an exception that is not ruled out in this time is listed as an assumption


class GoalSolver(Protocol):
    def solve(self, goal: Claim, solver: str = "auto", keep_scripts: bool = False) -> Answer:
        """Run until there is an answer; the caller enforces time and memory limits."""

    def export(self, goal: Claim) -> str:
        """The final query, as an SMT-LIB 2.6 script with one check-sat."""


class Engine(Method):
    role = Role.ENGINE
    logic = "ALL"  # of its queries, which tells what solvers can take them

    @abstractmethod
    def pace(self, problem: Problem, seconds: float) -> Share | None:
        """Its share of the work on the claim, when the user has named no engine."""

    @abstractmethod
    def query(self, problem: Problem) -> str:
        """For `fpsmt export`: if a solver answers unsat to it, the claim has no counterexample."""

    def share(self, problem: Problem, question: Question, seconds: float) -> Share | None:
        is_named = problem.wishes.engine == self.name
        share = Share(weight=4) if is_named else self.pace(problem, seconds if question == "claim" else 0.0)
        if share is None or question == "claim":
            return share
        if question in EXCEPTION_KINDS:
            return None if share.delay else Share(weight=2, budget=EXCEPTION_BUDGET)
        return share._replace(weight=share.weight / 2)

    def solver(self, problem: Problem) -> str:
        return problem.wishes.solver_for(self.logic)


class GoalEngine(Engine):
    """An engine that works on exact goals."""

    module: str

    def load(self) -> GoalSolver:
        return cast(GoalSolver, import_module(self.module))

    def query(self, problem: Problem) -> str:
        return self.load().export(problem.goal("claim"))

    def run(self, problem: Problem, question: Question, known: Finding | None) -> Iterator[Finding]:
        goal = problem.goal(question)
        if goal is FALSE:
            yield trivially_no(question)
            return
        answer = Answer("sat") if goal is TRUE else self._solve(problem, goal)
        if answer.status == "sat" and isinstance(problem, OpenProblem):  # search finds the input, at some precision
            answer = Answer("unknown", detail="it finds no inputs at p=any")
        if answer.status != "sat":
            yield self.report(question, answer)
            return
        witness = self.witness(problem, question, problem.inputs_of(question, answer.inputs))
        wants_query = problem.wishes.cross_check and question == "claim" and goal is not TRUE
        yield witness._replace(solver=answer.solver, query=self.query(problem) if wants_query else "")

    def _solve(self, problem: Problem, goal: Claim) -> Answer:
        try:
            return self.load().solve(goal, self.solver(problem), problem.wishes.cross_check)
        except IrrationalModel:
            return Answer("unknown", detail="the solver's model is irrational, so it cannot be replayed")
