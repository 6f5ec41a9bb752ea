"""Solves the definitions, and adds the lemmas that each model breaks, until there is no model or no lemma."""

from __future__ import annotations

import sys
from collections.abc import Iterable

from fpsmt.logic.terms import Claim
from fpsmt.methods.grids.definitions import Definitions
from fpsmt.methods.grids.formulas import atom, size, unit
from fpsmt.methods.grids.lemmas import Lemmas, triangle
from fpsmt.methods.grids.weakening import without_constants
from fpsmt.methods.interface import Answer
from fpsmt.solvers.adapters import ADAPTERS
from fpsmt.solvers.choice import choose_solver
from fpsmt.solvers.numerals import values_in

LOGIC = "QF_LRA"
MOST_STEPS = 40  # finding the relations takes the square of this, and the solver much longer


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
        self.sizes = [size(number) for number in range(len(self.quantities.forms))]
        self.units = [unit(step.number) for step in self.quantities.steps]
        atoms = map(atom, range(len(definitions.network.atoms)))
        self.commands = [f"(set-logic {LOGIC})"]
        self.commands += [f"(declare-fun {name} () Real)" for name in (*atoms, *self.sizes, *self.units)]
        self.commands += [f"(declare-fun {name} () Bool)" for name in definitions.truths]
        self.facts: dict[str, None] = {}
        self._add(definitions.facts)

    def _add(self, facts: Iterable[str]) -> None:
        for fact in facts:
            if fact not in self.facts:
                self.facts[fact] = None
                self.commands.append(f"(assert {fact})")

    def run(self, solver: str, rounds: int) -> Answer:
        """`unsat` or `unknown`, with the query as it then stands."""
        if len(self.units) > MOST_STEPS:
            return Answer("unknown", detail=f"it takes at most {MOST_STEPS} floats and roundings")
        adapter, relations = ADAPTERS[choose_solver(solver, LOGIC)](), self.quantities.relations()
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
        script = "\n".join(["(set-info :smt-lib-version 2.6)", *self.commands, "(check-sat)", ""])
        if reply == "unsat":
            return Answer("unsat", solver=adapter.version, scripts=(script,))
        return Answer(
            "unknown", detail="sizes and grids alone do not rule it out", solver=adapter.version, scripts=(script,)
        )
