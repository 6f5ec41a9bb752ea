"""Decides a goal: cuts out the roundings that are exact, and refines what is left."""

from dataclasses import replace

from fpsmt.logic.terms import Claim
from fpsmt.methods.cuts.cutter import Cutter
from fpsmt.methods.grids.refinement import refine
from fpsmt.methods.interface import Answer
from fpsmt.methods.linear.search import prove_lemma

ENDLESS, EXPORT_ROUNDS = 10**9, 100


def solve(goal: Claim, solver: str = "auto", keep_scripts: bool = False) -> Answer:
    answer = _decide(goal, solver, ENDLESS)
    return answer if keep_scripts else replace(answer, scripts=())


def export(goal: Claim) -> str:
    """The last query that was solved. If it is `sat`, that is only a lead."""
    return _decide(goal, "auto", EXPORT_ROUNDS).scripts[-1]


def _decide(goal: Claim, solver: str, rounds: int) -> Answer:
    cutter = Cutter(lambda lemma: prove_lemma(lemma, solver))
    answer = refine(cutter.cut(goal, in_context=True), solver, rounds)
    return replace(answer, scripts=(*cutter.scripts, *answer.scripts))
