"""Solves the definitions, and adds the lemmas that each model breaks, until there is no model or no lemma."""

from __future__ import annotations

import sys
from collections.abc import Iterable

from fpsmt.logic.terms import Claim
from fpsmt.methods.grids.definitions import Definitions
from fpsmt.methods.grids.formulas import LOGIC, script
from fpsmt.methods.grids.lemmas import Lemmas, triangle
from fpsmt.methods.grids.proofs import check
from fpsmt.methods.grids.quantities import Relation
from fpsmt.methods.grids.splitting import find_proof
from fpsmt.methods.grids.weakening import without_constants
from fpsmt.methods.interface import Answer
from fpsmt.solvers.adapters import Adapter
from fpsmt.solvers.choice import choose_solver
from fpsmt.solvers.lending import borrowed
from fpsmt.solvers.numerals import values_in

MOST_STEPS = 40  # finding the relations takes the square of this, and the solver much longer
FEWEST_STEPS_TO_SPLIT = 7  # the solver is quicker by itself on fewer
CASES_PER_ROUND, MOST_CASES = 10, 2000


def refine(goal: Claim, solver: str, rounds: int) -> Answer:
    """Bounds such as those against overflow seldom matter to a sum, and their long numerals are slow."""
    for attempt in dict.fromkeys([without_constants(goal), goal]):
        if (answer := Refinement(attempt).run(solver, rounds)).status == "unsat":
            break
    return answer


class Refinement:
    def __init__(self, goal: Claim) -> None:
        sys.set_int_max_str_digits(0)  # a model may have very long numerals
        self.definitions = definitions = Definitions(goal)
        self.quantities = definitions.quantities
        self.sizes, self.units = definitions.sizes, definitions.units
        self.commands = [f"(set-logic {LOGIC})", *definitions.declarations]
        self.facts: dict[str, None] = {}
        self._add(definitions.facts)

    def _add(self, facts: Iterable[str]) -> None:
        for fact in facts:
            if fact not in self.facts:
                self.facts[fact] = None
                self.commands.append(f"(assert {fact})")

    def run(self, solver: str, rounds: int) -> Answer:
        """`unsat` or `unknown`, with the queries as they then stand."""
        if len(self.units) > MOST_STEPS:
            return Answer("unknown", detail=f"it takes at most {MOST_STEPS} floats and roundings")
        relations = self.quantities.relations()
        if len(self.units) >= FEWEST_STEPS_TO_SPLIT:
            proof = find_proof(self.definitions, relations, min(CASES_PER_ROUND * rounds, MOST_CASES))
            if proof and (answer := check(proof, self.definitions, solver)).status == "unsat":
                return answer
        with borrowed(choose_solver(solver, LOGIC)) as adapter:
            return self._refine(relations, adapter, rounds)

    def _refine(self, relations: list[Relation], adapter: Adapter, rounds: int) -> Answer:
        self._add(triangle(relation, quantity) for relation in relations if len(relation) == 3 for quantity in relation)
        adapter.run(self.commands[0] + "(push 1)")  # so that Z3 starts with its incremental solver
        sent, reply = 1, "sat"
        while rounds and reply == "sat" and sent < len(self.commands):
            adapter.run("\n".join(self.commands[sent:]))
            sent, rounds, reply = len(self.commands), rounds - 1, adapter.check(None)
            if reply == "sat":
                model = values_in(adapter.values([*self.sizes, *self.units]))
                lemmas = Lemmas(self.quantities, relations, model[: len(self.sizes)], model[len(self.sizes) :])
                for tier in lemmas.tiers():
                    if sent == len(self.commands):
                        self._add(lemma for family in tier for lemma in family())
        scripts = (script(self.commands),)
        if reply == "unsat":
            return Answer("unsat", solver=adapter.version, scripts=scripts)
        return Answer(
            "unknown", detail="sizes and grids alone do not rule it out", solver=adapter.version, scripts=scripts
        )
