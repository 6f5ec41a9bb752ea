"""The exact bit-vector engine. It loads pysmt only when it is asked something, as `circuits` is imported earlier."""

from fpsmt.logic.terms import Claim
from fpsmt.methods.engine import Answer


def solve(goal: Claim, solver: str = "auto", keep_scripts: bool = False) -> Answer:
    from fpsmt.methods.bitvector import search

    return search.solve(goal, solver, keep_scripts)


def export(goal: Claim) -> str:
    from fpsmt.methods.bitvector import search

    return search.export(goal)
