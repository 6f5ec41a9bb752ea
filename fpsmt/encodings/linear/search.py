"""Decides a goal: drops the roundings that are provably exact, then refines the relaxation until it has an answer."""

from __future__ import annotations

from dataclasses import replace
from functools import cache
from random import Random

from fpsmt.encodings.engine import Answer
from fpsmt.encodings.linear.anchors import Detail
from fpsmt.encodings.linear.harmless_steps import without_harmless_steps
from fpsmt.encodings.linear.parts import parts
from fpsmt.encodings.linear.model import Model
from fpsmt.encodings.linear.refinement import GENERAL_TIERS, Refinement
from fpsmt.encodings.linear.relaxation import Relaxation, formats_of
from fpsmt.encodings.linear.snapping import snap
from fpsmt.encodings.linear.symmetry import without_mirror_images
from fpsmt.logic.domains import some_value
from fpsmt.logic.goals import variables_of, without_circuits
from fpsmt.logic.terms import Claim, postorder

PATIENCE = {Detail.COARSE: 0, Detail.PRECISION: 40}  # stalled rounds before the next level of detail is tried
COARSE_ROUNDS = 40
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
    answer = Answer("unsat")

    @cache
    def is_impossible(question: Claim) -> bool:
        nonlocal answer
        answer = _in_rising_detail(question, solver, STEP_ROUNDS, proof_only=True)
        scripts.extend(answer.scripts if answer.status == "unsat" else ())
        return answer.status == "unsat"

    for weakened, part in parts(without_harmless_steps(without_circuits(goal), is_impossible)):
        if weakened is not part and is_impossible(weakened):
            continue
        answer = _in_rising_detail(part, solver, rounds)
        scripts.extend(answer.scripts)
        if answer.status != "unsat":
            break
    if answer.status == "sat":
        inputs = {name: answer.inputs.get(name, some_value(domain)) for name, domain in variables_of(goal).items()}
        answer = replace(answer, inputs=inputs)
    return replace(answer, scripts=tuple(scripts))


def _in_rising_detail(goal: Claim, solver: str, rounds: int | None, proof_only: bool = False) -> Answer:
    goal = without_mirror_images(goal)
    precisions = [fmt.p for fmt in formats_of(postorder([goal])) if not fmt.is_open]
    is_uniform = (
        max(precisions, default=0) - min(precisions, default=0) <= 4
    )  # else hiding them costs more than it saves
    for detail in list(Detail)[0 if is_uniform else 1 :]:
        relaxation = Relaxation(goal, detail)
        is_last = len(relaxation.anchors.by_exponent) == 1 or (proof_only and detail > Detail.COARSE)
        if detail == Detail.COARSE and not is_last:
            answer = _refine(relaxation, solver, COARSE_ROUNDS, 0, proof_only=True)
        else:
            patience = 10 if proof_only else None if is_last else PATIENCE[detail]
            answer = _refine(relaxation, solver, rounds, patience, proof_only or relaxation.is_open)
        if answer.status != "unknown" or is_last:
            break
    return answer


def _refine(relaxation: Relaxation, solver: str, rounds: int | None, patience: int | None, proof_only: bool) -> Answer:
    """`patience` bounds the stalled rounds: those with no general lemma left, which suggest that the goal can be met."""
    refinement, random = Refinement(relaxation, solver), Random(0)
    answer = Answer("unknown", detail="the relaxation has a model that no lemma excludes and that leads to no input")
    stalls, next_snap = 0, 16
    while (rounds is None or refinement.rounds < rounds) and (patience is None or stalls <= patience):
        model = refinement.solve()
        if not isinstance(model, Model):
            answer = Answer("unsat") if model == "unsat" else Answer("unknown", detail="the solver gave up")
            break
        tier = refinement.refine(model)
        stalled = tier is None or tier >= GENERAL_TIERS
        stalls += stalled
        if not proof_only and (tier is None or (stalled and stalls % 4 == 1) or refinement.rounds >= next_snap):
            next_snap = max(next_snap, 2 * refinement.rounds)
            if (inputs := snap(relaxation, model, solver, random)) is not None:
                answer = Answer("sat", inputs)
                break
        if tier is None:
            break
    return replace(answer, solver=refinement.session.version, scripts=(relaxation.space.script.text(),))
