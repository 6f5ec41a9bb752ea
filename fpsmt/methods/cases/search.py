"""Decides a machine goal: splits on each special event in turn, and settles the cases with growing patience."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from math import inf

from fpsmt.logic.domains import some_value
from fpsmt.logic.evaluator import evaluate
from fpsmt.logic.goals import FALSE, variables_of
from fpsmt.logic.terms import Claim
from fpsmt.machine.lowering import Lowering
from fpsmt.machine.terms import Expr
from fpsmt.methods.cases.case import Case, alternatives
from fpsmt.methods.cases.samples import sampled_solution
from fpsmt.methods.cases.settling import LINEAR, SETTLERS, SKELETON, Settler, attempt
from fpsmt.methods.interface import Answer

FIRST_SECONDS = 2.0  # of CPU time for one case
GROWTH = 4
SHORT_SECONDS = 0.3
MOST_OPEN_CASES = 40


@dataclass
class _Open:
    """A case with no event left, and the methods that have not given up on it."""

    case: Case
    settlers: list[Settler]


class _Found(Exception):
    def __init__(self, answer: Answer) -> None:
        self.answer = answer


def solve(goal: Expr, solver: str = "auto", keep_scripts: bool = False) -> Answer:
    """For `sat`, the inputs are machine values."""
    lowering = Lowering(goal)
    try:
        return _Search(solver, keep_scripts).rule_out(alternatives(lowering.goal, lowering.events))
    except _Found as found:
        domains = variables_of(lowering.goal).items()
        solution = {name: found.answer.inputs.get(name, some_value(domain)) for name, domain in domains}
        if evaluate(lowering.goal, solution) is not True:  # simplifying may have lost a condition
            return Answer("unknown", detail="a case has a solution that the goal does not")
        return Answer("sat", lowering.inputs(solution), solver=found.answer.solver)


class _Search:
    def __init__(self, solver: str, keep_scripts: bool) -> None:
        self._solver, self._keep_scripts = solver, keep_scripts
        self._proofs: dict[Claim, Answer] = {}
        self._tried: set[tuple[Settler, Claim]] = set()

    def rule_out(self, roots: Iterable[Case]) -> Answer:
        """Raises _Found with a solution."""
        seconds, unsettled = FIRST_SECONDS, []
        for case in self._leaves(roots):
            item = _Open(case, [settler for settler in SETTLERS if settler.suits(case.goal)])
            if not self._settle(item, seconds):
                unsettled.append(item)
            if len(unsettled) > MOST_OPEN_CASES or not item.settlers:
                return Answer("unknown", detail="no exact method settles one of its cases")
        while unsettled:
            is_last = len(unsettled) == len(unsettled[0].settlers) == 1
            seconds = inf if is_last else seconds * GROWTH
            unsettled = [item for item in unsettled if not self._settle(item, seconds)]
            if any(not item.settlers for item in unsettled):
                return Answer("unknown", detail="no exact method settles one of its cases")
        proofs = self._proofs.values()
        solver = next((proof.solver for proof in proofs if proof.solver), "")
        return Answer("unsat", solver=solver, scripts=tuple(script for proof in proofs for script in proof.scripts))

    def _leaves(self, roots: Iterable[Case]) -> Iterator[Case]:
        """Between them they have every solution. The ordinary run comes first."""
        pending = list(roots)[::-1]
        while pending:
            case = pending.pop()
            if case.goal is FALSE:
                continue
            if case.is_special and self._is_plainly_impossible(case):
                continue
            if case.events:
                pending += reversed(case.halves())
            else:
                yield case

    def _is_plainly_impossible(self, case: Case) -> bool:
        """This saves splitting on each event that comes after one that settles the matter."""
        if self._is_ruled_out_soon(case.goal, SKELETON):
            return True
        weaker = case.without_open_events()
        if not case.events or weaker in self._proofs:
            return weaker in self._proofs
        return sampled_solution(weaker) is None and self._is_ruled_out_soon(weaker, LINEAR)

    def _is_ruled_out_soon(self, goal: Claim, settler: Settler) -> bool:
        if goal not in self._proofs and (settler, goal) not in self._tried:
            self._tried.add((settler, goal))
            answer = attempt(settler, goal, self._solver, self._keep_scripts, SHORT_SECONDS)
            if answer is not None and answer.status == "unsat":
                self._proofs[goal] = answer
        return goal in self._proofs

    def _settle(self, item: _Open, seconds: float) -> bool:
        goal, flags = item.case.goal, item.case.flags
        if goal not in self._proofs and (sample := sampled_solution(goal)) is not None:
            raise _Found(Answer("sat", {**sample, **flags}))
        for settler in list(item.settlers):
            if goal in self._proofs:
                break
            answer = attempt(settler, goal, self._solver, self._keep_scripts, seconds * settler.weight)
            if answer is None:
                continue
            if answer.status == "sat":
                raise _Found(Answer("sat", {**answer.inputs, **flags}, solver=answer.solver))
            if answer.status == "unsat":
                self._proofs[goal] = answer
            else:
                item.settlers.remove(settler)
        return goal in self._proofs
