"""Decides a goal: drops the roundings that are provably exact, then refines the relaxation until it has an answer."""

from __future__ import annotations

from dataclasses import replace
from random import Random

from fpsmt.encodings.engine import Answer
from fpsmt.encodings.linear.exact_steps import without_exact_steps
from fpsmt.encodings.linear.model import Model
from fpsmt.encodings.linear.refinement import GENERAL_TIERS, Refinement
from fpsmt.encodings.linear.relaxation import Relaxation
from fpsmt.encodings.linear.snapping import snap
from fpsmt.logic.domains import some_value
from fpsmt.logic.goals import variables_of, without_circuits
from fpsmt.logic.terms import Claim

ANCHORED_PATIENCE = 40  # rounds of special-case lemmas before the true exponent range is tried
STEP_ROUNDS = 150
EXPORT_ROUNDS = 300


def solve(goal: Claim, solver: str = "auto", keep_scripts: bool = False) -> Answer:
    answer = _decide(goal, solver, None)
    return answer if keep_scripts else replace(answer, scripts=())


def export(goal: Claim) -> str:
    """The relaxation with its lemmas, after the exact steps are substituted. `sat` is only a lead."""
    return _decide(goal, "auto", EXPORT_ROUNDS).scripts[-1]


def _decide(goal: Claim, solver: str, rounds: int | None) -> Answer:
    scripts: list[str] = []

    def is_impossible(question: Claim) -> bool:
        answer = _refine(question, solver, STEP_ROUNDS, anchored=True, proof_only=True)
        scripts.extend(answer.scripts if answer.status == "unsat" else ())
        return answer.status == "unsat"

    reduced = without_exact_steps(without_circuits(goal), is_impossible)
    answer = _refine(reduced, solver, rounds, anchored=True)
    inputs = {name: answer.inputs.get(name, some_value(domain)) for name, domain in variables_of(goal).items()}
    return replace(answer, inputs=inputs if answer.status == "sat" else {}, scripts=(*scripts, *answer.scripts))


def _refine(goal: Claim, solver: str, rounds: int | None, anchored: bool, proof_only: bool = False) -> Answer:
    relaxation = Relaxation(goal, anchored)
    refinement, random = Refinement(relaxation, solver), Random(0)
    blank = Answer("unknown", solver=refinement.session.version)
    special = 0  # rounds in which no general lemma was left, which suggests that the goal can be satisfied
    next_snap = 16
    while rounds is None or refinement.rounds < rounds:
        model = refinement.solve()
        if not isinstance(model, Model):
            status = "unsat" if model == "unsat" else "unknown"
            return replace(
                blank,
                status=status,
                detail="the solver gave up" * (model != "unsat"),
                scripts=(relaxation.space.script.text(),),
            )
        tier = refinement.refine(model)
        stalled = tier is None or tier >= GENERAL_TIERS
        special += stalled
        if proof_only and (tier is None or special > 10):
            break
        if not proof_only and (tier is None or (stalled and special % 4 == 1) or refinement.rounds >= next_snap):
            next_snap = max(next_snap, 2 * refinement.rounds)
            if (inputs := snap(relaxation, model, solver, random)) is not None:
                return replace(blank, status="sat", inputs=inputs, scripts=(relaxation.space.script.text(),))
        if len(relaxation.anchors.by_exponent) > 1 and (tier is None or special > ANCHORED_PATIENCE):
            return _refine(goal, solver, rounds, anchored=False)
        if tier is None:
            break
    detail = "the relaxation has a model that no lemma excludes and that leads to no input"
    return replace(blank, detail=detail, scripts=(relaxation.space.script.text(),))
